/* The weights minimise the mean distance from the outcome, by reweighted least squares, and are held near the
 * usual ones until there are cases enough. */
#include "blend.h"

static const double USUAL_WEIGHTS[CUES] = {
    [OWN_WAY] = 1,      [AVOIDANCE] = 0.3, [LATEST] = 0.2,      [HABIT] = 0.1,
    [COMPANIONS] = 0.6, [FLOW_BEND] = 0.5, [FLOW_HEADING] = 0.2};

#define STIFFNESS 2.0    /* m of summed error that a change of 1 must save, for each second ahead */
#define LEAST_ERROR 0.03 /* m for each second ahead, below which a case gains no more weight */
#define MEMORY 5000      /* cases */

static cmb_point usual_blend(const cues *given)
{
    cmb_point sum = {0};
    for (int i = 0; i < CUES; i++)
        sum = cmb_add(sum, cmb_scale(given->of[i], USUAL_WEIGHTS[i]));
    return sum;
}

cmb_point blend_apply(const blend *self, const cues *given)
{
    cmb_point sum = usual_blend(given);
    for (int i = 0; i < CUES; i++)
        sum = cmb_add(
            sum, cmb_xy(given->of[i].x * self->along.change[i], given->of[i].y * self->across.change[i]));
    return sum;
}

void blend_learn(blend *self, const cues *given, cmb_point outcome, double ahead)
{
    double weight = 1 / fmax(cmb_distance(blend_apply(self, given), outcome), LEAST_ERROR * ahead);
    cmb_point rest = cmb_sub(outcome, usual_blend(given));
    for (int i = 0; i < CUES; i++) {
        cmb_point cue = cmb_scale(given->of[i], weight);
        self->along.targets[i] += cue.x * rest.x;
        self->across.targets[i] += cue.y * rest.y;
        for (int j = 0; j < CUES; j++) {
            self->along.products[i][j] += cue.x * given->of[j].x;
            self->across.products[i][j] += cue.y * given->of[j].y;
        }
    }
    self->cases++;
}

/* The matrix is positive definite, so elimination needs no pivoting. */
static void solve(regression *self, double stiffness, double kept)
{
    double rows[CUES][CUES + 1];
    for (int i = 0; i < CUES; i++) {
        for (int j = 0; j < CUES; j++)
            rows[i][j] = (self->products[i][j] *= kept) + (i == j ? stiffness : 0);
        rows[i][CUES] = self->targets[i] *= kept;
    }
    for (int pivot = 0; pivot < CUES; pivot++) {
        for (int i = 0; i < CUES; i++) {
            double factor = i == pivot ? 0 : rows[i][pivot] / rows[pivot][pivot];
            for (int j = pivot; j <= CUES; j++)
                rows[i][j] -= factor * rows[pivot][j];
        }
    }
    for (int i = 0; i < CUES; i++)
        self->change[i] = rows[i][CUES] / rows[i][i];
}

void blend_solve(blend *self, double ahead)
{
    if (self->cases == 0)
        return;
    double kept = exp(-self->cases / MEMORY);
    solve(&self->along, STIFFNESS * ahead, kept);
    solve(&self->across, STIFFNESS * ahead, kept);
    self->cases = 0;
}

/* The paper's (6) is the fourth power of (1 + t) / (1 + d), about where an obstacle is now. Here d is
 * measured from where it is predicted to be, so the spread can grow far more slowly. */
#include "danger.h"

#define FIRST_SPREAD 0.4  /* m */
#define SPREAD_GROWTH 0.2 /* m/s */
#define DEEPEST 0.25      /* spreads of overlap, beyond which the chance rises no more */
#define EXPOSURE 1.0      /* s near a mover that count as one meeting */
#define FORESIGHT 1.0     /* s; a later meeting counts less, as there will be other plans before it */
#define WALKED_INTO 0.1   /* how much it counts to be met by a person while standing */
#define CREEPING 0.3      /* m/s, from which it counts in full */
#define TOUCHING 0.1      /* m */
#define TOUCH_WEIGHT 15   /* of a touch that is certain, beside that of the chance */
#define CERTAINTY 1.0     /* s, for which a prediction is sure enough for that */
#define WALL_WEIGHT 100   /* meetings for a metre-second of intrusion */

static double spread(double ahead)
{
    return FIRST_SPREAD + SPREAD_GROWTH * ahead;
}

double obstacle_chance(double gap, double ahead)
{
    return 1 / cmb_square(cmb_square(1 + cmb_clamp(gap / spread(ahead), -DEEPEST, INFINITY)));
}

double gap_of_chance(double cutoff, double ahead)
{
    return spread(ahead) * (1 / sqrt(sqrt(cutoff)) - 1);
}

static double meetings_at(const manoeuvre *candidate, size_t state, const local_planner *world)
{
    cmb_body body = manoeuvre_body(candidate, state, world->vehicle);
    double ahead = (double)state * STEP_TIME, speed = manoeuvre_speed(candidate, state), sum = 0;
    double blame = cmb_mix(WALKED_INTO, 1, fmin(speed / CREEPING, 1));
    for (const mover *it = world->movers; it < world->movers + world->mover_count; it++) {
        cmb_point offset = cmb_sub(it->at[state].origin, body.frame.origin);
        if (cmb_dot(offset, offset) >= cmb_square(body.half.x + it->reach + CONCERN))
            continue;
        double gap = mover_gap(it, state, &body),
               meetings = (it->is_person ? blame : 1) * obstacle_chance(gap, ahead);
        if (gap < TOUCHING && (speed > STANDING || !it->is_person))
            meetings += TOUCH_WEIGHT * fmax(1 - ahead / CERTAINTY, 0);
        sum += it->probability * meetings;
    }
    return sum;
}

/* The product of (9), in the limit of short steps. */
double safety_score(const manoeuvre *candidate, const local_planner *world, double floor)
{
    double meetings = 0, most = floor > 0 ? -log(floor) : INFINITY;
    double weight = STEP_TIME / EXPOSURE, fading = exp(-STEP_TIME / FORESIGHT);
    for (size_t state = 0; state < candidate->count && meetings <= most; state++) {
        meetings += weight * meetings_at(candidate, state, world);
        weight *= fading;
    }
    if (meetings <= most)
        meetings += WALL_WEIGHT * manoeuvre_wall_intrusion(candidate, world);
    return exp(-meetings);
}

/* A patch is carried into the neighbouring key frames at one depth after another, and scored by normalised
 * correlation, which exposure does not change. Before that, each neighbour is shifted within its pose's
 * uncertainty to where the model fits it best. */
#include "nearer.h"

#include "../common/picture/warp.h"

#include <camber/memory.h>

static const double LEAST_CONTRAST = 4; /* grey levels of deviation in a patch */
static const double EXPLAINED = 0.85;   /* the correlation at which the model needs no rival */
static const double LEAST_SCORE = 0.7;  /* of a nearer surface */
static const double LEAST_LEAD = 0.15;  /* over the model, and over any depth that is clearly another */
static const double LEAST_PARALLAX = 8; /* px by which its nearness moves the patch */
static const double OTHER_DEPTH = 0.2;  /* the share by which it differs */
static const double NEAREST = 2.5;      /* m */
static const double SWEEP_STEP = 1.2;   /* px in the neighbour that moves most */
static const double SHIFT_STEP = 0.5;   /* px */
static const double LEAST_SCALE = 0.5;  /* of a patch in a neighbour, either way */
enum { STRIDE = 5, SHIFT_STRIDE = 24, AREA = SAMPLED * SAMPLED, MOST_STEPS = 96, LEAST_WITNESSES = 2 };

typedef struct {
    cmb_point pixel;
    float values[AREA]; /* less their mean, at unit length */
} patch;

typedef struct {
    const neighbourhood *views;
    const change_settings *settings;
    transfer transfers[NEIGHBOURS];
    size_t columns, rows;
    float *found;
} search;

/* Returns their deviation. */
CMB_KERNEL float normalise(float *values)
{
    typedef float quad __attribute__((vector_size(4 * sizeof(float)), aligned(sizeof(float)), may_alias));
    quad *all = (quad *)values, sum = {0}, squares = {0};
    for (int i = 0; i < AREA / 4; i++)
        sum += all[i];
    float mean = (sum[0] + sum[1] + sum[2] + sum[3]) / (float)AREA;
    for (int i = 0; i < AREA / 4; i++) {
        all[i] -= mean;
        squares += all[i] * all[i];
    }
    float length = sqrtf(squares[0] + squares[1] + squares[2] + squares[3]),
          gain = length > 0 ? 1 / length : 0;
    for (int i = 0; i < AREA; i++)
        values[i] *= gain;
    return length / (float)SAMPLED;
}

static bool take_patch(patch *self, const key_frame *own, cmb_point pixel)
{
    self->pixel = pixel;
    return sample_square(&own->grey, pixel, NO_WARP, self->values) &&
           normalise(self->values) >= LEAST_CONTRAST;
}

CMB_KERNEL float correlate(const patch *own, const plane *grey, cmb_point centre, warp shape)
{
    float values[AREA], sums[4] = {0};
    if (!sample_square(grey, centre, shape, values))
        return NAN;
    normalise(values);
    for (int i = 0; i < AREA; i += 4)
        for (int k = 0; k < 4; k++)
            sums[k] += values[i + k] * own->values[i + k];
    return sums[0] + sums[1] + sums[2] + sums[3];
}

CMB_AVX2 static float correlate_avx2(const patch *own, const plane *grey, cmb_point centre, warp shape)
{
    return correlate(own, grey, centre, shape);
}

/* NAN where the neighbour does not see it. */
static float score_in(const patch *own, const key_frame *other, const transfer *way, double nearness)
{
    cmb_vector at = transferred(way, own->pixel, nearness);
    cmb_point centre = {at.x / at.z, at.y / at.z};
    if (!(at.z > LEAST_SCALE && at.z < 1 / LEAST_SCALE && plane_holds(&other->grey, centre.x, centre.y, RIM)))
        return NAN;
    warp shape = {{way->by_u.x - centre.x * way->by_u.z, way->by_u.y - centre.y * way->by_u.z},
                  {way->by_v.x - centre.x * way->by_v.z, way->by_v.y - centre.y * way->by_v.z}};
    shape = warp_scaled(shape, 1 / at.z);
    return cmb_has_avx2() ? correlate_avx2(own, &other->grey, centre, shape)
                          : correlate(own, &other->grey, centre, shape);
}

/* The mean of the neighbours, less the worst where there are enough: it may be hidden there. */
static double score_of(const search *self, const patch *own, double nearness)
{
    double sum = 0, worst = 1, count = 0;
    for (size_t i = 0; i < self->views->count; i++) {
        double score = score_in(own, self->views->others[i], &self->transfers[i], nearness);
        if (isnan(score))
            continue;
        sum += score;
        worst = score < worst ? score : worst;
        count++;
    }
    return count > LEAST_WITNESSES    ? (sum - worst) / (count - 1)
           : count == LEAST_WITNESSES ? sum / count
                                      : -1;
}

static double model_at(const key_frame *own, cmb_point pixel)
{
    return own->nearness[(size_t)pixel.y * own->lens.width + (size_t)pixel.x];
}

static transfer shifted(transfer way, cmb_point shift)
{
    cmb_vector *columns[] = {&way.by_u, &way.by_v, &way.constant, &way.by_nearness};
    for (size_t i = 0; i < CMB_COUNT(columns); i++)
        *columns[i] = cmb_plus(*columns[i], columns[i]->z, (cmb_vector){shift.x, shift.y, 0});
    return way;
}

static double fit_of(const key_frame *own, const key_frame *other, transfer way)
{
    double sum = 0;
    patch it;
    for (uint32_t y = SHIFT_STRIDE / 2; y < own->lens.height; y += SHIFT_STRIDE)
        for (uint32_t x = SHIFT_STRIDE / 2; x < own->lens.width; x += SHIFT_STRIDE)
            if (model_at(own, cmb_xy(x, y)) > 0 && take_patch(&it, own, cmb_xy(x, y)))
                sum += cmb_square(fmax(score_in(&it, other, &way, model_at(own, it.pixel)), 0));
    return sum;
}

/* Climbs, a step at a time. */
static void shift_neighbour(void *context, size_t index, unsigned worker)
{
    (void)worker;
    static const cmb_point STEPS[] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    search *self = context;
    const key_frame *own = self->views->own, *other = self->views->others[index];
    transfer given = transfer_between(own, other);
    cmb_point shift = {0, 0};
    double best = fit_of(own, other, given), reach = pose_reach(own, 0, self->settings);
    for (size_t step = 0, failures = 0; failures < CMB_COUNT(STEPS);) {
        cmb_point tried = cmb_add(shift, cmb_scale(STEPS[step % CMB_COUNT(STEPS)], SHIFT_STEP));
        double fit = cmb_norm(tried) <= reach ? fit_of(own, other, shifted(given, tried)) : 0;
        bool is_better = fit > best;
        shift = is_better ? tried : shift;
        best = is_better ? fit : best;
        failures = is_better ? 0 : failures + 1;
        step += !is_better;
    }
    self->transfers[index] = shifted(given, shift);
}

/* px for each unit of nearness, in the neighbour where that is most. */
static double parallax_of(const search *self, cmb_point pixel)
{
    double most = 0;
    for (const transfer *way = self->transfers; way < self->transfers + self->views->count; way++) {
        cmb_vector far = transferred(way, pixel, 0),
                   move = cmb_plus(way->by_nearness, -way->by_nearness.z / far.z, far);
        most = far.z > LEAST_SCALE ? fmax(most, hypot(move.x, move.y) / far.z) : most;
    }
    return most;
}

static double nearer_surface_at(const search *self, cmb_point pixel)
{
    patch own;
    double model = model_at(self->views->own, pixel), parallax = parallax_of(self, pixel), scores[MOST_STEPS];
    if (parallax < LEAST_PARALLAX * NEAREST || !take_patch(&own, self->views->own, pixel))
        return 0;
    double as_modelled = model > 0 ? score_of(self, &own, model) : -1;
    if (as_modelled > EXPLAINED)
        return 0;
    int steps = (int)fmin(parallax / NEAREST / SWEEP_STEP, MOST_STEPS), best = 0;
    for (int i = 0; i < steps; i++) {
        scores[i] = score_of(self, &own, i / NEAREST / steps);
        best = scores[i] > scores[best] ? i : best;
    }
    double rival = as_modelled, nearness = best / NEAREST / steps;
    for (int i = 0; i < steps; i++)
        rival = abs(i - best) > 1 + OTHER_DEPTH * best ? fmax(rival, scores[i]) : rival;
    bool is_sure = best + 1 < steps && scores[best] > LEAST_SCORE && scores[best] > rival + LEAST_LEAD &&
                   nearness * parallax > LEAST_PARALLAX;
    return is_sure && nearness > model * (1 + OTHER_DEPTH) && nearness * self->settings->range > 1 ? nearness
                                                                                                   : 0;
}

static cmb_point pixel_of(size_t column, size_t row)
{
    return cmb_xy(((double)column + 0.5) * STRIDE, ((double)row + 0.5) * STRIDE);
}

static void search_row(void *context, size_t row, unsigned worker)
{
    (void)worker;
    const search *self = context;
    for (size_t column = 0; column < self->columns; column++)
        self->found[row * self->columns + column] = (float)nearer_surface_at(self, pixel_of(column, row));
}

void find_nearer_surfaces(nearer_surfaces *self, const neighbourhood *views, const change_settings *settings,
                          const cmb_host *host)
{
    const key_frame *own = views->own;
    search work = {views, settings, .columns = own->lens.width / STRIDE, .rows = own->lens.height / STRIDE};
    work.found = CMB_RESERVE(self->found, work.columns * work.rows);
    host->parallel_for(host, views->count, shift_neighbour, &work);
    host->parallel_for(host, work.rows, search_row, &work);
    self->count = 0;
    for (size_t i = 0; i < work.columns * work.rows; i++)
        if (work.found[i] > 0)
            CMB_PUSH(self->places, self->count,
                     cmb_plus(own->eye.origin, 1 / work.found[i],
                              ray_through(own, pixel_of(i % work.columns, i / work.columns))));
}

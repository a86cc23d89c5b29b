#include "tracer.h"

#include <camber/memory.h>

static const double CONTRAST = 0.2;        /* of probability beyond the prior, that counts as certain */
static const double BIN = 0.5, STRIDE = 2; /* m across a profile, and between ribs */
static const double SEED_SPACING = 3;      /* m */
static const double NARROWEST = 2.4;       /* m */
static const double TWO_WAYS = 5;          /* m, from which a street has two lanes */
static const double LEAST_EDGE = 0.3;      /* the certainty that a flank is no road */
static const double LEAST_INSIDE = 0.6;    /* and that the rest is */
static const double WIDTH_CHANGE = 1.2;    /* m from rib to rib, that ends a street */
static const double TURN_STEP = 0.08;      /* rad, between the headings that are tried */
enum { HALF_PROFILE = 28, BINS = 2 * HALF_PROFILE + 1, FLANK = 3 };        /* bins */
enum { HALF_LENGTH = 4, SEED_HEADINGS = 10 };                              /* m; over half a turn */
enum { MOST_MISSES = 2, FEWEST_RIBS = 3, SMOOTHING = 2, MOST_RIBS = 400 }; /* ribs */
enum { TRIED = 1, TAKEN = 2 };

typedef struct {
    rib rib;
    double sharpness; /* 0 where there is no street */
} fit;

/* From -1 for no road over 0 for unknown to 1. */
static void rate_ground(tracer *self, const cmb_grid *road)
{
    cmb_window_copy(&self->road, road, 0, self->centre, self->range + HALF_LENGTH, BIN);
    for (float *cell = self->road.cells; cell < self->road.cells + self->road.count; cell++)
        *cell = (float)cmb_clamp((*cell - road->background[0]) / CONTRAST, -1, 1);
}

static double profile_at(const cmb_window *road, cmb_frame frame, int bin)
{
    double sum = 0;
    for (int ahead = -HALF_LENGTH; ahead <= HALF_LENGTH; ahead++)
        sum += cmb_window_at(road, cmb_to_world(frame, cmb_xy(ahead, bin * BIN)));
    return sum / (2 * HALF_LENGTH + 1);
}

typedef struct {
    double distance;      /* m from the frame's origin */
    double inside, flank; /* the sum of the certainty up to it, and the mean beyond */
} edge;

/* The edge to one side is where the running sum of the profile peaks. */
static edge find_edge(const cmb_window *road, cmb_frame frame, int side)
{
    double profile[HALF_PROFILE + 1], sum = 0, peak = -INFINITY;
    int last = 0, bin = 0;
    for (; bin <= HALF_PROFILE && (bin <= last + FLANK || profile[bin - 1] > -LEAST_EDGE); bin++) {
        profile[bin] = profile_at(road, frame, side * bin);
        sum += profile[bin] - LEAST_EDGE / 2;
        last = sum > peak ? bin : last;
        peak = sum > peak ? sum : peak;
    }
    if (last + FLANK >= bin)
        return (edge){0};
    double share = profile[last] / fmax(profile[last] - profile[last + 1], 1e-3);
    edge found = {(last + cmb_clamp(share, 0, 1)) * BIN, 0, 0};
    for (int i = 0; i <= last + FLANK; i++)
        *(i <= last ? &found.inside : &found.flank) += profile[i] * (i <= last ? BIN : 1.0 / FLANK);
    return found;
}

static fit fit_rib(const tracer *self, cmb_point point, double yaw)
{
    cmb_frame frame = {point, cmb_direction(yaw)};
    edge left = find_edge(&self->road, frame, 1),
         right = left.flank < -LEAST_EDGE ? find_edge(&self->road, frame, -1) : left;
    double width = left.distance + right.distance, inside = (left.inside + right.inside) / (width + BIN);
    if (fmax(left.flank, right.flank) > -LEAST_EDGE || width < NARROWEST || inside < LEAST_INSIDE)
        return (fit){0};
    cmb_point middle = cmb_to_world(frame, cmb_xy(0, (left.distance - right.distance) / 2));
    return (fit){{middle, frame.forward, width}, 2 * inside - left.flank - right.flank};
}

/* The sharpest among headings around one. */
static fit best_rib(const tracer *self, cmb_point point, double yaw, double step, int steps)
{
    fit best = {0};
    for (int i = 0; i <= 2 * steps; i++) {
        fit tried = fit_rib(self, point, yaw + (i % 2 ? step : -step) * ((i + 1) >> 1));
        best = tried.sharpness > best.sharpness ? tried : best;
    }
    return best;
}

static double yaw_of(rib across)
{
    return atan2(across.forward.y, across.forward.x);
}

/* NULL out of range. */
static uint8_t *claim_at(const tracer *self, cmb_point point)
{
    if (!(cmb_distance(point, self->centre) < self->range))
        return NULL;
    cmb_point cell = cmb_add(cmb_sub(point, self->centre), cmb_xy(self->range, self->range));
    return &self->claims[(int)cell.y * self->side + (int)cell.x];
}

static void claim(const tracer *self, rib across, uint8_t mark)
{
    for (int ahead = -2; ahead <= 2; ahead++)
        for (int left = -(int)across.width; left <= (int)across.width; left++) {
            uint8_t *cell = claim_at(self, cmb_to_world((cmb_frame){across.middle, across.forward},
                                                        cmb_xy(ahead * BIN, left * BIN)));
            if (cell)
                *cell |= mark;
        }
}

/* Adds ribs on from the last one, over short stretches that give none. */
static void follow(tracer *self)
{
    for (int misses = 0; misses <= MOST_MISSES && self->rib_count < MOST_RIBS;) {
        rib last = self->ribs[self->rib_count - 1];
        cmb_point ahead = cmb_add(last.middle, cmb_scale(last.forward, STRIDE * (misses + 1)));
        const uint8_t *cell = claim_at(self, ahead);
        if (!cell || *cell & TAKEN)
            return;
        fit next = best_rib(self, ahead, yaw_of(last), TURN_STEP, 1);
        if (next.sharpness == 0 || fabs(next.rib.width - last.width) > WIDTH_CHANGE ||
            cmb_distance(next.rib.middle, ahead) > WIDTH_CHANGE) {
            misses++;
            continue;
        }
        for (int i = 1; i <= misses; i++)
            CMB_PUSH(self->ribs, self->rib_count,
                     (rib){cmb_between(last.middle, next.rib.middle, i / (misses + 1.0)), last.forward,
                           last.width});
        CMB_PUSH(self->ribs, self->rib_count, next.rib);
        misses = 0;
    }
}

static void turn_round(rib *ribs, size_t count)
{
    for (size_t i = 0; i < (count + 1) / 2; i++) {
        rib early = ribs[i], late = ribs[count - 1 - i];
        ribs[i] = (rib){late.middle, cmb_scale(late.forward, -1), late.width};
        ribs[count - 1 - i] = (rib){early.middle, cmb_scale(early.forward, -1), early.width};
    }
}

/* Returns the mean width. */
static double smooth_ribs(tracer *self)
{
    int count = (int)self->rib_count;
    double mean = 0;
    memcpy(CMB_RESERVE(self->raw, self->rib_count), self->ribs, self->rib_count * sizeof(rib));
    for (int i = 0; i < count; i++) {
        int reach = (int)fmin(SMOOTHING, fmin(i, count - 1 - i));
        rib sum = {.width = 0};
        for (const rib *near = self->raw + i - reach; near <= self->raw + i + reach; near++)
            sum = (rib){cmb_add(sum.middle, cmb_sub(near->middle, self->raw[i].middle)),
                        cmb_add(sum.forward, near->forward), sum.width + near->width};
        self->ribs[i] = (rib){cmb_add(self->raw[i].middle, cmb_scale(sum.middle, 1.0 / (2 * reach + 1))),
                              cmb_scale(sum.forward, 1 / cmb_norm(sum.forward)), sum.width / (2 * reach + 1)};
        mean += self->raw[i].width / count;
    }
    return mean;
}

static void grow_street(tracer *self, cmb_point seed)
{
    fit first = best_rib(self, seed, 0, CMB_PI / SEED_HEADINGS, SEED_HEADINGS / 2);
    if (first.sharpness > 0)
        first = best_rib(self, first.rib.middle, yaw_of(first.rib), TURN_STEP, 2);
    if (first.sharpness == 0 || !claim_at(self, first.rib.middle) ||
        *claim_at(self, first.rib.middle) & TAKEN)
        return;
    self->rib_count = 0;
    CMB_PUSH(self->ribs, self->rib_count, first.rib);
    for (int end = 0; end < 2; end++) {
        follow(self);
        turn_round(self->ribs, self->rib_count);
    }
    bool is_street = self->rib_count >= FEWEST_RIBS;
    for (size_t i = 0; i < self->rib_count; i++)
        claim(self, self->ribs[i], is_street ? TAKEN : TRIED);
    if (!is_street)
        return;

    /* Laid away from the vehicle, which is then the direction of a street's only lane. */
    if (cmb_distance(self->ribs[0].middle, self->viewpoint) >
        cmb_distance(self->ribs[self->rib_count - 1].middle, self->viewpoint))
        turn_round(self->ribs, self->rib_count);
    double width = smooth_ribs(self);
    divide_street(&self->plan, self->ribs, self->rib_count,
                  width < TWO_WAYS ? 1 : (int)fmax(2, round(width / self->lane_width)));
}

/* Whether a detector has ruled out any ground to the four sides, without which no rib can be fitted. */
static bool has_verge(const cmb_window *road, cmb_point seed)
{
    for (int far = 2; far <= HALF_PROFILE * BIN; far += 2)
        for (int side = -far; side <= far; side += 2 * far)
            if (cmb_window_at(road, cmb_xy(seed.x + side, seed.y)) < -LEAST_EDGE ||
                cmb_window_at(road, cmb_xy(seed.x, seed.y + side)) < -LEAST_EDGE)
                return true;
    return false;
}

static bool is_seed(const tracer *self, const cmb_window *road, cmb_point point)
{
    const uint8_t *cell = claim_at(self, point);
    if (!cell || *cell)
        return false;
    for (int i = 0; i < 4; i++)
        if (cmb_window_at(road, cmb_add(point, cmb_xy(i & 1 ? 1 : -1, i & 2 ? 1 : -1))) < LEAST_INSIDE)
            return false;
    return has_verge(road, point);
}

static ground_kind ground_at(const void *context, cmb_point point)
{
    const tracer *self = context;
    const uint8_t *cell = claim_at(self, point);
    if (cell && *cell & TAKEN)
        return GROUND_STREET;
    double best = -1; /* a step to each side passes a misjudged patch */
    for (int i = 0; i < 4; i++)
        best = fmax(
            best, cmb_window_at(&self->road, cmb_add(point, cmb_xy(i & 1 ? BIN : -BIN, i & 2 ? BIN : -BIN))));
    return best > 0 ? GROUND_JUNCTION : GROUND_OFF;
}

void trace_streets(tracer *self, const cmb_grid *road, cmb_point centre, double range)
{
    self->centre = centre;
    self->range = range;
    self->side = 2 * (int)range + 3;
    CMB_RESERVE_ZEROED(self->claims, (size_t)self->side * (size_t)self->side);
    cmb_lanes_clear(&self->plan.builder);
    rate_ground(self, road);
    int64_t reach = (int64_t)(range / SEED_SPACING) + 1;
    for (int64_t y = -reach; y <= reach; y++)
        for (int64_t x = -reach; x <= reach; x++) {
            cmb_point seed = cmb_cell_centre(cmb_cell_of(centre.x, SEED_SPACING) + x,
                                             cmb_cell_of(centre.y, SEED_SPACING) + y, SEED_SPACING);
            if (is_seed(self, &self->road, seed))
                grow_street(self, seed);
        }
    connect_streets(&self->plan, ground_at, self);
}

void tracer_free(tracer *self)
{
    street_plan_free(&self->plan);
    free(self->ribs);
    free(self->raw);
    free(self->road.cells);
    free(self->claims);
}

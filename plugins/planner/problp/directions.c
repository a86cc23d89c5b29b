#include "directions.h"
#include "danger.h"

static const double SECTOR = 2 * CMB_PI / DIRECTIONS;
static const double LEAST_RANGE = 0.05; /* share of the range, so that one who is surrounded can still draw */

compass compass_of(double deviation, double range, double cutoff)
{
    compass self = {.range = range, .cutoff = cutoff};
    for (int i = 0; i < DIRECTIONS; i++) {
        self.units[i] = cmb_direction(i * SECTOR);
        self.target[i] = exp(-cmb_square(cmb_wrap(i * SECTOR) / deviation) / 2);
    }
    return self;
}

/* From within a disc, the directions away from its centre are free. */
static void shade_by_disc(const compass *self, cmb_point centre, double radius, double *ranges)
{
    double outside = cmb_dot(centre, centre) - radius * radius;
    if (cmb_norm(centre) - radius >= self->range)
        return;
    for (int i = 0; i < DIRECTIONS; i++) {
        double along = cmb_dot(centre, self->units[i]);
        if (along > 0 && along * along > outside && along - radius < ranges[i])
            ranges[i] = fmin(ranges[i], along - sqrt(along * along - outside));
    }
}

static void shade_by_wall(const compass *self, cmb_point from, cmb_point to, double *ranges)
{
    double twice_area = cmb_cross(from, to);
    if (cmb_segment_distance(from, to, cmb_xy(0, 0)) >= self->range)
        return;
    for (int i = 0; i < DIRECTIONS; i++) {
        double before = cmb_cross(from, self->units[i]), after = cmb_cross(self->units[i], to);
        if (before * twice_area >= 0 && after * twice_area >= 0 && before + after != 0)
            ranges[i] = fmin(ranges[i], twice_area / (before + after));
    }
}

directions directions_at(const compass *self, const local_planner *world, cmb_point place, size_t state)
{
    cmb_frame frame = {place, cmb_direction(cmb_bearing(place, world->target))};
    double ranges[DIRECTIONS];
    for (int i = 0; i < DIRECTIONS; i++)
        ranges[i] = self->range;
    double margin = gap_of_chance(self->cutoff, (double)state * STEP_TIME) + world->vehicle->width / 2;
    for (const mover *it = world->movers; it < world->movers + world->mover_count; it++)
        shade_by_disc(self, cmb_to_local(frame, it->at[state].origin), it->reach + margin, ranges);
    for (const wall *it = world->near.items; it < world->near.items + world->near.count; it++)
        shade_by_wall(self, cmb_to_local(frame, it->from), cmb_to_local(frame, it->to), ranges);

    directions result;
    double total = 0;
    for (int i = 0; i < DIRECTIONS; i++)
        total += result.shares[i] = fmin(self->target[i], fmax(ranges[i] / self->range, LEAST_RANGE));
    for (int i = 0; i < DIRECTIONS; i++)
        result.shares[i] /= total;
    return result;
}

double directions_draw(const directions *self, cmb_random *random)
{
    double mark = cmb_random_uniform(random, 0, 1);
    int i = 0;
    for (; i < DIRECTIONS - 1 && mark >= self->shares[i]; i++)
        mark -= self->shares[i];
    return cmb_wrap((i + cmb_random_uniform(random, -0.5, 0.5)) * SECTOR);
}

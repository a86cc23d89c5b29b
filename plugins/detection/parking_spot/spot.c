#include "spot.h"
#include <camber/parking.h>

#define ASKEW 0.25       /* rad, between a neighbour and the spot */
#define GATE 0.3         /* m, between a side and where it is expected */
#define STAGGER 1.0      /* m, between the fronts of two neighbours */
#define SURE 0.04        /* m^2, the variance of a side that counts as seen */
#define CAR_END 3.0      /* m; a car is narrower than this, and longer */
#define PLACE_DRIFT 1e-4 /* m^2 for each metre driven */
#define YAW_DRIFT 2e-6   /* rad^2 for each metre driven */

enum { FRONT, HIGH, BACK, LOW }; /* a box's sides by their normals: x, y, -x and -y */

/* A box in another frame, to which it is nearly square. */
typedef struct {
    double skew;
    estimate sides[4]; /* each as its x or y */
} aligned_box;

static aligned_box align(const box *shape, cmb_pose frame)
{
    double turn = cmb_wrap(shape->yaw - frame.yaw);
    long quarters = lround(turn / (CMB_PI / 2));
    aligned_box aligned = {.skew = turn - (double)quarters * CMB_PI / 2};
    for (long i = 0; i < 4; i++) {
        cmb_point point = cmb_to_local(cmb_frame_of(frame), shape->sides[i].point);
        long side = (i + quarters) & 3;
        aligned.sides[side] = (estimate){side % 2 ? point.y : point.x, shape->sides[i].variance};
    }
    return aligned;
}

static double extent(const aligned_box *shape, int side)
{
    return shape->sides[side].value - shape->sides[side + 2].value;
}

static double width_of(const spot_track *self)
{
    return self->neighbours[1].inner.value - self->neighbours[0].inner.value;
}

/* Moves the entrance to the middle between the neighbours' front corners. */
static void recentre(spot_track *self)
{
    neighbour *pair = self->neighbours;
    cmb_pose shift = {(pair[0].front.value + pair[1].front.value) / 2,
                      (pair[0].inner.value + pair[1].inner.value) / 2, 0};
    self->entrance = cmb_pose_compose(self->entrance, shift);
    for (int i = 0; i < 2; i++) {
        pair[i].front.value -= shift.x;
        pair[i].back.value -= shift.x;
        pair[i].inner.value -= shift.y;
    }
}

/* The free depth behind the entrance, where this frame shows it. */
static void measure_room(spot_track *self, const box_finder *seen)
{
    cmb_frame frame = cmb_frame_of(self->entrance);
    double room = INFINITY;
    for (size_t i = 0; i < seen->echo_count; i++) {
        cmb_point local = cmb_to_local(frame, seen->echoes[i].place);
        if (local.x < 0 && fabs(local.y) < width_of(self) / 2 - GATE)
            room = fmin(room, -local.x);
    }
    self->room = isinf(room) ? self->room : room;
}

/* The aisle ends at the nearest wall or car across it. A post does not end it. */
static void measure_aisle(spot_track *self, const box_finder *seen)
{
    const double reach = 8; /* m, to either side of the spot */
    double half = width_of(self) / 2 + reach, aisle = INFINITY;
    for (size_t i = 0; i < seen->count; i++) {
        aligned_box shape = align(&seen->boxes[i], self->entrance);
        if (shape.sides[BACK].value > CAR_END && extent(&shape, HIGH) > CAR_END / 2 &&
            shape.sides[LOW].value < half && shape.sides[HIGH].value > -half)
            aisle = fmin(aisle, shape.sides[BACK].value);
    }
    self->aisle = isinf(aisle) ? self->aisle : aisle;
}

static spot_track gap_between(const box *first, const box *second, int32_t side, double heading)
{
    double inward = heading + (side == CMB_LEFT ? -CMB_PI / 2 : CMB_PI / 2);
    const box *surer = first->yaw_variance < second->yaw_variance ? first : second;
    cmb_pose frame = {0, 0, inward + align(surer, (cmb_pose){0, 0, inward}).skew};
    aligned_box low = align(first, frame), high = align(second, frame);
    spot_track gap = {.side = side, .entrance = frame, .yaw_variance = surer->yaw_variance};
    gap.neighbours[0] = (neighbour){low.sides[HIGH], low.sides[FRONT], low.sides[BACK]};
    gap.neighbours[1] = (neighbour){high.sides[LOW], high.sides[FRONT], high.sides[BACK]};
    gap.found = fabs(low.skew - high.skew) < ASKEW &&
                fabs(low.sides[FRONT].value - high.sides[FRONT].value) < STAGGER;
    for (int i = 0; i < 2; i++) {
        const neighbour *car = &gap.neighbours[i];
        gap.found &= car->front.value < 0 && car->front.variance < SURE && car->inner.variance < SURE;
    }
    gap.reach = fmax(extent(&low, FRONT), extent(&high, FRONT));
    bool lengthwise = fmax(extent(&low, HIGH), extent(&high, HIGH)) > CAR_END;
    gap.kind =
        lengthwise && gap.reach < CAR_END && width_of(&gap) > CAR_END ? CMB_PARALLEL : CMB_PERPENDICULAR;
    recentre(&gap);
    return gap;
}

/* A gap has no car in it or before it, and is not the shadow of one. */
static bool is_open(const spot_track *gap, const box_finder *seen, const cmb_vehicle *vehicle)
{
    cmb_frame frame = cmb_frame_of(gap->entrance);
    double half = width_of(gap) / 2 - GATE;
    for (size_t i = 0; i < seen->echo_count; i++) {
        cmb_point local = cmb_to_local(frame, seen->echoes[i].place);
        if (fabs(local.y) < half && local.x > -vehicle->width && local.x < STAGGER)
            return false;
    }
    return true;
}

spot_track spot_find(const box_finder *seen, const cmb_vehicle *vehicle, double heading)
{
    spot_track best = {0};
    double best_merit = -INFINITY;
    for (size_t pair = 0; pair < 2 * seen->count * seen->count; pair++) {
        const box *first = &seen->boxes[pair / 2 / seen->count],
                  *second = &seen->boxes[pair / 2 % seen->count];
        spot_track gap = gap_between(first, second, pair % 2 ? CMB_LEFT : CMB_RIGHT, heading);
        if (!gap.found || width_of(&gap) < 0.8 * vehicle->width || !is_open(&gap, seen, vehicle))
            continue;
        measure_room(&gap, seen);
        cmb_parking_spot spot = spot_message(&gap, (cmb_pose){0});
        double merit =
            cmb_spot_misfit(&spot, vehicle) ? spot.width - 1e6 : -cmb_norm(cmb_place(gap.entrance));
        if (merit > best_merit) {
            best_merit = merit;
            best = gap;
        }
    }
    return best;
}

void spot_predict(spot_track *self, cmb_pose moved)
{
    double driven = cmb_norm(cmb_place(moved));
    self->entrance = cmb_pose_relative(moved, self->entrance);
    self->yaw_variance += YAW_DRIFT * driven;
    for (neighbour *car = self->neighbours; car < self->neighbours + 2; car++) {
        car->inner.variance += PLACE_DRIFT * driven;
        car->front.variance += PLACE_DRIFT * driven;
        car->back.variance += PLACE_DRIFT * driven;
    }
}

/* A scalar Kalman update. */
static void blend(estimate *known, estimate measured)
{
    if (measured.variance > SURE)
        return;
    if (known->variance > SURE) {
        *known = measured;
    } else if (fabs(measured.value - known->value) < GATE) {
        double gain = known->variance / (known->variance + measured.variance);
        *known = (estimate){cmb_mix(known->value, measured.value, gain), known->variance * (1 - gain)};
    }
}

/* Which neighbour a box is, or -1. */
static int match(const spot_track *self, const aligned_box *shape)
{
    for (int i = 0; i < 2 && fabs(shape->skew) < ASKEW; i++) {
        const neighbour *car = &self->neighbours[i];
        if (fabs(shape->sides[i ? LOW : HIGH].value - car->inner.value) < GATE &&
            fabs(shape->sides[FRONT].value - car->front.value) < STAGGER)
            return i;
    }
    return -1;
}

void spot_correct(spot_track *self, const box_finder *seen)
{
    for (const box *shape = seen->boxes; shape < seen->boxes + seen->count; shape++) {
        aligned_box aligned = align(shape, self->entrance);
        int which = match(self, &aligned);
        if (which < 0)
            continue;
        estimate yaw = {0, self->yaw_variance};
        blend(&yaw, (estimate){aligned.skew, shape->yaw_variance});
        self->entrance.yaw = cmb_wrap(self->entrance.yaw + yaw.value);
        self->yaw_variance = yaw.variance;

        neighbour *car = &self->neighbours[which];
        blend(&car->inner, aligned.sides[which ? LOW : HIGH]);
        blend(&car->front, aligned.sides[FRONT]);
        blend(&car->back, aligned.sides[BACK]);
        self->reach = fmax(self->reach, extent(&aligned, FRONT));
    }
    recentre(self);
    measure_room(self, seen);
    measure_aisle(self, seen);
}

cmb_parking_spot spot_message(const spot_track *self, cmb_pose mount)
{
    if (!self->found)
        return (cmb_parking_spot){0};
    double depth = 0, known = 0;
    for (const neighbour *car = self->neighbours; car < self->neighbours + 2; car++) {
        if (car->back.variance < SURE) {
            depth += (car->front.value - car->back.value) / car->back.variance;
            known += 1 / car->back.variance;
        }
    }
    return (cmb_parking_spot){.found = true,
                              .kind = self->kind,
                              .side = self->side,
                              .entrance = cmb_pose_compose(mount, self->entrance),
                              .width = width_of(self),
                              .depth = known > 0 ? depth / known : self->reach,
                              .room = self->room,
                              .aisle = self->aisle};
}

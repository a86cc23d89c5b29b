#include "guards.h"
#include <camber/vehicle.h>

#define CLOSING_GAIN 1.5 /* 1/s, the paper's alpha */
#define HEEDED 1.5       /* m */
#define EXPLAINED 0.15   /* m */

void guards_add(guards *self, linear constraint, const char *cause)
{
    self->constraints[self->count] = constraint;
    self->causes[self->count++] = cause;
}

static cmb_point nearest_in(cmb_bounds bounds, cmb_point point)
{
    return cmb_xy(cmb_clamp(point.x, bounds.low.x, bounds.high.x),
                  cmb_clamp(point.y, bounds.low.y, bounds.high.y));
}

static cmb_bounds body_of(const cmb_vehicle *vehicle)
{
    return (cmb_bounds){{-vehicle->rear_overhang, -vehicle->width / 2},
                        {vehicle->wheelbase + vehicle->front_overhang, vehicle->width / 2}};
}

/* A virtual sensor on the body sees a point. It moves by the screw transformation, equation (4). */
static void keep_apart(guards *self, cmb_point sensor, cmb_point point, const char *cause)
{
    cmb_point towards = cmb_sub(point, sensor);
    double distance = cmb_norm(towards);
    if (distance > HEEDED)
        return;
    if (distance == 0) {
        guards_add(self, (linear){{1, 0}, 0}, cause);
        return;
    }
    cmb_point closing = {self->gear * towards.x / distance, cmb_cross(sensor, towards) / distance};
    guards_add(self, (linear){closing, CLOSING_GAIN * fmax(distance - self->margin, 0)}, cause);
}

void guards_add_spot(guards *self, const cmb_parking_spot *spot, const cmb_vehicle *vehicle)
{
    static const char *const causes[CMB_SPOT_BLOCKS] = {
        "one manoeuvre cannot do it: a corner would touch a parked car",
        "one manoeuvre cannot do it: a corner would touch a parked car",
        "one manoeuvre cannot do it: a corner would touch what is behind the spot",
        "one manoeuvre cannot do it: a corner would touch the far side of the aisle",
    };
    cmb_frame entrance = cmb_frame_of(spot->entrance);
    cmb_bounds blocks[CMB_SPOT_BLOCKS];
    cmb_point corners[4];
    cmb_spot_blocks(spot, blocks);
    cmb_vehicle_corners(vehicle, (cmb_pose){0}, corners);
    for (int block = 0; block < CMB_SPOT_BLOCKS; block++) {
        for (int i = 0; i < 4; i++) {
            cmb_point local = cmb_to_local(entrance, corners[i]), nearest = nearest_in(blocks[block], local);
            bool inside = nearest.x == local.x && nearest.y == local.y;
            keep_apart(self, corners[i], inside ? corners[i] : cmb_to_world(entrance, nearest),
                       causes[block]);
        }
    }
    for (int side = -1; side <= 1; side += 2) {
        cmb_point corner = cmb_to_world(entrance, cmb_xy(0, side * spot->width / 2));
        keep_apart(self, nearest_in(body_of(vehicle), corner), corner,
                   "one manoeuvre cannot do it: the body would touch a parked car's corner");
    }
}

static bool is_explained(const cmb_bounds blocks[CMB_SPOT_BLOCKS], cmb_point local)
{
    for (int block = 0; block < CMB_SPOT_BLOCKS; block++)
        if (cmb_bounds_near(blocks[block], (cmb_bounds){local, local}, EXPLAINED))
            return true;
    return false;
}

void guards_add_scan(guards *self, const cmb_scan *scan, const cmb_parking_spot *spot,
                     const cmb_vehicle *vehicle)
{
    cmb_frame entrance = cmb_frame_of(spot->entrance), mount = cmb_frame_of(scan->mount);
    cmb_bounds blocks[CMB_SPOT_BLOCKS], body = body_of(vehicle);
    cmb_spot_blocks(spot, blocks);
    cmb_point nearest[4] = {0};
    double least[4] = {HEEDED, HEEDED, HEEDED, HEEDED};
    double farthest = fmin(scan->max_range, cmb_distance(body.low, body.high) + HEEDED);
    for (size_t ray = 0; ray < scan->count; ray++) {
        if (!(scan->ranges[ray] > 0 && scan->ranges[ray] < farthest))
            continue;
        cmb_point direction = cmb_direction(scan->first_angle + (double)ray * scan->angle_step);
        cmb_point point = cmb_to_world(mount, cmb_scale(direction, scan->ranges[ray]));
        double distance = cmb_distance(point, nearest_in(body, point));
        int side = point.x > body.high.x ? 0 : point.x < body.low.x ? 1 : 2 + (point.y > 0);
        if (distance < least[side] && !is_explained(blocks, cmb_to_local(entrance, point))) {
            least[side] = distance;
            nearest[side] = point;
        }
    }
    for (int side = 0; side < 4; side++)
        if (least[side] < HEEDED)
            keep_apart(self, nearest_in(body, nearest[side]), nearest[side], "an obstacle is in the way");
}

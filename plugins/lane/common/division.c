/* A street's lanes and their directions, sections 4.3.1 and 4.3.2 of the thesis. */
#include "streets.h"

#include <camber/memory.h>

#define TRACE_STEP 0.5 /* m */
#define MOVING 1.0     /* m/s */
#define LONGEST_STEP 50.0
enum { MOST_LANES = 16, TRACE_SIDES = 2 }; /* a vehicle marks so many steps to each side */

void street_plan_init(street_plan *self, cmb_lanes *lanes)
{
    cmb_grid_init(&self->traffic, 1, 2, (float[]){0, 0});
    self->builder.lanes = lanes;
}

void street_plan_free(street_plan *self)
{
    cmb_grid_free(&self->traffic);
    cmb_lanes_release(&self->builder);
    free(self->street_of);
}

void add_traffic(street_plan *self, cmb_pose pose, double speed, double seconds)
{
    double distance = speed * seconds;
    if (!(distance > 0 && distance < LONGEST_STEP && fabs(pose.x) + fabs(pose.y) + fabs(pose.yaw) < 2e10))
        return;
    cmb_frame frame = cmb_frame_of(pose);
    int steps = (int)ceil(distance / TRACE_STEP);
    double area = distance / steps * TRACE_STEP; /* so that a vehicle adds 1 to a cell, at any frame rate */
    for (int step = 0; step < steps; step++)
        for (int side = -TRACE_SIDES; side <= TRACE_SIDES; side++) {
            cmb_point point = cmb_to_world(frame, cmb_xy(-step * distance / steps, side * TRACE_STEP));
            int64_t x = cmb_cell_of(point.x, 1), y = cmb_cell_of(point.y, 1);
            const cmb_tile *tile = cmb_grid_touch(&self->traffic, cmb_tile_of(x), cmb_tile_of(y));
            cmb_tile_layer(tile, 0)[cmb_place_in_tile(x, y)] += (float)(area * frame.forward.x);
            cmb_tile_layer(tile, 1)[cmb_place_in_tile(x, y)] += (float)(area * frame.forward.y);
        }
}

void watch_traffic(street_plan *self, const cmb_objects *objects, double seconds)
{
    for (const cmb_object *object = objects->items; object < objects->items + objects->count; object++)
        if (cmb_is_motor_vehicle(object) && object->speed > MOVING)
            add_traffic(self, object->pose, object->speed, seconds);
}

/* `share` runs from 0 at the right edge to 1 at the left. */
static cmb_point point_across(rib across, double share)
{
    return cmb_to_world((cmb_frame){across.middle, across.forward}, cmb_xy(0, (share - 0.5) * across.width));
}

/* The vehicles that went along the street there, less those that went against it: the mean over the ribs. */
static double net_traffic(const street_plan *self, const rib *ribs, size_t rib_count, double share)
{
    cmb_grid_reader east = cmb_grid_read(&self->traffic, 0), north = cmb_grid_read(&self->traffic, 1);
    double sum = 0;
    for (size_t i = 0; i < rib_count; i++) {
        cmb_point point = point_across(ribs[i], share);
        sum += cmb_dot(ribs[i].forward, cmb_xy(cmb_read_point(&east, point), cmb_read_point(&north, point)));
    }
    return sum / (double)rib_count;
}

/* (4.10): the default, unless the traffic against it leads by the bias. The middle lane has no default. */
static bool runs_along(const street_plan *self, double net, int index, int count)
{
    if (2 * index + 1 == count)
        return net >= 0;
    bool usual = (2 * index < count) == (self->keep == KEEP_RIGHT);
    return (usual ? -net : net) > self->bias ? !usual : usual;
}

void divide_street(street_plan *self, const rib *ribs, size_t rib_count, int lane_count)
{
    int count = (int)cmb_clamp(lane_count, 1, MOST_LANES);
    bool along[MOST_LANES];
    for (int index = 0; index < count; index++) {
        int32_t number = (int32_t)self->builder.lanes->count;
        cmb_lane *lane = cmb_lanes_add(&self->builder);
        CMB_RESERVE(self->street_of, (size_t)number + 1)[number] = (size_t)(number - index);
        double net = net_traffic(self, ribs, rib_count, (index + 0.5) / count);
        along[index] = runs_along(self, net, index, count);
        for (size_t i = 0; i < rib_count; i++) {
            rib across = ribs[along[index] ? i : rib_count - 1 - i];
            cmb_lane_extend(lane, point_across(across, (index + 0.5) / count), across.width / count);
        }
        lane->confidence = 1 - 0.5 * exp(-fabs(net));
        if (index == 0)
            continue;
        cmb_lane *before = lane - 1;
        *(along[index] != along[index - 1] ? &before->oncoming
          : along[index]                   ? &before->left
                                           : &before->right) = number;
        *(along[index] != along[index - 1] ? &lane->oncoming
          : along[index]                   ? &lane->right
                                           : &lane->left) = number - 1;
    }
}

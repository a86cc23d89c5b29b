/* A segment's lanes and their directions, sections 4.3.1 and 4.3.2 of the thesis. */
#include "segments.h"

#include <camber/memory.h>

#define WIDTH_SLACK 0.3 /* m, so that a road of exactly two lanes is not measured down to one */
#define TRACE_STEP 0.5  /* m */
#define LONGEST_STEP 50.0
enum { MOST_LANES = 16, TRACE_SIDES = 2 }; /* a vehicle marks so many steps to each side */

void add_traffic(segmenter *self, cmb_pose pose, double speed, double seconds)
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

/* `share` runs from 0 at the right edge to 1 at the left. */
static cmb_point point_across(rib across, double share)
{
    return cmb_to_world((cmb_frame){across.middle, across.forward}, cmb_xy(0, (share - 0.5) * across.width));
}

/* The vehicles that went along the segment there, less those that went against it: the mean over the ribs. */
static double net_traffic(const segmenter *self, double share)
{
    cmb_grid_reader east = cmb_grid_read(&self->traffic, 0), north = cmb_grid_read(&self->traffic, 1);
    double sum = 0;
    for (size_t i = 0; i < self->rib_count; i++) {
        cmb_point point = point_across(self->ribs[i], share);
        sum += cmb_dot(self->ribs[i].forward,
                       cmb_xy(cmb_read_point(&east, point), cmb_read_point(&north, point)));
    }
    return sum / (double)self->rib_count;
}

/* (4.10): the default, unless the traffic against it leads by the bias. The middle lane has no default. */
static bool runs_along(const segmenter *self, int index, int count)
{
    double net = net_traffic(self, (index + 0.5) / count);
    if (2 * index + 1 == count)
        return net >= 0;
    bool usual = (2 * index < count) == (self->keep == KEEP_RIGHT);
    return (usual ? -net : net) > self->bias ? !usual : usual;
}

void divide_segment(segmenter *self)
{
    double width = 0;
    for (size_t i = 0; i < self->rib_count; i++)
        width += self->ribs[i].width / (double)self->rib_count;                          /* (4.7) */
    int count = (int)cmb_clamp((width + WIDTH_SLACK) / self->lane_width, 1, MOST_LANES); /* (4.8) */
    bool along[MOST_LANES];
    for (int index = 0; index < count; index++) {
        int32_t number = (int32_t)self->builder.lanes->count;
        cmb_lane *lane = cmb_lanes_add(&self->builder);
        CMB_RESERVE(self->segment_of, (size_t)number + 1)[number] = self->segment;
        along[index] = runs_along(self, index, count);
        for (size_t i = 0; i < self->rib_count; i++) {
            rib across = self->ribs[along[index] ? i : self->rib_count - 1 - i];
            cmb_lane_extend(lane, point_across(across, (index + 0.5) / count), across.width / count);
        }
        lane->confidence = 1 - 0.5 * exp(-fabs(net_traffic(self, (index + 0.5) / count)));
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

/* The lanes' centre lines and edges. */
#include "lanelets.h"

#include <camber/memory.h>

#define LONGEST_LANE 1e6 /* m */
#define NARROWEST 0.1    /* m, so that the boundaries of a lane that tapers away do not cross */
#define SPACING 2.0      /* m between the points of an estimated boundary */
#define CLEARANCE 1.0    /* m from its ends */
#define LEAST_STEP 0.2   /* m between the points of a map's boundary */
#define FOLD 0.98        /* of half the width: an edge that comes nearer to the centre line has folded over */

static bool is_way_back(const cmb_lane_source *sources, size_t lane)
{
    return sources && lane > 0 && sources[lane].name && sources[lane - 1].name && *sources[lane].name &&
           strcmp(sources[lane].name, sources[lane - 1].name) == 0;
}

void trace_courses(lanelets *self, const cmb_lane_source *sources)
{
    for (size_t i = 0; i < self->lanes->count; i++) {
        const cmb_lane *lane = &self->lanes->items[i];
        course *made = &self->courses[i];
        made->is_way_back = is_way_back(sources, i) && made[-1].cut_count;
        made->widths = CMB_NEW(double, lane->count);
        for (size_t k = 0; k < lane->count; k++) {
            cmb_curve_add(&made->centre, cmb_lane_xy(lane, k));
            made->widths[made->centre.count - 1] = fmax(lane->points[k].width, NARROWEST);
        }
        double length = cmb_curve_length(&made->centre);
        if (length > 0 && length < LONGEST_LANE && !made->is_way_back) {
            CMB_PUSH(made->cuts, made->cut_count, 0);
            CMB_PUSH(made->cuts, made->cut_count, length);
        }
    }
}

double width_at(const course *lane, double along)
{
    const double *marks = lane->centre.along;
    size_t low = 0, high = lane->centre.count - 1;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(marks[middle] <= along ? &low : &high) = middle;
    }
    return cmb_mix(lane->widths[low], lane->widths[high],
                   cmb_clamp((along - marks[low]) / (marks[high] - marks[low]), 0, 1));
}

cmb_point boundary_point(const lanelets *self, int32_t lane, int side, double along)
{
    const course *own = &self->courses[lane];
    cmb_frame frame = cmb_frame_of(cmb_curve_pose(&own->centre, along));
    return cmb_to_world(frame, cmb_xy(0, width_at(own, along) * (side == LEFT ? 0.5 : -0.5)));
}

cmb_point own_corner(const lanelets *self, int32_t index, int side, int end)
{
    return boundary_point(self, self->items[index].lane, side, self->items[index].along[end]);
}

/* Midway between its own lane's edge and the neighbour's. */
static void trace_estimate(const lanelets *self, int32_t index, int side, const double ends[2],
                           cmb_polygon *line)
{
    const lanelet *own = &self->items[index];
    int pieces = (int)((ends[END] - ends[START] + CLEARANCE) / SPACING);
    for (int piece = 1; piece < pieces; piece++) {
        double along = cmb_mix(ends[START], ends[END], (double)piece / pieces);
        cmb_point point = boundary_point(self, own->lane, side, along);
        neighbour beside = own->beside[side] == NONE ? (neighbour){NONE, 0, false}
                                                     : neighbour_at(self, own->lane, side, along);
        if (beside.lane != NONE)
            point = cmb_between(
                point, boundary_point(self, beside.lane, beside.oncoming ? side : !side, beside.along), 0.5);
        CMB_PUSH(line->points, line->count, point);
    }
}

/* Beside the lane's own points, less those where a bend is too tight for its inner edge. */
static void trace_survey(const lanelets *self, int32_t index, int side, const double ends[2],
                         cmb_polygon *line)
{
    const course *lane = &self->courses[self->items[index].lane];
    cmb_point last = self->corners[corner_of(self, index, side, START)].place;
    for (size_t i = 0; i < lane->centre.count; i++) {
        double along = lane->centre.along[i], width = lane->widths[i];
        if (along < ends[START] + LEAST_STEP || along > ends[END] - LEAST_STEP)
            continue;
        cmb_point point = boundary_point(self, self->items[index].lane, side, along);
        cmb_curve_place nearest = cmb_curve_locate(&lane->centre, point, along - width, along + width);
        bool folded = nearest.distance < FOLD * fmin(width, width_at(lane, nearest.along)) / 2;
        if (!folded && cmb_dot(cmb_sub(point, last),
                               cmb_direction(cmb_curve_pose(&lane->centre, along).yaw)) > LEAST_STEP) {
            CMB_PUSH(line->points, line->count, point);
            last = point;
        }
    }
}

void trace_boundary(const lanelets *self, int32_t index, int side, cmb_polygon *line)
{
    const lanelet *own = &self->items[index];
    double ends[2];
    for (int end = START; end <= END; end++) /* a shared corner has moved a little */
        ends[end] = cmb_curve_locate(&self->courses[own->lane].centre,
                                     self->corners[corner_of(self, index, side, end)].place,
                                     own->along[end] - 2 * SPACING, own->along[end] + 2 * SPACING)
                        .along;
    line->count = 0;
    if (!own->is_bridge)
        (self->is_map ? trace_survey : trace_estimate)(self, index, side, ends, line);
}

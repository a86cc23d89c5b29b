#include "terrain.h"

#include <camber/corridor.h>

enum { DIRECTION_X, DIRECTION_Y, SEARCH, DIRECTION_LAYERS };
enum { SAMPLES_ACROSS = 3 };
static const double DIRECTION_CELL = 1, SAMPLE_SPACING = 0.75; /* m */
static const double LEAST_IN_CORRIDOR = 0.01;
static const double SIDE_COST = 60, AMPLE_ROOM = 0.8; /* of a step at a corridor's side; m, where that ends */
static const double OFF_LANE_ANGLE = 0.5;             /* rad, as which ground with no lane counts */

static void mark_direction(terrain *self, cmb_point point, cmb_point direction)
{
    int64_t x = cmb_cell_of(point.x, DIRECTION_CELL), y = cmb_cell_of(point.y, DIRECTION_CELL);
    const cmb_tile *tile = cmb_grid_touch(&self->directions, cmb_tile_of(x), cmb_tile_of(y));
    size_t place = cmb_place_in_tile(x, y);
    float *east = cmb_tile_layer(tile, DIRECTION_X) + place,
          *north = cmb_tile_layer(tile, DIRECTION_Y) + place;
    float *search = cmb_tile_layer(tile, SEARCH) + place;
    /* Where lanes cross, any direction will do. */
    if (*search == self->search && cmb_dot(direction, cmb_xy(*east, *north)) < cos(OFF_LANE_ANGLE))
        direction = cmb_xy(0, 0);
    *east = (float)direction.x;
    *north = (float)direction.y;
    *search = self->search;
}

static void mark_piece(terrain *self, cmb_lane_point from, cmb_lane_point to, bool junction)
{
    cmb_point a = {from.x, from.y}, b = {to.x, to.y};
    cmb_frame frame = cmb_frame_of((cmb_pose){a.x, a.y, cmb_bearing(a, b)});
    int steps = (int)ceil(cmb_distance(a, b) / SAMPLE_SPACING),
        sides = (int)(from.width / 3 / SAMPLE_SPACING);
    for (int step = 0; step < steps; step++)
        for (int side = -sides; side <= sides; side++)
            mark_direction(self, cmb_to_world(frame, cmb_xy(step * SAMPLE_SPACING, side * SAMPLE_SPACING)),
                           junction ? cmb_xy(0, 0) : frame.forward);
}

void terrain_set_lanes(terrain *self, const cmb_lanes *lanes, double range)
{
    if (!self->directions.layer_count)
        cmb_grid_init(&self->directions, DIRECTION_CELL, DIRECTION_LAYERS, (float[DIRECTION_LAYERS]){0});
    self->search = fmodf(self->search, 1 << 23) + 1;
    for (size_t i = 0; i < lanes->count; i++) {
        const cmb_lane *lane = &lanes->items[i];
        for (size_t at = 1; at < lane->count; at++)
            if (cmb_distance(self->start, cmb_xy(lane->points[at].x, lane->points[at].y)) < range)
                mark_piece(self, lane->points[at - 1], lane->points[at], lane->junction);
    }
}

static double angle_to_lane(const terrain *self, cmb_frame frame)
{
    int64_t x = cmb_cell_of(frame.origin.x, DIRECTION_CELL), y = cmb_cell_of(frame.origin.y, DIRECTION_CELL);
    const cmb_tile *tile = cmb_grid_find(&self->directions, cmb_tile_of(x), cmb_tile_of(y));
    size_t place = cmb_place_in_tile(x, y);
    if (!tile || cmb_tile_layer(tile, SEARCH)[place] != self->search)
        return OFF_LANE_ANGLE;
    cmb_point lane = {cmb_tile_layer(tile, DIRECTION_X)[place], cmb_tile_layer(tile, DIRECTION_Y)[place]};
    return lane.x == 0 && lane.y == 0 ? 0 : acos(cmb_clamp(cmb_dot(lane, frame.forward), -1, 1));
}

static bool is_obstructed(const terrain *self, cmb_pose from, double curvature, double length)
{
    cmb_point corners[4];
    cmb_box_corners(cmb_pose_along_arc(from, curvature, length / 2), length / 2,
                    length / 2 + self->body_length, 2 * self->half_width, corners);
    cmb_bounds swept = cmb_bounds_of(corners, 4);
    for (size_t i = 0; i < self->obstacles->count; i++) {
        cmb_polygon outline = self->obstacles->items[i].outline;
        if (cmb_bounds_near(swept, cmb_bounds_of(outline.points, outline.count), 0) &&
            cmb_polygons_meet((cmb_polygon){corners, 4}, outline))
            return true;
    }
    return false;
}

double terrain_cost(void *context, cmb_pose from, double curvature, double length)
{
    terrain *self = context;
    int steps = (int)ceil(length / SAMPLE_SPACING);
    double stride = length / steps, odds = 0, angles = 0;
    cmb_frame frame = cmb_frame_of(from),
              step = cmb_frame_of(cmb_pose_along_arc((cmb_pose){0}, curvature, stride));
    double least_unseen = fmin(self->least_probability, self->road.grid->background[0] / 2);
    for (int i = 0; i < steps; i++) {
        frame.origin = cmb_to_world(frame, step.origin);
        frame.forward = cmb_to_world((cmb_frame){{0, 0}, frame.forward}, step.forward);
        cmb_point away = cmb_sub(frame.origin, self->start);
        double least =
            cmb_dot(away, away) < cmb_square(self->blind_range) ? least_unseen : self->least_probability;
        for (int side = -SAMPLES_ACROSS / 2; side <= SAMPLES_ACROSS / 2; side++) {
            double probability =
                cmb_read_point(&self->road, cmb_to_world(frame, cmb_xy(0, side * self->half_width)));
            if (self->corridor) /* which is trusted over a patch that looks like no road */
                probability = cmb_clamp(probability, least + LEAST_IN_CORRIDOR, INFINITY);
            if (!(probability > least))
                return INFINITY;
            odds += 1 / probability - 1; /* (5.5) */
        }
        angles += self->search > 0 ? angle_to_lane(self, frame) : 0; /* (5.7) */
    }
    if (self->obstacles && is_obstructed(self, from, curvature, length))
        return INFINITY;
    double room =
        self->corridor ? cmb_corridor_clearance(self->corridor, frame.origin) - self->half_width : INFINITY;
    if (room < 0)
        return INFINITY;
    return (self->road_cost * odds / SAMPLES_ACROSS + self->lane_cost * angles) / steps +
           SIDE_COST * cmb_square(fmax(1 - room / AMPLE_ROOM, 0));
}

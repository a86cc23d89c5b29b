#include <camber/lanes.h>
#include <camber/msg/road.h>
#include <camber/plugin.h>

#define LEAST_RISE 0.05f    /* smaller ones would have fusion redo a tile for nothing */
#define LONGEST_PIECE 200.0 /* m; a longer one is no lane's */
#define WIDEST_LANE 20.0
#define STANDING 1.0       /* m/s */
#define STANDING_TRUST 0.6 /* beside a lane's */
#define ALONG 0.96         /* the cosine of 16° */

typedef struct {
    double resolution, trust, margin, parking, row;
    const cmb_lanes *lanes;
    const cmb_objects *objects;
    cmb_road_evidence *evidence;
} lane_evidence;

static cmb_status start(void *state, const cmb_host *host)
{
    (void)host;
    lane_evidence *self = state;
    cmb_grid_init(&self->evidence->grid, self->resolution, CMB_EVIDENCE_LAYERS,
                  (float[CMB_EVIDENCE_LAYERS]){0});
    return CMB_OK;
}

static void paint_piece(cmb_grid *grid, cmb_point from, cmb_point to, double half_width, float value)
{
    double length = cmb_distance(from, to), side = grid->resolution;
    if (!(length > 0 && length < LONGEST_PIECE && half_width < WIDEST_LANE))
        return;
    cmb_frame piece = {from, cmb_scale(cmb_sub(to, from), 1 / length)};
    cmb_point spread = {fabs(piece.forward.y) * half_width + side, fabs(piece.forward.x) * half_width + side};
    cmb_bounds bounds = cmb_bounds_of((cmb_point[]){from, to}, 2);
    cmb_grid_reader reader = cmb_grid_read(grid, CMB_TRAVERSED);
    int64_t west = cmb_cell_of(bounds.low.x - spread.x, side),
            east = cmb_cell_of(bounds.high.x + spread.x, side);
    int64_t south = cmb_cell_of(bounds.low.y - spread.y, side),
            north = cmb_cell_of(bounds.high.y + spread.y, side);
    for (int64_t y = south; y <= north; y++)
        for (int64_t x = west; x <= east; x++) {
            /* Pieces overlap by a cell, which closes the wedge between two in a bend. */
            cmb_point local = cmb_to_local(piece, cmb_cell_centre(x, y, side));
            if (fabs(local.y) > half_width || local.x < -side / 2 || local.x > length + side / 2 ||
                cmb_read_cell(&reader, x, y) + LEAST_RISE > value)
                continue;
            cmb_tile_layer(cmb_grid_touch(grid, cmb_tile_of(x), cmb_tile_of(y)),
                           CMB_TRAVERSED)[cmb_place_in_tile(x, y)] = value;
            reader = cmb_grid_read(grid, CMB_TRAVERSED);
        }
}

/* A vehicle that stands along a lane is parked at the curb or waits in another lane. Either way the road
 * reaches out to it, and goes on a little before and behind it. */
static void paint_to_standing(lane_evidence *self, const cmb_object *vehicle)
{
    cmb_lane_foot nearest = {.distance = self->parking};
    for (const cmb_lane *lane = self->lanes->items; lane < self->lanes->items + self->lanes->count; lane++) {
        cmb_lane_foot foot = cmb_lane_foot_of(lane, cmb_place(vehicle->pose));
        if (foot.distance < nearest.distance &&
            fabs(cmb_dot(foot.direction, cmb_direction(vehicle->pose.yaw))) > ALONG)
            nearest = foot;
    }
    if (nearest.width == 0)
        return;
    double reach = fabs(nearest.offset) + vehicle->width / 2, half_length = vehicle->length / 2 + self->row;
    cmb_frame frame = {cmb_place(vehicle->pose), nearest.direction};
    double middle = copysign(reach / 2, nearest.offset) - nearest.offset;
    paint_piece(&self->evidence->grid, cmb_to_world(frame, cmb_xy(-half_length, middle)),
                cmb_to_world(frame, cmb_xy(half_length, middle)), reach / 2,
                (float)(self->trust * STANDING_TRUST));
}

static cmb_status step(void *state, const cmb_host *host)
{
    (void)host;
    lane_evidence *self = state;
    for (const cmb_lane *lane = self->lanes->items; lane < self->lanes->items + self->lanes->count; lane++)
        for (size_t i = 0; i + 1 < lane->count; i++)
            paint_piece(&self->evidence->grid, cmb_lane_xy(lane, i), cmb_lane_xy(lane, i + 1),
                        lane->points[i].width / 2 + self->margin,
                        (float)(self->trust * cmb_clamp(lane->confidence, 0, 1)));
    for (size_t i = 0; self->objects && i < self->objects->count; i++)
        if (cmb_is_motor_vehicle(&self->objects->items[i]) && fabs(self->objects->items[i].speed) < STANDING)
            paint_to_standing(self, &self->objects->items[i]);
    return CMB_OK;
}

static void destroy(void *state)
{
    cmb_grid_free(&((lane_evidence *)state)->evidence->grid);
}

CMB_PLUGIN(
    lane_evidence, "behavior.lanes",
    "Evidence for road wherever a lane has been, and out to the vehicles that stand along one, for "
    "fusion.road.",
    CMB_PARAMS(CMB_REAL(lane_evidence, trust, 0.8, 0, 1, "", "that a certain lane is road"),
               CMB_REAL(lane_evidence, margin, 0, 0, 5, "m",
                        "beside a lane; lanes that are made from the road would grow by it"),
               CMB_REAL(lane_evidence, parking, 12, 0, 30, "m",
                        "from a lane, within which a vehicle that stands along it is on the road"),
               CMB_REAL(lane_evidence, row, 10, 0, 50, "m", "of road before and behind such a vehicle"),
               CMB_REAL(lane_evidence, resolution, 0.5, 0.05, 5, "m", "a cell's side")),
    CMB_INPUTS(CMB_PORT(lane_evidence, lanes, cmb_lanes), CMB_OPTIONAL(lane_evidence, objects, cmb_objects)),
    CMB_OUTPUTS(CMB_PORT(lane_evidence, evidence, cmb_road_evidence)), .start = start, .step = step,
    .destroy = destroy);

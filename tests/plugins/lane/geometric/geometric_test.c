#include "tests/support/test.h"

#include <camber/harness.h>
#include <camber/lanes.h>
#include <camber/msg/road.h>

/* Straight through the origin, or a ring around it; perhaps with a second road across. */
typedef struct {
    double width, angle, radius;
    bool crossed;
} ideal_road;

static double offset_of(ideal_road road, cmb_point point)
{
    return road.radius > 0 ? cmb_norm(point) - road.radius : cmb_cross(cmb_direction(road.angle), point);
}

static cmb_road draw(ideal_road road)
{
    cmb_road drawn;
    cmb_grid_init(&drawn.grid, 0.5, 1, (float[]){0});
    int64_t half = (int64_t)(2 * (road.radius > 0 ? road.radius + road.width : 70));
    for (int64_t y = -half; y < half; y++)
        for (int64_t x = -half; x < half; x++) {
            cmb_point point = cmb_cell_centre(x, y, 0.5);
            double along = cmb_dot(cmb_direction(road.angle), point);
            if (fabs(offset_of(road, point)) < road.width / 2 ||
                (road.crossed && fabs(along) < road.width / 2))
                cmb_grid_touch(&drawn.grid, cmb_tile_of(x), cmb_tile_of(y))->cells[cmb_place_in_tile(x, y)] =
                    1;
        }
    return drawn;
}

/* With a vehicle, if any, that drives 100 m from where it is. */
static cmb_harness *survey(ideal_road road, const char *keep, cmb_object *vehicle)
{
    cmb_road drawn = draw(road);
    cmb_objects objects = {0, vehicle, vehicle != NULL};
    cmb_harness *harness = cmb_harness_open(&camber_plugin);
    cmb_harness_set(harness, "keep", keep);
    cmb_harness_input(harness, "road", NULL, &drawn);
    cmb_harness_input(harness, "objects", NULL, &objects);
    EXPECT(cmb_harness_step(harness, 0) == CMB_OK);
    for (int step = 1; vehicle && step <= 20; step++) {
        vehicle->pose = cmb_pose_along_arc(vehicle->pose, 0, 5);
        cmb_harness_step(harness, step * 5 / vehicle->speed);
    }
    cmb_harness_finish(harness);
    cmb_grid_free(&drawn.grid);
    return harness;
}

static const cmb_grid *layout_of(const cmb_harness *harness)
{
    return &((const cmb_road_layout *)cmb_harness_output(harness, "layout"))->grid;
}

/* The mean absolute errors over the patches, away from a straight road's ends. */
static void expect_measured(ideal_road road, double worst[2])
{
    cmb_harness *harness = survey(road, "right", NULL);
    const cmb_grid *layout = layout_of(harness);
    double widths = 0, angles = 0, positions = 0, count = 0;
    for (const cmb_tile *tile = layout->tiles; tile < layout->tiles + layout->tile_count; tile++)
        for (size_t place = 0; place < CMB_TILE_CELLS; place++) {
            cmb_point point = cmb_tile_point(tile->column, tile->row, place, 1);
            if (tile->cells[place] == 0 || (road.radius == 0 && cmb_norm(point) > 50))
                continue;
            double orientation = cmb_tile_layer(tile, CMB_ROAD_ORIENTATION)[place];
            double wanted = road.radius > 0 ? atan2(point.y, point.x) - CMB_PI / 2 : road.angle;
            double position =
                0.5 + copysign(1, cos(orientation - wanted)) * offset_of(road, point) / road.width;
            widths += fabs(tile->cells[place] - road.width);
            angles += fabs(remainder(orientation - wanted, CMB_PI)) / CMB_DEGREE;
            positions += fabs(cmb_tile_layer(tile, CMB_ROAD_POSITION)[place] - position) * road.width;
            count++;
            EXPECT(cmb_tile_layer(tile, CMB_ROAD_JUNCTION)[place] == 0);
        }
    EXPECT(count > 0.9 * road.width * (road.radius > 0 ? 2 * CMB_PI * road.radius : 100));
    EXPECT_NEAR(positions / count, 0, 0.25);
    worst[0] = fmax(worst[0], widths / count);
    worst[1] = fmax(worst[1], angles / count);
    cmb_harness_close(harness);
}

TEST(the_ideal_roads_of_tables_6_1_and_6_2_are_measured_closely)
{
    const double angles[] = {18, 22.5, 30, 36, 0, 90};
    double worst[2] = {0};
    for (int width = 4; width <= 12; width += 2) {
        for (size_t i = 0; i < CMB_COUNT(angles); i++)
            expect_measured((ideal_road){width, .angle = angles[i] * CMB_DEGREE}, worst);
        for (int radius = 40; radius <= 80; radius += 10)
            expect_measured((ideal_road){width, .radius = radius}, worst);
    }
    printf("# at worst %.3f m in width and %.2f degrees in orientation\n", worst[0], worst[1]);
    fflush(stdout);
    EXPECT_NEAR(worst[0], 0, 0.25);
    EXPECT_NEAR(worst[1], 0, 2);
}

/* How far the lane at a place runs along x: 1 or -1. */
static double direction_at(const cmb_harness *harness, double y)
{
    cmb_lane_foot foot;
    const cmb_lanes *lanes = cmb_harness_output(harness, "lanes");
    return (cmb_lanes_locate(lanes, (cmb_pose){10, y, 0}, 0.3, &foot) >= 0) -
           (cmb_lanes_locate(lanes, (cmb_pose){10, y, CMB_PI}, 0.3, &foot) >= 0);
}

TEST(lanes_keep_to_their_side_until_traffic_says_otherwise)
{
    cmb_object wrong_way = {.pose = {-50, 1.75, 0}, .speed = 10};
    const struct {
        const char *keep;
        cmb_object *vehicle;
        double directions[4];
    } cases[] = {{"right", NULL, {1, 1, -1, -1}},
                 {"left", NULL, {-1, -1, 1, 1}},
                 {"right", &wrong_way, {1, 1, 1, -1}}};
    for (size_t i = 0; i < CMB_COUNT(cases); i++) {
        cmb_harness *harness = survey((ideal_road){.width = 14}, cases[i].keep, cases[i].vehicle);
        EXPECT(((const cmb_lanes *)cmb_harness_output(harness, "lanes"))->count == 4);
        for (int lane = 0; lane < 4; lane++)
            EXPECT_NEAR(direction_at(harness, 3.5 * lane - 5.25), cases[i].directions[lane], 0);
        cmb_harness_close(harness);
    }
}

TEST(a_crossing_is_a_junction_with_three_ways_on_from_each_arm)
{
    cmb_harness *harness = survey((ideal_road){8, .angle = 0.2, .crossed = true}, "right", NULL);
    cmb_grid_reader junctions = cmb_grid_read(layout_of(harness), CMB_ROAD_JUNCTION),
                    segments = cmb_grid_read(layout_of(harness), CMB_ROAD_SEGMENT);
    EXPECT(cmb_read_point(&junctions, cmb_xy(0, 0)) == 1 && cmb_read_point(&junctions, cmb_xy(20, 4)) == 0);
    EXPECT(cmb_read_point(&segments, cmb_xy(20, 4)) == cmb_read_point(&segments, cmb_xy(40, 8)));
    EXPECT(cmb_read_point(&segments, cmb_xy(20, 4)) != cmb_read_point(&segments, cmb_xy(-20, -4)));
    const cmb_lanes *lanes = cmb_harness_output(harness, "lanes");
    int inside = 0, entering = 0;
    for (size_t i = 0; i < lanes->count; i++) {
        inside += lanes->items[i].junction;
        entering += lanes->items[i].successor_count == 3;
    }
    EXPECT_NEAR((double)lanes->count, 8 + 12, 0);
    EXPECT(inside == 12 && entering == 4);
    cmb_harness_close(harness);
}

TEST(a_ring_leads_back_into_itself)
{
    cmb_harness *harness = survey((ideal_road){4, .radius = 30}, "right", NULL);
    const cmb_lanes *lanes = cmb_harness_output(harness, "lanes");
    EXPECT(lanes->count == 2 && lanes->items[0].successor_count == 1 && lanes->items[1].successors[0] == 0);
    cmb_harness_close(harness);
}

#include "plugins/behavior/walkways/ways.h"
#include "tests/support/test.h"

#include <camber/memory.h>

static const cmb_point TARGET = {2.05, 2.05};

/* A square of 10 m in which a metre costs 1 in the west half, and `east` in the other. */
static float *marched(raster *cells, float east)
{
    *cells = raster_over((cmb_bounds){{0, 0}, {10, 10}}, 0.1, 1e6);
    float *costs = CMB_NEW(float, cells->count), *remaining = CMB_NEW(float, cells->count);
    for (size_t cell = 0; cell < cells->count; cell++) {
        cmb_point at = raster_centre(cells, cell);
        costs[cell] = fmax(fabs(at.x - 5), fabs(at.y - 5)) > 5 ? INFINITY : at.x < 5 ? 1 : east;
        remaining[cell] = cell == raster_cell(cells, TARGET) ? 0 : INFINITY;
    }
    front open = {0};
    march(cells, costs, remaining, &open);
    free(open.cells);
    free(costs);
    return remaining;
}

TEST(on_even_ground_the_way_is_the_straight_line)
{
    raster cells;
    float *remaining = marched(&cells, 1), *walked = CMB_NEW(float, cells.count);
    cmb_point start = {9.05, 5.05};
    EXPECT_NEAR(remaining[raster_cell(&cells, start)], hypot(7, 3), 0.12);
    way_trace(&cells, remaining, raster_cell(&cells, start), walked);
    double length = 0;
    for (size_t cell = 0; cell < cells.count; cell++) {
        length += walked[cell];
        EXPECT(walked[cell] == 0 || cmb_segment_distance(start, TARGET, raster_centre(&cells, cell)) < 0.2);
    }
    EXPECT_NEAR(length, hypot(7, 3), 0.12);
    free(walked);
    free(remaining);
}

TEST(between_two_grounds_the_way_bends_by_snells_law)
{
    raster cells;
    float *remaining = marched(&cells, 2);
    double least = INFINITY;
    for (int i = 0; i < 1000; i++)
        least = fmin(least, cmb_distance(TARGET, cmb_xy(5, i / 100.0)) +
                                2 * cmb_distance(cmb_xy(5, i / 100.0), cmb_xy(9.05, 9.05)));
    EXPECT_NEAR(remaining[raster_cell(&cells, cmb_xy(9.05, 9.05))], least, 0.2);
    EXPECT_NEAR(way_ahead(&cells, remaining, cmb_xy(4.8, 7)).y /
                    way_ahead(&cells, remaining, cmb_xy(5.2, 7)).y,
                2, 0.1);
    free(remaining);
}

TEST(the_potentials_do_not_depend_on_the_resolution)
{
    cmb_point area[] = {{0, 0}, {40, 0}, {40, 20}, {0, 20}}, road[] = {{-9, 5}, {49, 5}, {49, 15}, {-9, 15}};
    cmb_point crosswalk[] = {{28, 5}, {32, 5}, {32, 15}, {28, 15}}, door = {2, 1};
    cmb_street street = {.area = {area, 4},
                         .roads = &(cmb_polygon){road, 4},
                         .road_count = 1,
                         .crosswalks = &(cmb_polygon){crosswalk, 4},
                         .crosswalk_count = 1,
                         .destinations = &door,
                         .destination_count = 1};
    for (int fineness = 2; fineness <= 8; fineness *= 4) {
        potentials field;
        potentials_of_street(&field, &street, raster_over(cmb_bounds_of(area, 4), 1.0 / fineness, 1e6));
        EXPECT_NEAR(field.fixed[raster_cell(&field.cells, cmb_xy(15, 10))], 0.08 * 10 + 0.2 / (2 * 5), 0.01);
        EXPECT_NEAR(field.fixed[raster_cell(&field.cells, cmb_xy(30, 10))], 0, 1e-6);
        EXPECT_NEAR(field.fixed[raster_cell(&field.cells, door)], 0.2 / (2 * 4) - 0.1, 0.005);
        potentials_free(&field);
    }
}

TEST(a_vehicle_repels_by_yukawas_potential_and_further_ahead_the_faster_it_is)
{
    raster cells = raster_over((cmb_bounds){{-10, -5}, {10, 5}}, 1, 1e6);
    float *layer = CMB_NEW(float, cells.count);
    potential_of_vehicle(&cells, &(cmb_object){.pose = {0.5, 0.5, 0}, .speed = 4, .length = 4, .width = 2},
                         layer);
    EXPECT_NEAR(layer[raster_cell(&cells, cmb_xy(0.5, 3.5))], 0.3 * exp(-2) / 2, 1e-7);
    EXPECT_NEAR(layer[raster_cell(&cells, cmb_xy(6.5, 0.5))], 1, 0);
    EXPECT_NEAR(layer[raster_cell(&cells, cmb_xy(-4.5, 0.5))], 0.3 * exp(-3) / 3, 1e-7);
    free(layer);
}

#include "tests/support/test.h"

#include <camber/grid.h>
#include <camber/harness.h>
#include <camber/memory.h>
#include <camber/msg/objects.h>
#include <camber/msg/road.h>

enum { SIDE = 20 };

static cmb_road_evidence evidence_of(double resolution, float traversed, float expected)
{
    cmb_road_evidence evidence;
    cmb_polygon square = {(cmb_point[]){{0, -20}, {40, -20}, {40, 20}, {0, 20}}, 4};
    cmb_grid_init(&evidence.grid, resolution, CMB_EVIDENCE_LAYERS, (float[]){0, 0});
    cmb_grid_fill(&evidence.grid, CMB_TRAVERSED, square, traversed);
    cmb_grid_fill(&evidence.grid, CMB_EXPECTED, square, expected);
    return evidence;
}

static cmb_road_view view_of(cmb_view_cell *cells, cmb_view_cell all)
{
    for (size_t i = 0; i < (size_t)SIDE * SIDE; i++)
        cells[i] = all;
    return (cmb_road_view){{0, 0, 0}, {5, -10}, 1, SIDE, SIDE, cells, (size_t)SIDE * SIDE};
}

static double road_at(const cmb_harness *harness, double x, double y)
{
    cmb_grid_reader reader = cmb_grid_read(cmb_harness_output(harness, "road"), 0);
    return cmb_read_point(&reader, cmb_xy(x, y));
}

TEST(with_no_input_all_is_the_prior)
{
    cmb_harness *harness = cmb_harness_open(&camber_plugin);
    cmb_harness_set(harness, "prior", "0.3");
    EXPECT(cmb_harness_step(harness, 0) == CMB_OK);
    EXPECT_NEAR(road_at(harness, 1, 2), 0.3, 1e-6);
    cmb_harness_close(harness);
}

TEST(two_detectors_and_two_sources_give_equation_3_5)
{
    cmb_view_cell cells[2][SIDE * SIDE];
    cmb_road_view views[] = {view_of(cells[0], (cmb_view_cell){0.9F, 0.8F, 0.5F}),
                             view_of(cells[1], (cmb_view_cell){0.2F, 0.4F, 0.75F})};
    cmb_road_evidence sources[] = {evidence_of(0.5, 0.3F, 0.6F), evidence_of(2, 0.5F, 0.2F)};
    cmb_harness *harness = cmb_harness_open(&camber_plugin);
    cmb_harness_set(harness, "avoidance", "0.7");
    for (size_t i = 0; i < 2; i++) {
        cmb_harness_input(harness, "views", NULL, &views[i]);
        cmb_harness_input(harness, "evidence", NULL, &sources[i]);
    }
    EXPECT(cmb_harness_step(harness, 0) == CMB_OK);
    double traversed = 1 - 0.7 * 0.5, indirect = traversed + 0.5 * pow(1 - 0.6, 0.7) * (1 - traversed);
    double reliability = (0.8 * 0.5 + 0.4 * 0.75) / (0.8 + 0.4), detected = 0.8 * reliability;
    double confidence = (0.9 * 0.8 * 0.5 + 0.2 * 0.4 * 0.75) / (0.8 * 0.5 + 0.4 * 0.75);
    EXPECT_NEAR(road_at(harness, 15, 3), confidence * detected + indirect * (1 - detected), 1e-4);
    EXPECT_NEAR(road_at(harness, 35, 3), indirect, 1e-4);
    EXPECT_NEAR(road_at(harness, -5, 3), 0.5, 1e-6);
    cmb_harness_close(harness);
    cmb_grid_free(&sources[0].grid);
    cmb_grid_free(&sources[1].grid);
}

TEST(what_an_obstacle_hides_stays_unknown)
{
    cmb_view_cell cells[SIDE * SIDE];
    cmb_road_view view = view_of(cells, (cmb_view_cell){0, 1, 1});
    cmb_obstacle wall = {CMB_BUILDING, {(cmb_point[]){{10, 0}, {10, 5}}, 2}};
    cmb_obstacles obstacles = {&wall, 1};
    cmb_harness *harness = cmb_harness_open(&camber_plugin);
    cmb_harness_input(harness, "views", NULL, &view);
    cmb_harness_input(harness, "obstacles", NULL, &obstacles);
    EXPECT(cmb_harness_step(harness, 0) == CMB_OK);
    EXPECT(road_at(harness, 20, 5) == 0.5 && road_at(harness, 20, -5) == 0 && road_at(harness, 8, 2) == 0);
    cmb_harness_close(harness);
}

#include "plugins/score/road/measures.h"
#include "tests/support/test.h"

static cmb_grid strip_of(double south, double north)
{
    cmb_grid grid;
    cmb_grid_init(&grid, 1, 1, (float[]){0});
    cmb_grid_fill(&grid, 0, (cmb_polygon){(cmb_point[]){{0, south}, {50, south}, {50, north}, {0, north}}, 4},
                  1);
    return grid;
}

TEST(a_shifted_strip_has_the_scores_of_the_closed_forms)
{
    cmb_grid truth = strip_of(0, 10), estimate = strip_of(2, 14), region = strip_of(-20, 30);
    comparison grids = {&estimate, &truth, &region};
    tally counted = {0};
    tally_region(&counted, grids);
    agreement found = agreement_at(&counted, level_of(0.65));
    EXPECT_NEAR(found.precision, 100 * 8 / 12.0, 1e-9);
    EXPECT_NEAR(found.recall, 80, 1e-9);
    EXPECT_NEAR(found.f1, 100 * 16 / 22.0, 1e-9);
    EXPECT_NEAR(found.iou, 100 * 8 / 14.0, 1e-9);
    /* For each class, two of the four boundary rows lie in the other's region, and two are 2 and 4 cells off.
     */
    EXPECT_NEAR(boundary_jaccard(grids, 128, 5), 100 * (2 + (1 - 4 / 25.0) + (1 - 16 / 25.0)) / 4, 1e-9);
    EXPECT_NEAR(boundary_jaccard((comparison){&truth, &truth, &region}, 128, 5), 100, 1e-9);

    tally disc = {0};
    tally_disc(&disc, grids, cmb_xy(25, 0), 20);
    uint64_t cells =
        disc.cells[0][0] + disc.cells[0][LEVELS - 1] + disc.cells[1][0] + disc.cells[1][LEVELS - 1];
    EXPECT_NEAR((double)cells, CMB_PI * 400, 10);
    cmb_grid_free(&truth);
    cmb_grid_free(&estimate);
    cmb_grid_free(&region);
}

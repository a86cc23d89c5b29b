#include "tests/support/test.h"

#include <camber/benchmark_view.h>
#include <camber/cue_lines.h>

static const cmb_camera LEVEL = {700, 700, 600, 180, 0.5, {0, 0, 1, 1, -1, 0, 0, 0, 0, -1, 0, 1.5}};

TEST(the_ground_projects_as_a_pinhole_does)
{
    cmb_ground ground = cmb_ground_of(&LEVEL, 1200, 370);
    cmb_point pixel = cmb_ground_to_image(&ground, cmb_xy(10, 2)), back;
    EXPECT_NEAR(pixel.x, 600 - 700 * 2 / 10.0, 1e-9);
    EXPECT_NEAR(pixel.y, 180 + 700 * 1.5 / 10, 1e-9);
    cmb_ground_tilt(&ground, (double[]){0.03, -1, 0.02});
    EXPECT(cmb_image_to_ground(&ground, cmb_ground_to_image(&ground, cmb_xy(25, -4)), &back));
    EXPECT_NEAR(cmb_distance(back, cmb_xy(25, -4)), 0, 1e-9);
    EXPECT(!cmb_image_to_ground(&ground, cmb_xy(600, 100), &back));
}

TEST(lines_come_out_in_the_world_as_solid_or_dashed)
{
    float layer[CMB_CUE_CELLS] = {0};
    for (int row = 0; row < 90; row++) {
        layer[row * CMB_CUE_COLUMNS + 55] = 1;
        layer[row * CMB_CUE_COLUMNS + 72] = row % 22 < 8;
    }
    cmb_ground ground = cmb_ground_of(&LEVEL, 1200, 370);
    cmb_markings lines = {0};
    cmb_cue_lines(&lines, layer, &(cmb_line_search){0.5, 4, 10, CMB_SOLID_LINE}, &ground,
                  (cmb_pose){100, 0, CMB_PI / 2});
    EXPECT(lines.count == 2 && lines.items[0].kind == CMB_SOLID_LINE &&
           lines.items[1].kind == CMB_DASHED_LINE);
    EXPECT_NEAR(lines.items[0].points[0].x, 100 - 1.7, 1e-5);
    EXPECT_NEAR(lines.items[0].points[0].y, 1 + 11, 1e-5);
    EXPECT_NEAR(lines.items[1].points[0].x, 100 + 1.7, 1e-5);
    cmb_cue_lines_free(&lines);
}

TEST(max_f_takes_the_best_threshold)
{
    cmb_road_tally tally = {0};
    tally.counts[1][200] = 6;
    tally.counts[0][150] = 1;
    tally.counts[1][100] = 2;
    tally.counts[0][50] = 20;
    EXPECT_NEAR(cmb_max_f(&tally), 100 * 2 * 8.0 / (8 + 9), 1e-9);
}

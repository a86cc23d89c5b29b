#include "tests/support/test.h"

#include <camber/grid.h>
#include <camber/random.h>
#include <camber/sight.h>
#include <stdlib.h>

TEST(a_cursor_meets_each_changed_tile_once)
{
    enum { SIDE = 12 };
    cmb_grid grid;
    cmb_grid_cursor cursor = {0};
    cmb_random random = {7};
    cmb_grid_init(&grid, 0.5, 1, (float[]){0});
    for (int round = 0; round < 50; round++) {
        int touched[SIDE][SIDE] = {{0}};
        for (int i = 0; i < round; i++) {
            int32_t column = (int32_t)cmb_random_below(&random, SIDE),
                    row = (int32_t)cmb_random_below(&random, SIDE);
            cmb_grid_touch(&grid, column - SIDE / 2, row - SIDE / 2);
            touched[column][row] = 1;
        }
        for (const cmb_tile *tile; (tile = cmb_grid_next_change(&grid, &cursor));)
            touched[tile->column + SIDE / 2][tile->row + SIDE / 2]--;
        for (int i = 0; i < SIDE * SIDE; i++)
            EXPECT(touched[i / SIDE][i % SIDE] == 0);
    }
    cmb_grid_free(&grid);
}

TEST(a_fill_sets_the_cells_whose_centres_are_inside)
{
    cmb_point corners[] = {{-20.2, -9.1}, {17.3, -4}, {0.1, 0.3}, {12, 21.7}, {-15, 8}};
    cmb_polygon concave = {corners, CMB_COUNT(corners)};
    cmb_grid grid;
    cmb_grid_init(&grid, 0.5, 1, (float[]){0.25F});
    cmb_grid_fill(&grid, 0, concave, 1);
    cmb_grid_reader reader = cmb_grid_read(&grid, 0);
    for (int64_t y = -70; y < 70; y++)
        for (int64_t x = -70; x < 70; x++)
            EXPECT(cmb_read_cell(&reader, x, y) ==
                   (cmb_polygon_contains(concave, cmb_cell_centre(x, y, 0.5)) ? 1 : 0.25F));
    cmb_grid_free(&grid);
}

TEST(sight_agrees_with_exact_rays_but_at_the_edges_of_shadows)
{
    cmb_random random = {3};
    cmb_point eye = {100, -50}, corners[4];
    int disagreements = 0, hidden = 0;
    for (int scene = 0; scene < 20; scene++) {
        cmb_sight sight;
        cmb_sight_clear(&sight, eye, 60);
        cmb_point centre = cmb_add(eye, cmb_scale(cmb_direction(scene * CMB_PI / 10), 15));
        cmb_box_corners((cmb_pose){centre.x, centre.y, scene}, 4, 4, 5, corners);
        cmb_sight_block(&sight, (cmb_polygon){corners, 4});
        for (int i = 0; i < 500; i++) {
            cmb_point direction = cmb_direction(cmb_random_uniform(&random, -CMB_PI, CMB_PI));
            double range = cmb_random_uniform(&random, 1, 60);
            bool visible = range < cmb_ray_distance(eye, direction, (cmb_polygon){corners, 4});
            disagreements += visible != cmb_sight_reaches(&sight, cmb_add(eye, cmb_scale(direction, range)));
            hidden += !visible;
        }
    }
    EXPECT(hidden > 400 && disagreements < 15);
}

TEST(a_window_reads_as_its_grid_does_and_as_the_background_outside)
{
    cmb_grid grid;
    cmb_window window = {0};
    cmb_random random = {5};
    cmb_point centre = {-31, 17}, corners[4];
    cmb_grid_init(&grid, 0.5, 1, (float[]){0.25F});
    cmb_box_corners((cmb_pose){centre.x, centre.y, 0.7}, 60, 60, 9, corners);
    cmb_grid_fill(&grid, 0, (cmb_polygon){corners, 4}, 1);
    cmb_window_copy(&window, &grid, 0, centre, 20, 0.5);
    cmb_grid_reader reader = cmb_grid_read(&grid, 0);
    for (int i = 0; i < 2000; i++) {
        double x = cmb_random_uniform(&random, -20, 20), y = cmb_random_uniform(&random, -20, 20);
        cmb_point point = cmb_add(centre, cmb_xy(x, y));
        EXPECT(cmb_window_at(&window, point) == cmb_read_point(&reader, point));
    }
    cmb_point beyond = cmb_add(centre, cmb_scale(cmb_direction(0.7), 40));
    EXPECT(cmb_read_point(&reader, beyond) == 1 && cmb_window_at(&window, beyond) == 0.25F);
    free(window.cells);
    cmb_grid_free(&grid);
}

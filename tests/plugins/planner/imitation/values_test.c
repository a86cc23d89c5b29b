#include "plugins/planner/imitation/values.h"
#include "tests/support/test.h"

#include <camber/random.h>

enum { SIDE = 42 };
static float costs[SIDE * SIDE * CMB_MOVES], values[SIDE * SIDE];

static lattice priced(int side, double low, double high)
{
    cmb_random random = {5};
    for (size_t i = 0; i < CMB_COUNT(costs); i++)
        costs[i] = (float)cmb_random_uniform(&random, low, high);
    return (lattice){{0, 0}, 1, side, side, costs, values};
}

/* The sum of exp(-cost) over every path of at most so many moves. */
static double all_paths(int side, int cell, int goal, int moves)
{
    int column = cell % side, row = cell / side;
    if (cell == goal || !moves || column < 1 || row < 1 || column > side - 2 || row > side - 2)
        return cell == goal;
    double sum = 0;
    for (int move = 0; move < CMB_MOVES; move++)
        sum += exp(-CHEAPEST_MOVE * hypot(MOVES[move][0], MOVES[move][1]) * costs[cell * CMB_MOVES + move]) *
               all_paths(side, cell + MOVES[move][1] * side + MOVES[move][0], goal, moves - 1);
    return sum;
}

TEST(a_value_is_the_softmin_over_all_paths)
{
    lattice grid = priced(6, 1.2, 2.5);
    iterate_values(&grid, cmb_xy(4.5, 3.5));
    for (int row = 1; row < 5; row++)
        EXPECT_NEAR(values[row * 6 + 1], -log(all_paths(6, row * 6 + 1, 3 * 6 + 4, 8)), 0.02);
}

TEST(on_even_ground_the_way_is_straight_at_any_bearing)
{
    for (int rise = 0; rise <= 30; rise += 6) {
        lattice grid = priced(SIDE, 1.5, 1.5);
        cmb_point start = {5.5, 5.5}, goal = {36.5, 5.5 + rise};
        cmb_curve line = {0};
        iterate_values(&grid, goal);
        EXPECT(follow_values(&grid, start, goal, &line));
        for (size_t i = 0; i < line.count; i++)
            EXPECT_NEAR(cmb_segment_distance(start, goal, line.points[i]), 0, 0.6);
        cmb_curve_free(&line);
    }
}

TEST(a_wall_squarely_ahead_is_passed_on_one_side_and_a_whole_one_is_not)
{
    for (int half = 8; half <= 20; half += 12) {
        lattice grid = priced(SIDE - 1, 1, 1);
        for (int i = 0; i < (2 * half + 1) * CMB_MOVES; i++)
            costs[((20 - half + i / CMB_MOVES) * grid.columns + 20) * CMB_MOVES + i % CMB_MOVES] = INFINITY;
        cmb_curve line = {0};
        iterate_values(&grid, cmb_xy(35.5, 20.5));
        EXPECT(follow_values(&grid, cmb_xy(5.5, 20.5), cmb_xy(35.5, 20.5), &line) == (half == 8));
        for (size_t i = 0; i < line.count; i++)
            EXPECT(fabs(line.points[i].x - 20.5) > 0.5 || fabs(line.points[i].y - 20.5) > half);
        cmb_curve_free(&line);
    }
}

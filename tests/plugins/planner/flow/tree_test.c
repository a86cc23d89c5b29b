#include "plugins/planner/flow/tree.h"
#include "tests/support/test.h"

#include <camber/random.h>
#include <stdlib.h>

static double two_grounds(void *context, cmb_point place, cmb_point direction)
{
    (void)context, (void)direction;
    return place.x < 5 ? 1 : 2;
}

static tree grown(knot root, double max_curvature)
{
    tree search = {.reach = 3, .resolution = 0.1, .max_curvature = max_curvature, .metre_cost = two_grounds};
    cmb_random random = {2};
    tree_plant(&search, root);
    for (int i = 0; i < 4000; i++) {
        cmb_point place = {cmb_random_uniform(&random, 0, 10), 0};
        place.y = cmb_random_uniform(&random, 0, 10);
        tree_grow(&search, (knot){place, cmb_direction(cmb_random_uniform(&random, -0.5, 1.6))});
    }
    return search;
}

TEST(across_two_grounds_the_way_bends_as_light_does)
{
    double least = INFINITY, cost;
    for (int i = 0; i <= 1000; i++)
        least = fmin(least, hypot(5, i / 100.0) + 2 * hypot(5, 10 - i / 100.0));
    tree search = grown((knot){0}, 5);
    EXPECT(tree_way_to(&search, cmb_xy(10, 10), &cost) >= 0);
    EXPECT(cost > least * 0.99 && cost < least * 1.025); /* the straight line costs 1.05 of it */
    free(search.nodes);
}

TEST(a_vehicles_way_starts_ahead_and_keeps_to_its_curvature)
{
    tree search = grown((knot){.heading = {1, 0}}, 0.4);
    cmb_curve line = {0};
    double cost;
    int last = tree_way_to(&search, cmb_xy(6, 9), &cost);
    EXPECT(last >= 0);
    tree_trace(&search, last, cmb_xy(6, 9), &line);
    double heading = 0;
    for (size_t i = 1; i < line.count; i++) {
        double next = cmb_bearing(line.points[i - 1], line.points[i]);
        EXPECT_NEAR(next, heading, 0.4 * 0.11);
        heading = next;
    }
    cmb_curve_free(&line);
    free(search.nodes);
}

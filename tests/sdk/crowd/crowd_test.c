#include "tests/support/test.h"

#include <camber/crowd.h>
#include <camber/random.h>

static cmb_point random_point(cmb_random *random, double extent)
{
    double x = cmb_random_uniform(random, -extent, extent);
    return cmb_xy(x, cmb_random_uniform(random, -extent, extent));
}

TEST(one_who_is_in_nobodys_way_keeps_the_preferred_velocity)
{
    cmb_walker walker = {{0, 0}, {1, 0}, 0.25}, others[] = {{{2, 3}, {-1, 0}, 0.25}, {{0, 0}, {0, 1}, 0.25}};
    EXPECT_NEAR(cmb_distance(cmb_avoiding_velocity(walker, cmb_xy(1.2, 0), others, 2, 3), cmb_xy(1.2, 0)), 0,
                0);
}

/* They would close 2 m in the horizon, and may close 1.5 m: each gives up half of the 0.25 m/s. */
TEST(before_one_who_stands_a_walker_does_half_of_the_slowing)
{
    cmb_walker walker = {{0, 0}, {1, 0}, 0.25}, other = {{2, 0}, {0, 0}, 0.25};
    cmb_point velocity = cmb_avoiding_velocity(walker, walker.velocity, &other, 1, 1.6);
    EXPECT_NEAR(velocity.x, 1 - (1 - 1.5 / 1.6) / 2, 1e-12);
    EXPECT_NEAR(velocity.y, 0, 1e-12);
}

TEST(two_who_both_avoid_never_touch_within_the_horizon_and_just_graze_if_they_had_to_turn)
{
    cmb_random random = {1};
    int turned = 0;
    for (int trial = 0; trial < 2000; trial++) {
        cmb_walker a = {{0, 0}, random_point(&random, 1.5), 0.3};
        cmb_walker b = {random_point(&random, 3), {0, 0}, 0.2};
        b.velocity = random_point(&random, 1.5);
        if (cmb_norm(b.place) <= 0.5)
            continue;
        cmb_point own = cmb_avoiding_velocity(a, a.velocity, &b, 1, 2);
        cmb_point closing = cmb_sub(own, cmb_avoiding_velocity(b, b.velocity, &a, 1, 2));
        double nearest = cmb_segment_distance(a.place, cmb_scale(closing, 2), b.place);
        EXPECT(nearest >= 0.5 - 1e-9);
        if (cmb_distance(own, a.velocity) > 0) {
            EXPECT_NEAR(nearest, 0.5, 1e-9);
            turned++;
        }
    }
    EXPECT(turned > 50);
}

TEST(the_neighbours_are_those_of_an_exhaustive_search)
{
    cmb_random random = {2};
    cmb_neighbours index = {0};
    cmb_neighbours_clear(&index, 1.5);
    for (int i = 0; i < 700; i++)
        cmb_neighbours_add(&index, random_point(&random, 15));
    for (int trial = 0; trial < 300; trial++) {
        cmb_point place = random_point(&random, 17);
        size_t found[5], count = cmb_neighbours_find(&index, place, found, 5), within = 0;
        for (size_t i = 0; i < index.count; i++)
            within += cmb_distance(index.points[i], place) <= 1.5;
        EXPECT(count == (within < 5 ? within : 5));
        for (size_t rank = 0; rank < count; rank++) {
            size_t nearer = 0;
            for (size_t i = 0; i < index.count; i++)
                nearer +=
                    cmb_distance(index.points[i], place) < cmb_distance(index.points[found[rank]], place);
            EXPECT(nearer == rank);
        }
    }
    cmb_neighbours_free(&index);
}

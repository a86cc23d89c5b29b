#include "plugins/fusion/people/particles.h"
#include "tests/support/test.h"

/* 170 px tall, so that a pixel is a centimetre. */
static cmb_image_box box_at(double x)
{
    return (cmb_image_box){.left = x - 30, .top = 100, .width = 60, .height = 170};
}

static box_filter walking_right(double error)
{
    cmb_random random = {1};
    cmb_image_box box = box_at(0);
    box_filter filter;
    filter_start(&filter, &box, (cmb_random){2});
    for (int frame = 1; frame <= 50; frame++) {
        filter_predict(&filter, NULL, 0, 0.1);
        box = box_at(10 * frame + cmb_random_normal(&random, error));
        filter_correct(&filter, &box);
    }
    return filter;
}

TEST(the_particles_find_a_steady_walk)
{
    box_filter filter = walking_right(0);
    EXPECT_NEAR(filter.mean.centre.x, 500, 0.5);
    EXPECT_NEAR(filter.mean.velocity.x, 100, 2);
    EXPECT_NEAR(filter_box(&filter).height, 170, 1e-9);
    EXPECT_NEAR(walking_right(7).mean.velocity.x, 100, 25);
}

TEST(they_slow_before_one_who_stands_in_the_way_but_not_for_one_further_back)
{
    box_filter blocked = walking_right(0), passing = blocked;
    filter_predict(&blocked, &(cmb_walker){{0.8, 0}, {0, 0}, PERSON_RADIUS}, 1, 0.5);
    filter_predict(&passing, &(cmb_walker){{0.8, 1.5}, {0, 0}, PERSON_RADIUS}, 1, 0.5);
    EXPECT(blocked.mean.velocity.x < 85);
    EXPECT_NEAR(passing.mean.velocity.x, 100, 3);
}

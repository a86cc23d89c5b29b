#include "plugins/sim/radio/channel.h"
#include "tests/support/test.h"

static const channel air = {.loss = 0.3, .burst = 5, .delay = 0.1, .range = 400, .capacity = 80};

TEST(losses_have_their_share_and_their_bursts_their_length)
{
    enum { MESSAGES = 400000 };
    const double shares[] = {0.3, 0.95}, lengths[] = {5, 19};
    for (int i = 0; i < 2; i++) {
        cmb_random random = {1};
        double losses = 0, bursts = 0;
        bool lost = false;
        for (int sent = 0; sent < MESSAGES; sent++) {
            bool before = lost;
            lost = channel_loses(&air, shares[i], before, &random);
            losses += lost;
            bursts += lost && !before;
        }
        EXPECT_NEAR(losses / MESSAGES, shares[i], 0.01);
        EXPECT_NEAR(losses / bursts, lengths[i], lengths[i] / 30);
    }
}

TEST(a_link_is_never_better_than_stated_and_worsens_with_distance_and_load)
{
    link_quality last = channel_quality(&air, 0, 0);
    EXPECT_NEAR(last.loss, 0.3, 1e-12);
    EXPECT_NEAR(last.delay, 0.1, 1e-12);
    for (int step = 1; step <= 8; step++) {
        link_quality far = channel_quality(&air, 50 * step, 0), loaded = channel_quality(&air, 0, 10 * step);
        EXPECT(far.loss > last.loss && far.delay > last.delay && loaded.loss > 0.3 && loaded.delay > 0.1);
        last = far;
    }
    EXPECT(last.loss == 1 && channel_quality(&air, 0, 80).loss == 1);
}

#include "plugins/fusion/common/assignment.h"
#include "tests/support/test.h"

#include <camber/geometry.h>
#include <camber/harness.h>
#include <camber/msg/detections.h>
#include <camber/random.h>

static double least_cost(const assignment *pairs, size_t row, unsigned taken)
{
    if (row == pairs->rows)
        return 0;
    double least = least_cost(pairs, row + 1, taken);
    for (size_t column = 0; column < pairs->columns; column++)
        if (!(taken >> column & 1))
            least = fmin(least, pairs->costs[row * pairs->columns + column] +
                                    least_cost(pairs, row + 1, taken | 1U << column));
    return least;
}

TEST(the_assignment_costs_what_exhaustive_search_finds)
{
    cmb_random random = {1};
    assignment pairs = {0};
    for (int trial = 0; trial < 300; trial++) {
        assignment_resize(&pairs, cmb_random_below(&random, 7), cmb_random_below(&random, 7));
        for (size_t i = 0; i < pairs.rows * pairs.columns; i++)
            pairs.costs[i] = (float)floor(cmb_random_uniform(&random, -9, 5));
        assignment_solve(&pairs);
        double cost = 0;
        unsigned taken = 0;
        for (size_t row = 0; row < pairs.rows; row++) {
            size_t column = pairs.column_of[row];
            if (column == UNASSIGNED)
                continue;
            EXPECT(!(taken >> column & 1));
            taken |= 1U << column;
            cost += pairs.costs[row * pairs.columns + column];
        }
        EXPECT_NEAR(cost, least_cost(&pairs, 0, 0), 1e-9);
    }
    assignment_free(&pairs);
}

typedef struct {
    cmb_harness *harness;
    cmb_detection items[1000];
    cmb_detections boxes;
} bench;

static void open_bench(bench *self, bool scored)
{
    self->harness = cmb_harness_open(&camber_plugin);
    self->boxes = (cmb_detections){.items = self->items, .scored = scored};
    cmb_harness_input(self->harness, "boxes", NULL, &self->boxes);
}

static void add_car(bench *self, double x, double y, double score)
{
    self->items[self->boxes.count++] = (cmb_detection){CMB_CAR, {x, y, 0}, 4, 1.8, .score = score};
}

static const cmb_objects *next_frame(bench *self)
{
    EXPECT(cmb_harness_step(self->harness, self->boxes.time) == CMB_OK);
    self->boxes.time += 0.1;
    self->boxes.count = 0;
    return cmb_harness_output(self->harness, "objects");
}

TEST(a_parked_car_has_no_speed_and_a_passing_one_keeps_its_id_through_a_gap)
{
    bench it;
    open_bench(&it, true);
    cmb_random random = {2};
    for (int frame = 0; frame < 60; frame++) {
        bool is_gap = frame >= 30 && frame < 34;
        if (!is_gap) {
            add_car(&it, cmb_random_normal(&random, 0.15) + (frame > 20), cmb_random_normal(&random, 0.15),
                    8);
            add_car(&it, 40 - frame + cmb_random_normal(&random, 0.1), 4, 7);
        }
        const cmb_objects *seen = next_frame(&it);
        EXPECT(seen->count == 2 && seen->items[0].id == 1 && seen->items[1].id == 2);
        EXPECT(seen->items[0].speed == 0);
        if (frame < 10)
            continue;
        EXPECT_NEAR(seen->items[1].speed, 10, 0.7);
        EXPECT_NEAR(fabs(seen->items[1].pose.yaw), CMB_PI, 0.05);
        EXPECT_NEAR(seen->items[1].pose.x, 40 - frame, 0.4);
    }
    for (int frame = 0; frame < 6; frame++)
        EXPECT(next_frame(&it)->count == (frame < 5 ? 2 : 0));
    cmb_harness_close(it.harness);
}

static size_t shown_after(int frames, double score, bool scored)
{
    bench it;
    open_bench(&it, scored);
    size_t count = 0;
    for (int frame = 0; frame < frames; frame++) {
        add_car(&it, 10, 0, score);
        add_car(&it, 10.2, 0.1, score); /* a double */
        add_car(&it, NAN, 0, score);
        count = next_frame(&it)->count;
    }
    EXPECT_CONTAINS(cmb_harness_message(it.harness), "not finite");
    cmb_harness_close(it.harness);
    return count;
}

TEST(evidence_comes_from_scores_from_probabilities_or_from_repetition)
{
    EXPECT(shown_after(1, 9, true) == 1 && shown_after(30, 2, true) == 0);
    EXPECT(shown_after(1, 0.95, true) == 1 && shown_after(30, 0.4, true) == 0);
    EXPECT(shown_after(2, 0, false) == 0 && shown_after(3, 0, false) == 1);
}

TEST(a_thousand_boxes_keep_their_ids)
{
    bench it;
    open_bench(&it, true);
    for (int frame = 0; frame < 3; frame++) {
        for (int i = 0; i < 1000; i++)
            add_car(&it, i % 40 * 6 + 0.5 * frame, floor(i / 40.0) * 3, 8);
        const cmb_objects *seen = next_frame(&it);
        EXPECT(seen->count == 1000 && seen->items[999].id == 1000);
        EXPECT_NEAR(seen->items[999].pose.x, 234 + 0.5 * frame, 0.6);
    }
    cmb_harness_close(it.harness);
}

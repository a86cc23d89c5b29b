#include "models.h"
#include "tests/support/test.h"

#include <camber/reflect.h>

static const double WIDTH = 2;

typedef struct {
    cmb_road_hypotheses road;
    inference search;
    cmb_corridor corridor;
} bench;

static void infer(bench *self, bool to_exit)
{
    self->search.aim = (cmb_corridor_aim){.to_exit = to_exit, .width = WIDTH};
    infer_corridor(&self->search, &self->road, &self->corridor);
}

static void release(bench *self)
{
    cmb_message_free(&cmb_road_hypotheses_type, &self->road);
    inference_free(&self->search);
    free(self->corridor.gates);
}

TEST(parts_are_stored_once_with_single_and_joint_probabilities)
{
    bench self = {0};
    cmb_hypotheses_begin(&self.road, (double[]){0.5, 0.3, 0.1}, 3);
    for (int32_t segment = 0; segment < 2; segment++) {
        add_lines(&self.road, (double[]){2, -1, -2}, 3, CMB_SOLID_LINE);
        add_lane(&self.road, 0, 0, 2);
        add_lane(&self.road, 1, 0, 2 - segment);
        add_lane(&self.road, 2, 0, 1);
    }
    EXPECT(self.road.strip_count == 4 && self.road.roadway_count == 4 &&
           self.road.strip_connector_count == 3);
    EXPECT_NEAR(self.road.strips[0].probability, 0.8, 1e-12);
    EXPECT_NEAR(self.road.boundaries[4].probability, 0.4, 1e-12);
    EXPECT_NEAR(self.road.roadway_connectors[1].probability, 0.3, 1e-12);
    infer(&self, false);
    EXPECT(self.corridor.count == 3 && self.corridor.gates[0].right.y == -1);
    EXPECT_NEAR(self.corridor.probability, 0.9, 1e-12);
    release(&self);
}

TEST(the_search_in_a_segment_equals_exhaustive_search)
{
    bench self = {0};
    cmb_random random = {1};
    int conflicts = 0;
    for (size_t i = 0; i < 3000; i++) {
        make_random_road(&self.road, &random, 1 + i % 9, 1, 1 + i % 6);
        infer(&self, false);
        EXPECT_NEAR(self.corridor.probability, exhaustive_search(&self.road, 0, WIDTH), 1e-9);
        conflicts += self.corridor.probability < 0.999;
    }
    EXPECT(conflicts > 1000);
    release(&self);
}

static cmb_interval lane_of(const cmb_road_hypotheses *road, size_t segment, size_t hypothesis)
{
    const cmb_strip *lane =
        &road->strips[road->roadway_strips[road->roadways[road->courses[segment * road->count + hypothesis]]
                                               .strips.first]];
    return (cmb_interval){road->boundaries[lane->right].start.y, road->boundaries[lane->left].start.y};
}

/* The first hypothesis is the truth, so precondition 3 holds. It must be drivable, and meet precondition 4.
 */
static bool meets_preconditions(const cmb_road_hypotheses *road)
{
    for (size_t segment = 0; segment < road->segment_count; segment++) {
        cmb_interval truth = lane_of(road, segment, 0), before = lane_of(road, segment ? segment - 1 : 0, 0);
        if (fmin(truth.high, before.high) - fmax(truth.low, before.low) < WIDTH)
            return false;
        for (size_t i = 0; i < road->count; i++) {
            cmb_interval other = lane_of(road, segment, i);
            /* The paper weighs those that put a side at or inside a line; here each is the rest of the sum.
             */
            double true_right = 1 - probability_within(road, segment, -9, truth.low - 1e-9);
            double true_left = 1 - probability_within(road, segment, truth.high + 1e-9, 9);
            if (other.high - truth.low < WIDTH &&
                true_right <= 1 - probability_within(road, segment, other.high + 1e-9, 9))
                return false;
            if (truth.high - other.low < WIDTH &&
                true_left <= 1 - probability_within(road, segment, -9, other.low - 1e-9))
                return false;
        }
    }
    return true;
}

TEST(under_the_preconditions_the_corridor_is_drivable_and_acceptable)
{
    bench self = {0};
    cmb_random random = {2};
    int tried = 0, widened = 0;
    for (size_t i = 0; i < 20000; i++) {
        make_random_road(&self.road, &random, 2 + i % 4, 3, 3);
        if (!meets_preconditions(&self.road) || self.road.probabilities[0] <= 0.5)
            continue;
        infer(&self, false);
        EXPECT(self.corridor.count == 4);
        for (size_t segment = 0; segment < 3; segment++) {
            cmb_interval truth = lane_of(&self.road, segment, 0);
            for (const cmb_gate *gate = &self.corridor.gates[segment];
                 gate <= &self.corridor.gates[segment + 1]; gate++)
                EXPECT(gate->left.y <= truth.high && gate->right.y >= truth.low &&
                       cmb_gate_width(*gate) >= WIDTH - 1e-9);
            cmb_section alone = search_segment(&self.search, segment);
            widened += alone.left != self.search.sections[segment].left ||
                       alone.right != self.search.sections[segment].right;
        }
        tried++;
    }
    EXPECT(tried > 500 && widened > 50);
    release(&self);
}

static void make_exit(cmb_road_hypotheses *road, int side, int32_t kind)
{
    const double offsets[2][3] = {{1.75, -1.75, -5.25}, {5.25, 1.75, -1.75}};
    const cmb_strip strips[2][2] = {{{0, 1, CMB_THRU_LANE, 0}, {1, 2, CMB_EXIT_LANE, 0}},
                                    {{0, 1, CMB_EXIT_LANE, 0}, {1, 2, CMB_THRU_LANE, 0}}};
    cmb_hypotheses_begin(road, (double[]){1}, 1);
    for (int segment = 0; segment < 8; segment++) {
        add_lines(road, offsets[side], 3, kind);
        cmb_hypotheses_add_roadway(road, 0, segment < 2 ? &strips[side][side] : strips[side],
                                   segment < 2 ? 1 : 2);
    }
}

TEST(an_exit_is_taken_on_either_side_unless_it_is_walled_off)
{
    bench self = {0};
    for (int side = 0; side < 2; side++) {
        make_exit(&self.road, side, CMB_DASHED_LINE);
        infer(&self, false);
        EXPECT_NEAR(cmb_gate_centre(self.corridor.gates[8]).y, 0, 1e-9);
        infer(&self, true);
        EXPECT_NEAR(cmb_gate_centre(self.corridor.gates[1]).y, 0, 1e-9);
        EXPECT_NEAR(cmb_gate_centre(self.corridor.gates[8]).y, side ? 3.5 : -3.5, 1e-9);
        EXPECT_NEAR(cmb_gate_width(self.corridor.gates[8]), 3.5, 1e-9);
        make_exit(&self.road, side, CMB_SOLID_LINE);
        infer(&self, true);
        EXPECT_CONTAINS(self.corridor.failure, "precondition 5");
        EXPECT_NEAR(cmb_gate_centre(self.corridor.gates[8]).y, 0, 1e-9);
    }
    release(&self);
}

TEST(traffic_keeps_to_its_own_side_of_several_lanes)
{
    bench self = {0};
    cmb_hypotheses_begin(&self.road, (double[]){1}, 1);
    add_lines(&self.road, (double[]){3, 0, -3}, 3, CMB_DASHED_LINE);
    cmb_hypotheses_add_roadway(&self.road, 0,
                               (cmb_strip[]){{0, 1, CMB_THRU_LANE, 0}, {1, 2, CMB_THRU_LANE, 0}}, 2);
    infer(&self, false);
    EXPECT(cmb_gate_centre(self.corridor.gates[0]).y == -1.5);
    self.search.aim.keep_left = true;
    infer_corridor(&self.search, &self.road, &self.corridor);
    EXPECT(cmb_gate_centre(self.corridor.gates[0]).y == 1.5);
    release(&self);
}

static void expect_failure(bench *self, const char *reason, size_t gates)
{
    infer(self, false);
    EXPECT_CONTAINS(self->corridor.failure, reason);
    ck_assert_uint_eq(self->corridor.count, gates);
}

static void begin_with_lines(bench *self, double share, const double *offsets)
{
    cmb_hypotheses_begin(&self->road, (double[]){share, 0.3}, 2);
    add_lines(&self->road, offsets, 3, CMB_SOLID_LINE);
    add_lane(&self->road, 0, 0, 1);
}

TEST(bad_models_get_a_reason_and_no_invented_corridor)
{
    bench self = {0};
    expect_failure(&self, "no road hypotheses", 0);
    begin_with_lines(&self, 0.8, (double[]){2, -2, -6});
    add_lane(&self.road, 1, 0, 1);
    expect_failure(&self, "sum to over 1", 0);
    begin_with_lines(&self, 0.7, (double[]){-2, 2, -6});
    add_lane(&self.road, 1, 0, 1);
    expect_failure(&self, "boundaries cross", 0);
    begin_with_lines(&self, 0.7, (double[]){0.9, -0.9, -6});
    add_lane(&self.road, 1, 0, 1);
    expect_failure(&self, "narrower than the vehicle", 0);
    begin_with_lines(&self, 0.7, (double[]){2, -2, -6});
    expect_failure(&self, "names a part", 0);
    cmb_hypotheses_add_roadway(&self.road, 1, &(cmb_strip){0, 1, CMB_NO_LANE, 0}, 1);
    expect_failure(&self, "precondition 1", 2);
    begin_with_lines(&self, 0.7, (double[]){2, -2, -6});
    add_lane(&self.road, 1, 1, 2);
    expect_failure(&self, "precondition 2", 2);
    EXPECT_NEAR(self.corridor.probability, 0.7, 1e-12);
    release(&self);
}

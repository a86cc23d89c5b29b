#include "plugins/planner/problp/danger.h"
#include "plugins/planner/problp/directions.h"
#include "tests/support/test.h"

#include <camber/vehicle.h>

static const cmb_vehicle CART = {"cart", 0.6, 0.2, 0.2, 0.6, 0.8, 2, 0, 1.5, 1.5, 1.5, 1.5, 4, 0, 0, 0, 0, 0};
static const cmb_ego AT_REST = {0};

static local_planner open_ground(void)
{
    return (local_planner){.ego = &AT_REST, .vehicle = &CART, .target = {10, 0}, .cruise = 1.5};
}

static mover standing_at(cmb_point place)
{
    mover it = {.probability = 1, .is_person = true, .reach = 0.25};
    for (int i = 0; i < STATES; i++)
        it.at[i] = (cmb_frame){place, {1, 0}};
    return it;
}

TEST(on_open_ground_the_directions_are_a_gaussian_about_the_target)
{
    local_planner world = open_ground();
    compass around = compass_of(0.5, 5, 0.3);
    directions drawn = directions_at(&around, &world, cmb_xy(3, 4), 0);
    cmb_random random = {1};
    double sum = 0, squares = 0;
    for (int i = 0; i < 20000; i++) {
        double angle = directions_draw(&drawn, &random);
        sum += angle;
        squares += angle * angle;
    }
    EXPECT_NEAR(sum / 20000, 0, 0.01);
    EXPECT_NEAR(sqrt(squares / 20000), 0.5, 0.02);
}

TEST(an_obstacle_cuts_a_direction_down_to_its_share_of_the_range)
{
    local_planner world = open_ground();
    mover person = standing_at(cmb_xy(3, 0));
    world.movers = &person;
    world.mover_count = 1;
    world.near = (walls){&(wall){{-1, 2}, {1, 2}, true}, 1};
    compass around = compass_of(1e3, 5, 0.3);
    directions drawn = directions_at(&around, &world, cmb_xy(0, 0), 0);
    double behind = drawn.shares[DIRECTIONS / 2], gap = gap_of_chance(0.3, 0);
    EXPECT_NEAR(obstacle_chance(gap, 0), 0.3, 1e-12);
    EXPECT_NEAR(drawn.shares[0] / behind, (3 - 0.25 - 0.3 - gap) / 5, 1e-4);
    EXPECT_NEAR(drawn.shares[DIRECTIONS / 4] / behind, 2.0 / 5, 1e-4);
}

TEST(a_manoeuvre_is_what_the_simulators_bicycle_drives)
{
    local_planner world = open_ground();
    manoeuvre planned;
    manoeuvre_start(&planned, &world);
    manoeuvre_extend(&planned, &world, (move){1, -0.7}, 6);
    manoeuvre_extend(&planned, &world, (move){-1.2, 1.5}, STATES);
    cmb_bicycle real = {0};
    for (const manoeuvre_state *it = planned.states + 1; it < planned.states + STATES; it++) {
        cmb_bicycle_drive(&real, &CART, 1, it->steer, (it->speed - real.ego.speed) / STEP_TIME, STEP_TIME);
        EXPECT_NEAR(cmb_distance(cmb_place(real.ego.pose), it->axle.origin), 0, 0.08);
    }
    EXPECT(planned.states[5].speed < 0 && real.ego.speed > 1.49);
}

TEST(safety_is_whole_when_alone_and_falls_as_a_person_stands_nearer_to_the_way)
{
    local_planner world = open_ground();
    manoeuvre ahead;
    manoeuvre_start(&ahead, &world);
    manoeuvre_extend(&ahead, &world, (move){0, 1.5}, STATES);
    double before = safety_score(&ahead, &world, 0);
    EXPECT_NEAR(before, 1, 0);
    for (int i = 3; i >= 0; i--) {
        mover person = standing_at(cmb_xy(2, 0.5 * i));
        world.movers = &person;
        world.mover_count = 1;
        double safety = safety_score(&ahead, &world, 0);
        EXPECT(safety < before);
        before = safety;
    }
    EXPECT(before < 0.7);
}

#include "plugins/planner/fringe/fringe.h"
#include "tests/support/test.h"

#include <camber/corridor.h>
#include <camber/grid.h>
#include <camber/harness.h>
#include <camber/msg/lanes.h>
#include <camber/msg/motion.h>
#include <camber/msg/road.h>
#include <stdlib.h>

typedef struct {
    cmb_harness *harness;
    cmb_road road;
    cmb_ego ego;
} scene;

static void pave(scene *self, double west, double south, double east, double north)
{
    cmb_grid_fill(&self->road.grid, 0,
                  (cmb_polygon){(cmb_point[]){{west, south}, {east, south}, {east, north}, {west, north}}, 4},
                  0.95F);
}

static void open_scene(scene *self, const char *goal)
{
    *self = (scene){.harness = cmb_harness_open(&camber_plugin)};
    cmb_grid_init(&self->road.grid, 0.5, 1, (float[]){0.5F});
    cmb_grid_fill(&self->road.grid, 0,
                  (cmb_polygon){(cmb_point[]){{-50, -90}, {120, -90}, {120, 90}, {-50, 90}}, 4}, 0.05F);
    cmb_harness_set(self->harness, "goal", goal);
    cmb_harness_input(self->harness, "road", NULL, &self->road);
    cmb_harness_input(self->harness, "ego", NULL, &self->ego);
}

static const cmb_path *plan(const scene *self)
{
    EXPECT(cmb_harness_step(self->harness, 0) == CMB_OK);
    return cmb_harness_output(self->harness, "path");
}

static void close_scene(scene *self)
{
    cmb_harness_close(self->harness);
    cmb_grid_free(&self->road.grid);
}

TEST(it_turns_into_a_side_road_and_keeps_to_the_road)
{
    scene self;
    open_scene(&self, "40, 40");
    pave(&self, -5, -4, 80, 4);
    pave(&self, 36, 0, 44, 60);
    const cmb_path *path = plan(&self);
    ck_assert_str_eq(path->failure, "");
    cmb_grid_reader road = cmb_grid_read(&self.road.grid, 0);
    for (size_t i = 0; i < path->count; i++)
        EXPECT(cmb_read_point(&road, cmb_xy(path->points[i].x, path->points[i].y)) > 0.9 &&
               fabs(path->points[i].curvature) <= 0.2);
    EXPECT(hypot(path->points[path->count - 1].x - 40, path->points[path->count - 1].y - 40) < 3);
    close_scene(&self);
}

TEST(it_says_why_there_is_no_path)
{
    scene self;
    open_scene(&self, "60, 0");
    EXPECT_CONTAINS(plan(&self)->failure, "no road just ahead");
    EXPECT(plan(&self)->count == 0);
    pave(&self, -5, -3, 30, 3);
    const cmb_path *path = plan(&self);
    EXPECT_CONTAINS(path->failure, "no road leads to the target");
    EXPECT(path->points[path->count - 1].x > 26 && path->points[path->count - 1].speed == 0);
    close_scene(&self);
}

static double offset_halfway(const cmb_path *path)
{
    return path->points[path->count / 2].y;
}

TEST(it_leaves_an_oncoming_lane)
{
    cmb_lane_point against[] = {{90, 0, 3.5}, {0, 0, 3.5}}, along[] = {{0, -3.5, 3.5}, {90, -3.5, 3.5}};
    cmb_lane items[] = {{.points = against, .count = 2}, {.points = along, .count = 2}};
    cmb_lanes lanes = {.items = items, .count = 2};
    scene self;
    open_scene(&self, "70, 0");
    pave(&self, -5, -6, 90, 3);
    cmb_harness_input(self.harness, "lanes", NULL, &lanes);
    EXPECT_NEAR(offset_halfway(plan(&self)), -3.5, 1.3);
    close_scene(&self);
}

TEST(it_stays_in_a_corridor)
{
    cmb_gate gates[] = {{{0, 2}, {0, -2}}, {{25, 10}, {25, 6}}, {{45, 10}, {45, 6}}, {{70, 2}, {70, -2}}};
    cmb_corridor corridor = {.gates = gates, .count = 4};
    scene self;
    open_scene(&self, "70, 0");
    pave(&self, -5, -20, 90, 20);
    cmb_harness_input(self.harness, "corridor", NULL, &corridor);
    EXPECT_NEAR(offset_halfway(plan(&self)), 8, 1.2);
    close_scene(&self);
}

static double rough_ground(void *context, cmb_pose from, double curvature, double length)
{
    cmb_pose end = cmb_pose_along_arc(from, curvature, length);
    return 2 + 2 * sin(end.x + *(double *)context) * cos(0.7 * end.y);
}

static double exhaustive(const fringe *search, cmb_point target, cmb_pose pose, int32_t turning, double cost,
                         int depth)
{
    double deviations = cmb_distance(cmb_place(pose), target) / search->settings.target_deviation;
    double best = deviations <= 2 ? (2 - exp(-deviations * deviations / 2)) * cost : INFINITY;
    for (int32_t next = turning - 2; depth > 0 && next <= turning + 2; next++) {
        double speed = fringe_speed(&search->settings, next), curvature = 0.25 * next / speed;
        if (speed > 0 && fabs(curvature) <= search->settings.max_curvature)
            best = fmin(best, exhaustive(search, target, cmb_pose_along_arc(pose, curvature, speed / 2), next,
                                         cost + 1 + 0.5 * abs(next) +
                                             rough_ground(search->context, pose, curvature, speed / 2),
                                         depth - 1));
    }
    return best;
}

TEST(its_cost_is_near_that_of_exhaustive_search)
{
    fringe search = {{7, 8, 0.5, 4, 3, 0.2, 100000}, .ground = rough_ground};
    for (int i = 0; i < 10; i++) {
        double phase = i;
        cmb_point target = {18, i - 5};
        search.context = &phase;
        EXPECT(fringe_search(&search, (cmb_pose){0}, 0, target) == TARGET_REACHED);
        double best = exhaustive(&search, target, (cmb_pose){0}, 0, 0, 7);
        EXPECT_NEAR(search.final_cost / best, 1.05, 0.05 + 1e-9); /* near states are merged */
    }
    fringe_free(&search);
}

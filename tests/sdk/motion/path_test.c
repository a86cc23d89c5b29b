#include "tests/support/test.h"
#include <camber/memory.h>
#include <camber/path.h>
#include <camber/random.h>

static cmb_path circle(double radius, size_t count)
{
    cmb_point *points = CMB_NEW(cmb_point, count);
    for (size_t i = 0; i < count; i++)
        points[i] = cmb_scale(cmb_direction(2 * CMB_PI * i / count), radius);
    cmb_path path = {0};
    EXPECT(cmb_path_through(&path, points, count, true, INFINITY, 1));
    free(points);
    return path;
}

TEST(errors_on_a_circle_of_points_five_metres_apart_are_those_on_the_circle)
{
    cmb_path path = circle(20, 25);
    cmb_random random = {1};
    for (int i = 0; i < 500; i++) {
        double angle = cmb_random_uniform(&random, -4, 4), left = cmb_random_uniform(&random, -3, 3);
        cmb_point place = cmb_scale(cmb_direction(angle), 20 - left);
        cmb_path_error error =
            cmb_path_error_at(&path, (cmb_pose){place.x, place.y, angle + CMB_PI / 2 + 0.1});
        EXPECT_NEAR(error.lateral, left, 0.002);
        EXPECT_NEAR(error.heading, 0.1, 0.002);
        EXPECT_NEAR(error.curvature, 0.05, 0.0005);
    }
    free(path.points);
}

TEST(repeated_points_and_missing_headings_do_no_harm)
{
    cmb_waypoint points[] = {{.y = 0}, {.y = 0}, {.y = 4}, {.y = 4}, {.y = 9}};
    cmb_path path = {.points = points, .count = 5};
    cmb_path_error error = cmb_path_error_at(&path, (cmb_pose){-1, 6, CMB_PI / 2});
    EXPECT_NEAR(error.lateral, 1, 1e-9);
    EXPECT_NEAR(error.heading, 0, 1e-9);
    path.count = 2;
    EXPECT(!cmb_tracker_update(&(cmb_tracker){0}, &path, &(cmb_ego){0}));
}

TEST(a_cusp_is_passed_only_at_rest)
{
    cmb_waypoint points[] = {{.x = 0}, {.x = 5, .reverse = true}, {.x = 2, .reverse = true}};
    cmb_path path = {.points = points, .count = 3};
    cmb_tracker tracker = {0};
    cmb_tracker_update(&tracker, &path, &(cmb_ego){.pose.x = 3});
    EXPECT_NEAR(cmb_tracker_to_stop(&tracker, &path, 99), 2, 1e-9);
    cmb_tracker_update(&tracker, &path, &(cmb_ego){.pose.x = 5.1, .speed = 0.5});
    EXPECT_NEAR(cmb_tracker_to_stop(&tracker, &path, 99), -0.1, 1e-9);
    cmb_tracker_update(&tracker, &path, &(cmb_ego){.pose.x = 5.2});
    EXPECT(tracker.point.reverse);
    EXPECT_NEAR(cmb_tracker_to_stop(&tracker, &path, 99), 3.2, 1e-9);
}

TEST(a_timed_path_accelerates_steadily_between_its_points)
{
    cmb_waypoint points[] = {{.time = 1}, {.x = 4, .speed = 4, .time = 3}};
    cmb_path path = {.points = points, .count = 2, .timed = true};
    EXPECT_NEAR(cmb_path_at_time(&path, 2).x, 1, 1e-9);
    EXPECT_NEAR(cmb_path_at_time(&path, 2).speed, 2, 1e-9);
    EXPECT_NEAR(cmb_path_at_time(&path, 9).x, 4, 1e-9);
}

#include "plugins/parking/hybrid_astar/trajectory.h"
#include "tests/support/test.h"
#include <camber/memory.h>
#include <camber/random.h>

static const cmb_vehicle car = {.wheelbase = 2.8,
                                .front_overhang = 1,
                                .rear_overhang = 0.9,
                                .width = 1.9,
                                .max_steer = 0.75,
                                .max_steer_rate = 0.5,
                                .max_speed = 2,
                                .max_reverse_speed = 2,
                                .max_acceleration = 1,
                                .max_deceleration = 1,
                                .max_lateral_acceleration = 2};

static cmb_pose random_pose(cmb_random *random, double reach)
{
    cmb_pose pose = {.x = cmb_random_uniform(random, -reach, reach)};
    pose.y = cmb_random_uniform(random, -reach, reach);
    pose.yaw = cmb_random_uniform(random, -CMB_PI, CMB_PI);
    return pose;
}

static cmb_pose end_of(cmb_pose pose, const arc *arcs, size_t count)
{
    for (size_t i = 0; i < count; i++)
        pose = cmb_pose_along_arc(pose, arcs[i].curvature, arcs[i].length);
    return pose;
}

TEST(reeds_shepp_curves_arrive_are_symmetric_and_obey_the_triangle_inequality)
{
    cmb_random random = {1};
    for (int i = 0; i < 5000; i++) {
        double reach = i % 2 ? 3 : 15;
        cmb_pose a = random_pose(&random, reach), b = random_pose(&random, reach),
                 c = random_pose(&random, reach);
        rs_curve curves[RS_MOST_CURVES];
        for (size_t left = rs_curves(a, b, 3, curves); left-- > 0;) {
            cmb_pose miss = cmb_pose_relative(b, end_of(a, curves[left].arcs, curves[left].count));
            EXPECT_NEAR(fabs(miss.x) + fabs(miss.y) + fabs(miss.yaw), 0, 1e-6);
        }
        double length = rs_shortest(a, b, 3, 0).length;
        EXPECT_NEAR(rs_shortest(b, a, 3, 0).length, length, 1e-6);
        EXPECT(length <= rs_shortest(a, c, 3, 0).length + rs_shortest(c, b, 3, 0).length + 1e-6);
    }
}

/* A missing family would show as a curve that two of its own parts beat. */
TEST(no_drive_is_shorter_than_the_shortest_curve)
{
    cmb_random random = {2};
    for (int i = 0; i < 20000; i++) {
        cmb_pose a = {0}, b = random_pose(&random, 4);
        rs_curve curve = rs_shortest(a, b, 1, 0);
        cmb_pose midway = end_of(a, curve.arcs, curve.count / 2);
        EXPECT_NEAR(rs_shortest(a, midway, 1, 0).length + rs_shortest(midway, b, 1, 0).length, curve.length,
                    1e-5);
    }
    EXPECT_NEAR(rs_shortest((cmb_pose){0}, (cmb_pose){0, 0, CMB_PI}, 2, 0).length, 2 * CMB_PI, 1e-9);
}

TEST(clearance_is_the_distance_between_polygons)
{
    cmb_random random = {3};
    space world = {0};
    for (int i = 0; i < 5000; i++) {
        cmb_point triangle[3], body[4];
        for (int j = 0; j < 3; j++)
            triangle[j] = cmb_place(random_pose(&random, 6));
        cmb_pose pose = random_pose(&random, 8);
        space_reset(&world, &car);
        space_add(&world, (cmb_polygon){triangle, 3}, (cmb_pose){0});
        cmb_vehicle_corners(&car, pose, body);
        double wanted = cmb_polygons_distance((cmb_polygon){body, 4}, (cmb_polygon){triangle, 3});
        EXPECT_NEAR(space_room(&world, pose, 3), fmin(wanted, 3), 1e-9);
    }
    space_free(&world);
}

TEST(a_smoothed_manoeuvre_ends_at_its_goal_with_no_stop_and_within_the_steering_rate)
{
    manoeuvre way = {(arc[]){{0, 3}, {0.3, 4}, {0, 3}, {-0.3, 4}}, 4}, smooth = {0};
    cmb_pose goal = end_of((cmb_pose){0}, way.arcs, way.count);
    space world = {.margin = 0.1};
    cmb_path path = {0};
    space_reset(&world, &car);
    trajectory_smooth(&way, &world, (cmb_pose){0}, goal, &smooth);
    trajectory_time(&smooth, &car, 2, &(cmb_ego){0}, &path);
    for (size_t i = 2; i + 1 < path.count; i++) {
        const cmb_waypoint *point = &path.points[i];
        double turned = atan(2.8 * point[1].curvature) - atan(2.8 * point->curvature);
        EXPECT(point->speed > 0 && fabs(turned) <= 0.5 * (point[1].time - point->time));
    }
    EXPECT_NEAR(hypot(path.points[path.count - 1].x - goal.x, path.points[path.count - 1].y - goal.y), 0,
                0.002);
    free(smooth.arcs);
    free(path.points);
}

#include "tests/support/test.h"

#include <camber/lens.h>
#include <camber/random.h>

static const cmb_camera PAIR = {700, 700, 600, 180, 0.5, {0, 0, 1, 1, -1, 0, 0, 0, 0, -1, 0, 1.6}};

TEST(a_mirror_of_one_is_the_stereographic_projection)
{
    const cmb_lens lens = {800, 800, 300, 300, 400, 400, .mirror = 1};
    for (int degrees = 0; degrees < 150; degrees += 10) {
        double angle = degrees * CMB_DEGREE;
        cmb_point pixel;
        EXPECT(cmb_lens_pixel(&lens, (cmb_vector){3 * sin(angle), 0, 3 * cos(angle)}, &pixel));
        EXPECT_NEAR(pixel.x, 400 + 300 * tan(angle / 2), 1e-9);
        EXPECT_NEAR(cmb_lens_ray(&lens, pixel).z, cos(angle), 1e-9);
    }
}

TEST(a_pinhole_sees_nothing_behind_it)
{
    cmb_lens lens = cmb_lens_of(&PAIR, 1200, 360, false);
    cmb_point pixel;
    EXPECT(!cmb_lens_pixel(&lens, (cmb_vector){0.1, 0, -1}, &pixel));
}

TEST(a_sightline_measures_errors_in_pixels)
{
    cmb_random random = {1};
    cmb_lens lens = cmb_lens_of(&PAIR, 1200, 360, false);
    for (int i = 0; i < 200; i++) {
        lens.mirror = cmb_random_uniform(&random, 0, 1.3);
        cmb_point pixel = {cmb_random_uniform(&random, 100, 1100), cmb_random_uniform(&random, 0, 360)};
        cmb_sightline line = cmb_sightline_of(&lens, pixel);
        cmb_sightline beside = cmb_sightline_of(&lens, cmb_add(pixel, cmb_xy(0.3, -0.4)));
        EXPECT_NEAR(cmb_sightline_error(&line, &(cmb_far_point){beside.origin, beside.ray, 0}), 0.5, 1e-3);
    }
}

TEST(a_pair_triangulates_to_the_depth_of_its_disparity)
{
    cmb_lens left = cmb_lens_of(&PAIR, 1200, 360, false), right = cmb_lens_of(&PAIR, 1200, 360, true);
    const cmb_sightline lines[] = {cmb_sightline_of(&left, cmb_xy(950, 110.25)),
                                   cmb_sightline_of(&right, cmb_xy(915, 109.75))};
    cmb_far_point point;
    EXPECT_NEAR(cmb_triangulate(lines, 2, &point), 0.25, 0.01);
    cmb_vector place = cmb_plus(point.anchor, 1 / point.nearness, point.ray);
    EXPECT_NEAR(place.x, 1 + 700 * 0.5 / 35, 0.01);
    EXPECT_NEAR(place.y, -5, 0.01);
    EXPECT_NEAR(place.z, 2.6, 0.01);
}

TEST(a_frame_turns_as_its_quaternion_does)
{
    cmb_pose3 base = cmb_pose3_from_vector((double[]){1, 2, 3, 0.3, -0.8, 1.1});
    cmb_pose3 wanted = cmb_pose3_compose(base, (cmb_pose3){4, -5, 6, .qw = 1});
    cmb_rigid frame = cmb_rigid_of(base);
    cmb_vector miss =
        cmb_plus(cmb_placed(&frame, (cmb_vector){4, -5, 6}), -1, (cmb_vector){wanted.x, wanted.y, wanted.z});
    EXPECT_NEAR(cmb_length3(miss), 0, 1e-12);
}

TEST(symmetric_systems_are_solved_or_refused)
{
    double matrix[] = {4, 0, 0, 2, 5, 0, -2, 1, 6}, values[] = {2, 15, 18};
    EXPECT(cmb_solve_symmetric(matrix, values, 3));
    for (int i = 0; i < 3; i++)
        EXPECT_NEAR(values[i], i + 1, 1e-12);
    EXPECT(!cmb_solve_symmetric((double[]){1, 0, 2, 1}, values, 2));
}

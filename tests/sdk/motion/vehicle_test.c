#include "tests/support/test.h"
#include <camber/memory.h>
#include <camber/vehicle.h>

static cmb_vehicle shipped(const char *file)
{
    cmb_vehicle vehicle;
    cmb_error error = {0};
    EXPECT(cmb_vehicle_read(source_path(file), &vehicle, &error));
    free((char *)vehicle.name);
    vehicle.name = NULL;
    return vehicle;
}

static cmb_bicycle after(const cmb_vehicle *vehicle, double friction, double speed, double steer,
                         double seconds)
{
    cmb_bicycle bicycle = {.ego.speed = speed};
    for (int i = 0; i < (int)round(seconds / 0.05); i++)
        cmb_bicycle_drive(&bicycle, vehicle, friction, steer, 0, 0.05);
    return bicycle;
}

TEST(a_kinematic_vehicle_drives_the_circle_of_its_steering)
{
    cmb_vehicle vehicle = shipped("configs/vehicles/tpcap.ini");
    cmb_bicycle bicycle = {.ego = {.speed = -2, .yaw_rate = -2 * tan(0.5) / 2.8, .steer = 0.5}};
    cmb_bicycle_drive(&bicycle, &vehicle, 1, 0.5, 0, 3);
    double radius = 2.8 / tan(0.5), turn = -6 / radius;
    EXPECT_NEAR(bicycle.ego.pose.x, radius * sin(turn), 1e-5);
    EXPECT_NEAR(bicycle.ego.pose.y, radius * (1 - cos(turn)), 1e-5);
}

TEST(a_dynamic_vehicle_settles_at_the_linear_yaw_rate_in_both_gears)
{
    cmb_vehicle vehicle = shipped("configs/vehicles/twizy.ini");
    double understeer = (1 / 5.784 - 1 / 17.163) / 9.81, speeds[] = {13, 5, 0.05, 0, -0.05, -3};
    for (size_t i = 0; i < CMB_COUNT(speeds); i++) {
        double speed = speeds[i], wanted = speed * tan(0.03) / (1.686 + understeer * speed * fabs(speed));
        EXPECT_NEAR(after(&vehicle, 1, speed, 0.03, 5).ego.yaw_rate, wanted, 0.003 * fabs(wanted));
    }
}

TEST(tyres_saturate_at_the_friction_of_the_road)
{
    cmb_vehicle vehicle = shipped("configs/vehicles/twizy.ini");
    EXPECT_NEAR(12 * after(&vehicle, 0.3, 12, 0.25, 20).ego.yaw_rate, 0.3 * 9.81, 0.15);
    cmb_bicycle bicycle = {.ego.speed = 10};
    cmb_bicycle_drive(&bicycle, &vehicle, 0.1, 0, -2, 1);
    EXPECT_NEAR(bicycle.ego.speed, 10 - 0.981, 1e-9);
}

TEST(steering_lags_and_keeps_to_its_limits)
{
    cmb_vehicle vehicle = shipped("configs/vehicles/twizy.ini");
    EXPECT_NEAR(after(&vehicle, 1, 0, 0.01, 0.1).ego.steer, 0.01 * (1 - exp(-1)), 1e-9);
    EXPECT_NEAR(after(&vehicle, 1, 0, 1, 0.5).ego.steer, 0.7 * 0.5, 1e-9);
    EXPECT_NEAR(after(&vehicle, 1, 0, 1, 5).ego.steer, 0.6, 1e-9);
}

TEST(a_wrong_vehicle_file_is_named_with_its_line)
{
    const char *cases[][2] = {
        {"width = 2\nwheelbase = -1\n", "car.ini:2: 'wheelbase' is -1, outside"},
        {"max_steer = 35\n", "car.ini:1: 'max_steer' is 35, outside"},
        {"\nwheelbase = long\n", "car.ini:2: 'wheelbase' must be a number"},
        {"wheelbse = 2\n", "car.ini:1: unknown key 'wheelbse'; the nearest is 'wheelbase'"},
        {"width = 2\nwidth = 3\n", "car.ini:2: 'width' was already given on line 1"},
        {"name = a\nwheelbase = 2\n", "car.ini:2: the file ends without 'front_overhang'"},
    };
    for (size_t i = 0; i < CMB_COUNT(cases); i++) {
        cmb_vehicle vehicle;
        cmb_error error = {0};
        EXPECT(!cmb_vehicle_read(scratch_text("car.ini", cases[i][0]), &vehicle, &error));
        EXPECT_CONTAINS(error.text, cases[i][1]);
        free((char *)vehicle.name);
    }
}

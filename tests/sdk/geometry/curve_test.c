#include "tests/support/test.h"

#include <camber/curve.h>
#include <camber/random.h>

TEST(a_place_on_a_corner_has_its_distance_along_and_across)
{
    cmb_curve curve = {0};
    const cmb_point corners[] = {{0, 0}, {0, 0}, {10, 0}, {10, 20}};
    for (size_t i = 0; i < 4; i++)
        cmb_curve_add(&curve, corners[i]);
    EXPECT(curve.count == 3 && cmb_curve_length(&curve) == 30);
    EXPECT(cmb_distance(cmb_curve_point(&curve, 35), cmb_xy(10, 25)) < 1e-9);
    cmb_curve_place place = cmb_curve_locate(&curve, cmb_xy(7, 12), -INFINITY, INFINITY);
    EXPECT(fabs(place.along - 22) < 1e-9 && fabs(place.distance - 3) < 1e-9);
    cmb_curve_free(&curve);
}

TEST(a_simplified_curve_is_shorter_and_stays_within_its_tolerance)
{
    enum { POINTS = 200 };
    cmb_random random = {11};
    for (int round = 0; round < 20; round++) {
        cmb_curve curve = {0};
        cmb_point points[POINTS], at = {0, 0};
        double heading = 0, tolerance = cmb_random_uniform(&random, 0.2, 2);
        for (int i = 0; i < POINTS; i++) {
            heading += cmb_random_uniform(&random, -0.3, 0.3);
            points[i] = at = cmb_add(at, cmb_direction(heading));
            cmb_curve_add(&curve, at);
        }
        cmb_curve_simplify(&curve, tolerance);
        EXPECT(curve.count < POINTS / 2);
        EXPECT(cmb_distance(cmb_curve_point(&curve, cmb_curve_length(&curve)), at) < 1e-9);
        for (int i = 0; i < POINTS; i++)
            EXPECT(cmb_curve_locate(&curve, points[i], -INFINITY, INFINITY).distance <= tolerance);
        cmb_curve_free(&curve);
    }
}

#include "rig.h"

static const double LARGEST_PIXEL = 1e5, FARTHEST_MOUNT = 50, LARGEST_MIRROR = 5;

static cmb_pose3 turn_about(int axis, double angle)
{
    double vector[6] = {0};
    vector[3 + axis] = angle;
    return cmb_pose3_from_vector(vector);
}

static void read_mount(const cmb_value *entry, double to_vehicle[12], cmb_error *error)
{
    static const char *const TURNS[] = {"roll", "pitch", "yaw"};
    cmb_pose3 pose = {cmb_table_number(entry, "x", 0, -FARTHEST_MOUNT, FARTHEST_MOUNT, error),
                      cmb_table_number(entry, "y", 0, -FARTHEST_MOUNT, FARTHEST_MOUNT, error),
                      cmb_table_number(entry, "height", NAN, 0, FARTHEST_MOUNT, error), .qw = 1};
    for (int axis = 2; axis >= 0; axis--)
        pose = cmb_pose3_compose(
            pose, turn_about(axis, cmb_table_number(entry, TURNS[axis], 0, -2 * CMB_PI, 2 * CMB_PI, error)));
    cmb_rigid body = cmb_rigid_of(pose);
    const cmb_vector columns[] = {cmb_times(-1, body.axes[1]), cmb_times(-1, body.axes[2]), body.axes[0],
                                  body.origin};
    for (int i = 0; i < 4; i++) {
        to_vehicle[i] = columns[i].x;
        to_vehicle[4 + i] = columns[i].y;
        to_vehicle[8 + i] = columns[i].z;
    }
}

const char *read_lens(const cmb_value *entry, cmb_lens *lens, cmb_error *error)
{
    if (!cmb_table_expect(entry, "name|focal|focal_y|centre_x|centre_y|mirror|x|y|height|yaw|pitch|roll",
                          error))
        return NULL;
    lens->focal_x = cmb_table_number(entry, "focal", NAN, 1, LARGEST_PIXEL, error);
    lens->focal_y = cmb_table_number(entry, "focal_y", lens->focal_x, 1, LARGEST_PIXEL, error);
    lens->centre_x = cmb_table_number(entry, "centre_x", NAN, 0, LARGEST_PIXEL, error);
    lens->centre_y = cmb_table_number(entry, "centre_y", NAN, 0, LARGEST_PIXEL, error);
    lens->mirror = cmb_table_number(entry, "mirror", 0, 0, LARGEST_MIRROR, error);
    read_mount(entry, lens->to_vehicle, error);
    return cmb_table_text(entry, "name", NULL, error);
}

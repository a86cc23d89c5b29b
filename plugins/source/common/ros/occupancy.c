/* An OccupancyGrid's free space is taken as road. */
#include "world.h"

#include <camber/grid.h>
#include <camber/msg/road.h>
#include <camber/text.h>

static const float UNKNOWN_ROAD = 0.5F;

bool ros_to_road(ros_world *world, ros_topic *topic, ros_message message, const ros_motion *motion)
{
    (void)motion;
    cmb_grid *grid = &((cmb_road *)topic->output)->grid;
    size_t width = ros_size(message.value, "info.width"), height = ros_size(message.value, "info.height"),
           count;
    const uint8_t *cells = ros_bytes(message.value, "data", &count);
    double side = ros_number(message.value, "info.resolution");
    rigid origin, frame;
    if (!rigid_read(ros_get(message.value, "info.origin"), &origin) &&
        !(fabs(origin.position.x) + fabs(origin.position.y) <= CMB_MAX_COORDINATE))
        return ros_unsound(topic, "its origin is not finite");
    if (isnan(origin.orientation.w)) /* map servers have left it all zero */
        origin.orientation = RIGID_IDENTITY.orientation;
    if (count != width * height || !(side >= 0.001 && side <= 1000))
        return ros_unsound(topic, "its size does not fit its %zu cells, or its resolution is impossible",
                           count);
    if (grid->layer_count && fabs(side / grid->resolution - 1) > 0.01)
        return ros_unsound(topic, "its resolution changes from %g to %g m", grid->resolution, side);
    if (!ros_in_world(world, ros_frame(message.value, "header.frame_id"), message.time, &frame,
                      &topic->error))
        return false;
    if (!grid->layer_count)
        cmb_grid_init(grid, round(side * 1e6) / 1e6, 1, &UNKNOWN_ROAD); /* 0.05 is not quite a float */
    origin.position.z = 0;
    cmb_pose corner = rigid_flat(rigid_compose(frame, origin));
    /* A turned map is sampled twice as finely, or it would have holes. */
    size_t fineness = fabs(corner.yaw) < 1e-9 ? 1 : 2;
    cmb_frame map = cmb_frame_of(corner);
    for (size_t row = 0; count && row < height * fineness; row++) {
        for (size_t column = 0; column < width * fineness; column++) {
            uint8_t occupied = cells[row / fineness * width + column / fineness];
            cmb_point point = cmb_to_world(
                map, cmb_cell_centre((int64_t)column, (int64_t)row, grid->resolution / (double)fineness));
            int64_t x = cmb_cell_of(point.x, grid->resolution), y = cmb_cell_of(point.y, grid->resolution);
            if (occupied <= 100)
                cmb_grid_touch(grid, cmb_tile_of(x), cmb_tile_of(y))->cells[cmb_place_in_tile(x, y)] =
                    1 - (float)occupied / 100;
        }
    }
    return true;
}

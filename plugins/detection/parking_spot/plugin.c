#include "spot.h"
#include <camber/memory.h>
#include <camber/msg/objects.h>
#include <camber/parking.h>
#include <camber/plugin.h>
#include <camber/vehicle.h>

typedef struct {
    box_finder finder;
    const cmb_scan *scan;
    const cmb_ego *ego;
    const cmb_vehicle *vehicle;
    cmb_parking_spot *spot;
    cmb_obstacles *obstacles;
    spot_track track;
    cmb_pose last_sensor;
    cmb_point (*corners)[4];
} detector;

static void put_boxes(detector *self, cmb_frame sensor)
{
    CMB_RESERVE(self->corners, self->finder.count);
    self->obstacles->count = 0;
    for (size_t i = 0; i < self->finder.count; i++) {
        cmb_point *corners = self->corners[i];
        box_corners(&self->finder.boxes[i], corners);
        for (int j = 0; j < 4; j++)
            corners[j] = cmb_to_world(sensor, corners[j]);
        CMB_PUSH(self->obstacles->items, self->obstacles->count, (cmb_obstacle){CMB_OBSTACLE, {corners, 4}});
    }
}

static cmb_status step(void *state, const cmb_host *host)
{
    detector *self = state;
    const cmb_scan *scan = self->scan;
    if (!host->fresh(host, scan))
        return CMB_IDLE;
    cmb_random random = cmb_random_stream(host->seed, host->tick);
    boxes_find(&self->finder, scan, &random);

    /* The scan and the ego may each be older than this tick. The spot is given as it lies now. */
    cmb_pose sensor = cmb_pose_compose(cmb_ego_pose_at(self->ego, scan->time), scan->mount);
    cmb_pose mount = scan->time == host->time
                         ? scan->mount
                         : cmb_pose_relative(cmb_ego_pose_at(self->ego, host->time), sensor);
    if (self->track.found) {
        spot_predict(&self->track, cmb_pose_relative(self->last_sensor, sensor));
        spot_correct(&self->track, &self->finder);
    }
    self->last_sensor = sensor;
    *self->spot = spot_message(&self->track, mount);
    if (!self->spot->found || cmb_spot_misfit(self->spot, self->vehicle)) {
        spot_track other = spot_find(&self->finder, self->vehicle, -scan->mount.yaw);
        cmb_parking_spot spot = spot_message(&other, mount);
        if (!self->spot->found || (spot.found && !cmb_spot_misfit(&spot, self->vehicle))) {
            self->track = other;
            *self->spot = spot;
        }
    }
    put_boxes(self, cmb_frame_of(sensor));
    return CMB_OK;
}

static void destroy(void *state)
{
    detector *self = state;
    free(self->finder.echoes);
    free(self->finder.boxes);
    free(self->corners);
    if (self->obstacles)
        free(self->obstacles->items);
}

CMB_PLUGIN(
    detector, "detection.parking_spot",
    "Fits boxes to a lidar scan, finds the free spot between two parked cars, and keeps it as the vehicle "
    "moves. Of the ego's pose it uses only the change.",
    CMB_PARAMS(CMB_REAL(detector, finder.range, 20, 1, 200, "m", "beyond which echoes are cropped"),
               CMB_REAL(detector, finder.noise, 0.02, 0.001, 0.2, "m", "of the lidar's ranges"),
               CMB_REAL(detector, finder.cluster_gap, 0.5, 0.01, 5, "m", "between two echoes of one thing")),
    CMB_INPUTS(CMB_PORT(detector, scan, cmb_scan), CMB_PORT(detector, ego, cmb_ego),
               CMB_PORT(detector, vehicle, cmb_vehicle)),
    CMB_OUTPUTS(CMB_PORT(detector, spot, cmb_parking_spot), CMB_PORT(detector, obstacles, cmb_obstacles)),
    .step = step, .destroy = destroy);

/* Holds a drive's GPS records and labels against how their positions move. */
#include "../common/motion_check.h"
#include "recording.h"

static void check_records(const recording *self, const cmb_host *host)
{
    static const column_names NAMES = {.time = "the time",
                                       .place = "latitude and longitude",
                                       .yaw = "field 6 (yaw)",
                                       .speed = "field 9 (vf)",
                                       .is_geographic = true};
    motion_check check = {0};
    for (const kitti_frame *at = self->frames; at < self->frames + self->count; at++)
        motion_check_add(&check, at->time, &(cmb_object){0, CMB_CAR, at->ego.pose, at->ego.speed, NAN, NAN});
    motion_check_report(&check, self->gps_path, &NAMES, NULL, host);
    motion_check_free(&check);
}

static void check_labels(const recording *self, const cmb_host *host)
{
    static const column_names NAMES = {.time = "the frame",
                                       .id = "the track id",
                                       .place = "the location",
                                       .yaw = "the rotation",
                                       .size = "the dimensions"};
    if (2 * self->wide_rotations > self->sighting_count) {
        cmb_warn(host, "%s: the rotation is beyond a full turn: it seems to be in degrees, not radians",
                 self->label_path);
        return;
    }
    motion_check check = {0};
    for (const sighting *seen = self->sightings; seen < self->sightings + self->sighting_count; seen++) {
        cmb_object object = seen->object;
        object.speed = NAN; /* it is made from the positions */
        motion_check_add(&check, frame_of(self, seen)->time, &object);
    }
    motion_check_report(&check, self->label_path, &NAMES, NULL, host);
    motion_check_free(&check);
}

void check_recording(const recording *self, const cmb_host *host)
{
    gaps_report(&self->gps_gaps, host);
    gaps_report(&self->label_gaps, host);
    if (self->has_unplaced_labels)
        cmb_warn(host, "the drive has no oxts, so its labels have no place in the world and are left out");
    if (self->gps_path)
        check_records(self, host);
    if (self->sighting_count)
        check_labels(self, host);
}

#include "bodies.h"

#include <camber/memory.h>
#include <camber/msg/motion.h>
#include <camber/plugin.h>
#include <camber/sketch.h>

enum { MOBILE_COLOUR = 0xe03030 };

typedef struct {
    mobility_settings settings;
    bodies found;
    const cmb_features *features;
    const cmb_timed_pose *pose;
    const cmb_ego *ego;
    cmb_detections *boxes;
    cmb_features *moving;
    cmb_sketch *sketch;
    history past;
} segmenter;

static void sort_points(segmenter *self, size_t verdicts[VERDICTS])
{
    cmb_rigid vehicle = cmb_rigid_of(self->pose->pose);
    history_add(&self->past, self->features, &vehicle, (size_t)self->settings.frames);
    for (trail seen; history_next(&self->past, &seen);) {
        mobile_point point;
        verdict kind = judge_point(&seen, &self->settings, &vehicle, &point);
        verdicts[kind]++;
        if (kind == MOBILE)
            CMB_PUSH(self->found.points, self->found.count, point);
        if (kind == STATIC)
            CMB_PUSH(self->found.standing, self->found.standing_count, seen.at->items[0]);
    }
}

static void give_points(segmenter *self)
{
    cmb_features *moving = self->moving;
    *moving = (cmb_features){self->features->time, moving->lenses, .items = moving->items};
    for (size_t i = 0; i < self->features->lens_count; i++)
        CMB_PUSH(moving->lenses, moving->lens_count, self->features->lenses[i]);
    cmb_sketch_clear(self->sketch);
    self->sketch->on_vehicle = true;
    cmb_sketch_begin(self->sketch, CMB_DOTS, MOBILE_COLOUR, 1);
    for (size_t i = 0; i < self->found.count; i++) {
        const mobile_point *point = &self->found.points[i];
        if (!is_on_body(&self->found, i))
            continue;
        for (size_t k = 0; k < point->seen.count; k++)
            CMB_PUSH(moving->items, moving->count, point->seen.items[k]);
        cmb_sketch_point(self->sketch, cmb_xy(point->place.x, point->place.y));
    }
}

static cmb_status step(void *state, const cmb_host *host)
{
    segmenter *self = state;
    if (!host->fresh(host, self->pose) || self->pose->time != self->features->time)
        return CMB_IDLE;
    if (!cmb_features_are_sound(self->features))
        return cmb_refuse(host, "at %.1f s: the features are out of order, not finite, or name no lens",
                          host->time);
    size_t verdicts[VERDICTS] = {0};
    self->found.count = self->found.standing_count = 0;
    if (self->features->count)
        sort_points(self, verdicts);
    *self->boxes = (cmb_detections){self->features->time, self->boxes->items, .scored = true};
    find_bodies(&self->found, self->boxes);
    cmb_pose vehicle = self->ego ? self->ego->pose : cmb_pose3_flat(self->pose->pose);
    for (size_t i = 0; i < self->boxes->count; i++)
        self->boxes->items[i].pose = cmb_pose_compose(vehicle, self->boxes->items[i].pose);
    give_points(self);
    host->metric(host, "static", (double)verdicts[STATIC]);
    host->metric(host, "mobile", (double)verdicts[MOBILE]);
    host->metric(host, "outliers", (double)verdicts[OUTLIER]);
    return CMB_OK;
}

static void destroy(void *state)
{
    segmenter *self = state;
    history_free(&self->past);
    bodies_free(&self->found);
    cmb_sketch_free(self->sketch);
    free(self->boxes->items);
    free(self->moving->lenses);
    free(self->moving->items);
}

CMB_PLUGIN(
    segmenter, "detection.moving_points",
    "Sorts tracked points into static, mobile and outlier, and boxes what moves. The boxes lie in the world "
    "of `ego`, or else of `pose`.",
    CMB_PARAMS(CMB_INT(segmenter, settings.frames, 5, 3, MOST_FRAMES, "", "over which a point is judged"),
               CMB_REAL(segmenter, settings.consistency, 1, 0.05, 50, "px",
                        "within which one place explains a static point"),
               CMB_REAL(segmenter, settings.mobility, 2.5, 0.05, 50, "px",
                        "within which a trajectory explains a mobile one"),
               CMB_REAL(segmenter, settings.least_speed, 0.8, 0, 100, "m/s", "of a mobile point"),
               CMB_REAL(segmenter, settings.most_speed, 50, 0, 1000, "m/s", "likewise"),
               CMB_REAL(segmenter, settings.most_climb, 1, 0, 100, "m/s", "likewise, upwards or downwards"),
               CMB_REAL(segmenter, settings.most_turn, 1.05, 0, CMB_PI, "rad", "between two of its steps"),
               CMB_REAL(segmenter, settings.lowest, 0.2, -10, 10, "m", "above the road; shadows move too"),
               CMB_REAL(segmenter, settings.highest, 3, 0, 100, "m", "likewise; so do leaves"),
               CMB_REAL(segmenter, settings.range, 50, 1, 1000, "m",
                        "beyond which no point is called mobile"),
               CMB_INT(segmenter, found.least_points, 3, 1, 1000, "", "of a body")),
    CMB_INPUTS(CMB_PORT(segmenter, features, cmb_features), CMB_PORT(segmenter, pose, cmb_timed_pose),
               CMB_OPTIONAL(segmenter, ego, cmb_ego)),
    CMB_OUTPUTS(CMB_PORT(segmenter, boxes, cmb_detections), CMB_PORT(segmenter, moving, cmb_features),
                CMB_PORT(segmenter, sketch, cmb_sketch)),
    CMB_METRICS(CMB_METRIC("static", "", "points of this frame"),
                CMB_METRIC("mobile", "", "likewise, with those that are on no body"),
                CMB_METRIC("outliers", "", "likewise")),
    .step = step, .destroy = destroy);

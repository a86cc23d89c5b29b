/* Road users in a lidar's sweep:
 *   1. Find the ground, and each point's height above it.
 *   2. Group what stands on it into clusters.
 *   3. Fit each a box, score it as each kind of road user, and complete its hidden sides as the best.
 *   4. Drop the boxes that lie within a surer vehicle's: they are its far parts. */
#include "classify.h"

#include <camber/memory.h>
#include <camber/plugin.h>
#include <camber/vehicle.h>

static const double PART_MARGIN = 0.2; /* m around a vehicle's box */

typedef struct {
    double range;
    const cmb_point_cloud *cloud;
    const cmb_ego *ego;
    cmb_detections *boxes;
    terrain scene;
    clusters things;
    bool has_warned;
} finder;

static int by_score(const void *first, const void *second)
{
    const cmb_detection *a = first, *b = second;
    double lead = a->score != b->score ? a->score - b->score : a->pose.x - b->pose.x;
    return (lead < 0) - (lead > 0);
}

static bool is_part_of(const cmb_detection *part, const cmb_detection *whole)
{
    if (whole->category > CMB_BUS ||
        cmb_distance(cmb_place(part->pose), cmb_place(whole->pose)) > whole->length)
        return false;
    cmb_point within = cmb_to_local(cmb_frame_of(whole->pose), cmb_place(part->pose));
    return fabs(within.x) < whole->length / 2 + PART_MARGIN &&
           fabs(within.y) < whole->width / 2 + PART_MARGIN;
}

static void drop_parts(cmb_detections *boxes)
{
    if (boxes->count)
        qsort(boxes->items, boxes->count, sizeof *boxes->items, by_score);
    size_t kept = 0;
    for (size_t i = 0; i < boxes->count; i++) {
        size_t whole = 0;
        while (whole < kept && !is_part_of(&boxes->items[i], &boxes->items[whole]))
            whole++;
        if (whole == kept)
            boxes->items[kept++] = boxes->items[i];
    }
    boxes->count = kept;
}

static void warn_of_lack(finder *self, const cmb_host *host)
{
    const terrain *scene = &self->scene;
    if (self->has_warned || !self->cloud->value_count || (scene->has_ground && scene->has_reflectance))
        return;
    self->has_warned = true;
    cmb_warn(host, "at %.1f s: the sweep has %s", host->time,
             scene->has_ground ? "no reflectance, so more shrubs and walls pass for cars"
                               : "no ground near the vehicle, so it is taken to be level, at z = 0");
}

static cmb_status start(void *state, const cmb_host *host)
{
    if (!host->wired(host, &((finder *)state)->cloud))
        cmb_inform(host, "going on with no lidar, as no node of its `from` gives a point cloud");
    return CMB_OK;
}

static cmb_status step(void *state, const cmb_host *host)
{
    finder *self = state;
    if (!self->cloud || !host->fresh(host, self->cloud))
        return CMB_IDLE;
    terrain_survey(&self->scene, self->cloud, self->ego, self->range);
    warn_of_lack(self, host);
    find_clusters(&self->things, &self->scene);

    cmb_detections *boxes = self->boxes;
    *boxes = (cmb_detections){self->cloud->time, boxes->items, .scored = true};
    cmb_pose vehicle = cmb_ego_pose_at(self->ego, self->cloud->time);
    for (size_t i = 0; i < self->things.count; i++) {
        shape seen;
        cmb_detection box = {0};
        if (!measure_shape(&seen, self->things.items[i], &self->scene) ||
            !classify(&box, &seen, &self->scene))
            continue;
        box.pose = cmb_pose_compose(vehicle, box.pose);
        CMB_PUSH(boxes->items, boxes->count, box);
    }
    drop_parts(boxes);
    return CMB_OK;
}

static void destroy(void *state)
{
    finder *self = state;
    terrain_free(&self->scene);
    free_clusters(&self->things);
    free(self->boxes->items);
}

CMB_PLUGIN(finder, "detection.lidar_objects",
           "Boxes around the vehicles, riders and people in a lidar's sweep, with scores for fusion.tracks.",
           CMB_PARAMS(CMB_REAL(finder, range, 50, 5, 200, "m", "ahead, behind and to each side")),
           CMB_INPUTS(CMB_OPTIONAL(finder, cloud, cmb_point_cloud), CMB_PORT(finder, ego, cmb_ego)),
           CMB_OUTPUTS(CMB_PORT(finder, boxes, cmb_detections)), .flags = CMB_TUNABLE, .start = start,
           .step = step, .destroy = destroy);

#include "../common/map_watch.h"
#include "../common/start_pose.h"
#include "filter.h"
#include "manager.h"

#include <camber/memory.h>
#include <camber/msg/motion.h>

#define LEAST_MOVE 0.01 /* m or rad; a vehicle that stands would count one view over and over */

typedef struct {
    const char *path;
    int rays;
    double least_fit, map_sigma;
    const cmb_scan *scan;
    const cmb_ego *odometry;
    const cmb_occupancy_maps *maps;
    const cmb_pose_readings *start;
    cmb_ego *ego;
    cmb_pose_spread *spread;
    particle_filter filter;
    map_manager manager;
    map_watch watch;
    cmb_pose last_odometry;
    particle_spread estimate;
    cmb_point *points;
} particles;

static cmb_status configure(void *state, const cmb_host *host)
{
    const particles *self = state;
    return self->filter.fewest <= self->filter.most ? CMB_OK : cmb_refuse(host, "`fewest` is above `most`");
}

static bool has_files(const particles *self)
{
    return self->path && *self->path;
}

static cmb_status start(void *state, const cmb_host *host)
{
    particles *self = state;
    self->filter.random.state = host->seed;
    cmb_error error = {0};
    if (has_files(self))
        return manager_list_files(&self->manager, self->path, &error) ? CMB_OK
                                                                      : cmb_refuse(host, "%s", error.text);
    return host->wired(host, &self->maps)
               ? CMB_OK
               : cmb_refuse(host, "needs maps: a `path`, or a node that gives them");
}

static size_t choose_points(particles *self)
{
    const cmb_scan *scan = self->scan;
    size_t returns = 0, count = 0, wanted = (size_t)self->rays;
    for (size_t ray = 0; ray < scan->count; ray++)
        returns += scan_has_return(scan, ray);
    for (size_t ray = 0, seen = 0; ray < scan->count; ray++)
        if (scan_has_return(scan, ray) && seen++ * wanted >= count * returns)
            CMB_PUSH(self->points, count, scan_end(scan, ray));
    return count;
}

static void correct(particles *self, const cmb_host *host, cmb_error *error)
{
    cmb_point place = cmb_place(filter_spread(&self->filter).mean);
    const likelihood_field *field = manager_field_at(&self->manager, place, self->maps, error);
    size_t count = choose_points(self);
    if (!field)
        map_watch_note(&self->watch, false, host);
    else if (count > 0)
        map_watch_note(&self->watch,
                       filter_correct(&self->filter, field, self->points, count, self->least_fit) >=
                           self->least_fit,
                       host);
    self->estimate = filter_spread(&self->filter);
    self->last_odometry = self->odometry->pose;
    host->metric(host, "maps_used", (double)self->manager.used);
    host->metric(host, "particles", (double)self->filter.count);
}

static cmb_status step(void *state, const cmb_host *host)
{
    particles *self = state;
    cmb_error error = {0};
    if (!has_files(self) && host->fresh(host, self->maps) &&
        !manager_list_maps(&self->manager, self->maps, &error))
        return cmb_refuse(host, "%s", error.text);
    cmb_pose moved = cmb_pose_relative(self->last_odometry, self->odometry->pose);
    if (self->filter.count == 0) {
        filter_start(&self->filter, start_pose(self->start, self->odometry->pose));
        correct(self, host, &error);
    } else if (host->fresh(host, self->scan) &&
               hypot(moved.x, moved.y) + fabs(cmb_wrap(moved.yaw)) >= LEAST_MOVE) {
        filter_move(&self->filter, moved);
        correct(self, host, &error);
    }
    if (cmb_failed(&error))
        return cmb_refuse(host, "%s", error.text);
    const particle_spread *now = &self->estimate;
    *self->ego = *self->odometry;
    self->ego->pose =
        cmb_pose_compose(now->mean, cmb_pose_relative(self->last_odometry, self->odometry->pose));
    *self->spread =
        (cmb_pose_spread){self->ego->time, hypot(now->longitudinal, self->map_sigma),
                          hypot(now->lateral, self->map_sigma), now->yaw, map_watch_is_lost(&self->watch)};
    return CMB_OK;
}

static void destroy(void *state)
{
    particles *self = state;
    filter_free(&self->filter);
    manager_free(&self->manager);
    free(self->points);
}

CMB_PLUGIN(
    particles, "locate.particles",
    "The ego and its spread, by an adaptive particle filter on a chain of occupancy maps.",
    CMB_PARAMS(CMB_PATH(particles, path, "",
                        "a map_server .yaml file or a folder of them, in place of the input `maps`"),
               CMB_INT(particles, filter.fewest, 500, 10, 1e6, "particles", "at least"),
               CMB_INT(particles, filter.most, 5000, 10, 1e6, "particles", "at most, and at the start"),
               CMB_REAL(particles, filter.position_walk, 0.08, 0, 10, "m/sqrt(m)",
                        "the odometry's error; a radian counts as a metre"),
               CMB_REAL(particles, filter.yaw_walk, 0.05, 0, 10, "rad/sqrt(m)", "likewise"),
               CMB_INT(particles, rays, 180, 1, 1e5, "", "of a scan that are used, at most"),
               CMB_REAL(particles, manager.sigma, 0.07, 0.001, 10, "m",
                        "of a ray's end from its wall; at least a cell"),
               CMB_REAL(particles, map_sigma, 0.05, 0, 100, "m",
                        "the map's own error, which the spread includes"),
               CMB_REAL(particles, least_fit, 0.2, 0, 1, "", "the share of a scan that must lie on the map")),
    CMB_INPUTS(CMB_PORT(particles, scan, cmb_scan), CMB_PORT(particles, odometry, cmb_ego),
               CMB_OPTIONAL(particles, maps, cmb_occupancy_maps),
               CMB_OPTIONAL(particles, start, cmb_pose_readings)),
    CMB_OUTPUTS(CMB_PORT(particles, ego, cmb_ego), CMB_PORT(particles, spread, cmb_pose_spread)),
    CMB_METRICS(CMB_METRIC("maps_used", "", "that were ever loaded"),
                CMB_METRIC("particles", "", "at the last scan"), MAP_WATCH_METRIC),
    .configure = configure, .start = start, .step = step, .destroy = destroy);

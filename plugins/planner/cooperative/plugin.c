/* Naumann and Stiller (2017). */
#include "situation.h"
#include "../common/way.h"
#include <camber/memory.h>
#include <camber/plugin.h>
#include <camber/sketch.h>

#define STOP_SHORT 2.5 /* m, before a zone */
#define AT_REST 0.5    /* m/s */

typedef struct {
    int profiles;
    double right_of_way, patience;
    const cmb_ego *ego;
    const cmb_vehicle *vehicle;
    way way;
    const cmb_objects *objects;
    cmb_path *path;
    cmb_sketch *zones;
    situation scene;
    profile *own;
    double last_moved; /* the ego, or one whom it meets */
} cooperative;

/* The samples are the same in each round, so that a choice does not flicker with them. */
static void sample_all(cooperative *self, const cmb_host *host)
{
    situation *scene = &self->scene;
    size_t count = (size_t)self->profiles;
    double stops[MOST_ENCOUNTERS];
    bool all_stand = scene->ego.speed < AT_REST;
    for (size_t i = 0; i < scene->count; i++)
        all_stand &= scene->encounters[i].other.speed < AT_REST;
    self->last_moved = all_stand ? self->last_moved : host->time;
    for (size_t i = 0; i < scene->count; i++) {
        encounter *meeting = &scene->encounters[i];
        double stop = meeting->conflict.other.low - STOP_SHORT;
        stops[i] = meeting->conflict.own.low - STOP_SHORT;

        /* One who has stood for long is taken to be waiting for the ego. */
        if (host->time > self->last_moved + self->patience)
            memset(meeting->other.wanted, 0, sizeof meeting->other.wanted);
        profiles_sample(&meeting->other, &stop, 1, cmb_random_stream(host->seed, 1),
                        CMB_RESERVE(meeting->profiles, count), count);
        CMB_RESERVE(meeting->passages, count);
        for (size_t j = 0; j < count; j++)
            meeting->passages[j] = passage_of(&meeting->profiles[j], meeting->conflict.other);
    }
    profiles_sample(&scene->ego, stops, scene->count, cmb_random_stream(host->seed, 0),
                    CMB_RESERVE(self->own, count), scene->count ? count : 1);
}

/* The ego's part of the cheapest ensemble that has a plan B, or NULL. */
static const profile *choose(const cooperative *self)
{
    const situation *scene = &self->scene;
    ensemble_rules rules = {self->right_of_way, (size_t)self->profiles};
    const profile *best = NULL;
    double least = scene->count ? INFEASIBLE : INFINITY;
    for (const profile *own = self->own; own < self->own + (scene->count ? self->profiles : 1); own++) {
        double cost = own->own.pleasantness + own->own.infeasibility;
        for (size_t i = 0; i < scene->count && cost < least; i++)
            cost += encounter_cost(&scene->encounters[i], &scene->ego, own, rules);
        if (cost < least) {
            least = cost;
            best = own;
        }
    }
    return best;
}

static bool is_in_a_zone(const situation *scene)
{
    for (size_t i = 0; i < scene->count; i++)
        if (scene->encounters[i].conflict.own.low < -1)
            return true;
    return false;
}

static void write_plan(cooperative *self, const profile *chosen)
{
    for (int i = 0; i < STEPS; i++) {
        cmb_waypoint point = cmb_tracker_ahead(&self->scene.tracker, self->way.route, chosen->distance[i]);
        point.speed = chosen->speed[i];
        point.time = self->ego->time + i * STEP;
        CMB_PUSH(self->path->points, self->path->count, point);
    }
    cmb_sketch_clear(self->zones);
    for (size_t i = 0; i < self->scene.count; i++) {
        const cmb_conflict *conflict = &self->scene.encounters[i].conflict;
        cmb_sketch_begin(self->zones, CMB_LINE, conflict->precedence > 0 ? 0x2e8b57 : 0xc0392b, 0.8);
        for (int piece = 0; piece <= 10; piece++)
            cmb_sketch_point(self->zones,
                             cmb_curve_point(&self->scene.way,
                                             cmb_mix(conflict->own.low, conflict->own.high, piece / 10.0)));
    }
}

static cmb_status start(void *state, const cmb_host *host)
{
    const way *inputs = &((cooperative *)state)->way;
    if (!host->wired(host, &inputs->given.map) && !host->wired(host, &inputs->given.lanes))
        return cmb_refuse(host,
                          "it needs the input 'map' or 'lanes', and `from` names no producer of either");
    return way_check(inputs, host);
}

static cmb_status step(void *state, const cmb_host *host)
{
    cooperative *self = state;
    situation *scene = &self->scene;
    if (!way_update(&self->way, self->ego, self->vehicle, host) || !self->way.lanes)
        return CMB_IDLE;
    if (self->way.has_new_lanes)
        cmb_network_build(&scene->network, self->way.lanes);
    scene->network.lanes = self->way.lanes;
    *self->path =
        (cmb_path){.points = self->path->points, .timed = true, .failure = self->way.route->failure};
    if (self->path->failure && *self->path->failure)
        return CMB_OK;
    if (!situation_read(scene, self->way.route, self->vehicle, self->ego, self->objects)) {
        self->path->failure = way_ending(&self->way);
        return CMB_OK;
    }
    sample_all(self, host);
    const profile *chosen = choose(self);
    host->metric(host, "emergency", !chosen);
    if (!chosen && !is_in_a_zone(scene)) /* inside, to drive on is the way out */
        profile_brake(&scene->ego, self->own);
    write_plan(self, chosen ? chosen : self->own);
    return CMB_OK;
}

static void destroy(void *state)
{
    cooperative *self = state;
    way_free(&self->way);
    situation_free(&self->scene);
    free(self->own);
    if (self->zones) {
        free(self->path->points);
        cmb_sketch_free(self->zones);
    }
}

CMB_PLUGIN(
    cooperative, "planner.cooperative",
    "Plans the speed along the route as part of the best outcome for all vehicles, and keeps a plan B.",
    CMB_PARAMS(
        CMB_INT(cooperative, profiles, 100, 20, 5000, "", "sampled for each vehicle"),
        CMB_REAL(cooperative, right_of_way, 30, 0, 1e4, "", "how much more its holder's comfort counts"),
        CMB_REAL(cooperative, patience, 3, 0, 1e3, "s", "after which one who stands is taken to wait")),
    CMB_INPUTS(CMB_PORT(cooperative, ego, cmb_ego), CMB_PORT(cooperative, vehicle, cmb_vehicle),
               WAY_INPUTS(cooperative), CMB_PORT(cooperative, objects, cmb_objects)),
    CMB_OUTPUTS(CMB_PORT(cooperative, path, cmb_path), CMB_PORT(cooperative, zones, cmb_sketch)),
    CMB_METRICS(CMB_METRIC("emergency", "", "1 while no joint plan is safe")), .flags = CMB_TUNABLE,
    .start = start, .step = step, .destroy = destroy);

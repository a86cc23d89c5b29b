/* Places from landmarks (Gollub, Dubé, Sommer, Gilitschenski and Siegwart 2017).
 * 1. Any landmark of the view may be any of the map. Join two such correspondences if their distances agree.
 * 2. Find the largest set that all agree.
 * 3. Fit the pose, and weigh it against its rivals.
 * 4. If the map grows, add the landmarks that it lacks. */
#include "clique.h"
#include "consistency.h"
#include "maximum.h"
#include "verdict.h"

#include <camber/memory.h>
#include <camber/msg/motion.h>
#include <camber/plugin.h>
#include <inttypes.h>

enum { GROUP_EXACTLY, GROUP_GREEDILY };
#define SAME_LANDMARK 2 /* tolerances */

typedef struct {
    int grouping, steps, recent;
    bool grow;
    const cmb_landmarks *view, *map;
    const cmb_ego *odometry;
    cmb_view_match *match;
    cmb_ego *ego;
    consistency pairs;
    clique_search search;
    verdict judge;
    cmb_landmarks known;
    size_t *sizes; /* of `known`, before each view */
    size_t views, recognised, doubted, unfinished;
    cmb_pose correction; /* the odometry's world in the map's */
} cliques;

static cmb_status start(void *state, const cmb_host *host)
{
    cliques *self = state;
    self->judge.tolerance = self->pairs.tolerance;
    return self->grow || host->wired(host, &self->map) ? CMB_OK
                                                       : cmb_refuse(host, "needs a `map`, or `grow`");
}

/* What was added a moment ago would always fit, and would hide the loop. */
static cmb_landmarks searched_part(const cliques *self)
{
    size_t back = self->odometry ? (size_t)self->recent : 0;
    return (cmb_landmarks){.items = self->known.items,
                           .count = self->sizes[self->views > back ? self->views - back - 1 : 0]};
}

static cmb_status recognise(cliques *self, cmb_landmarks map, const cmb_host *host)
{
    const cmb_landmarks view = *self->view;
    cmb_view_match *match = self->match;
    clique_search *search = &self->search;
    *match = (cmb_view_match){.view = view.id, .pairs = match->pairs};
    if (!consistency_build(&self->pairs, map, view))
        return cmb_refuse(
            host, "view %" PRId64 ": its %zu landmarks and the map's %zu make a graph that is too large",
            view.id, view.count, map.count);
    if (self->grouping == GROUP_GREEDILY)
        group_greedily(search, &self->pairs.graph, (size_t)self->judge.least);
    else
        find_maximum_clique(search, &self->pairs.graph, (size_t)self->judge.least, self->steps);
    if (!search->exact && self->unfinished++ == 0)
        cmb_warn(host,
                 "view %" PRId64
                 ": the search ran out of steps, so its set may not be the largest and is not believed",
                 view.id);
    for (size_t i = 0; i < search->count; i++)
        CMB_PUSH(match->pairs, match->pair_count,
                 (cmb_landmark_pair){view.items[search->members[i] % view.count].id,
                                     map.items[search->members[i] / view.count].id});
    if (search->count == 0 || !search->exact)
        return CMB_OK;
    verdict_set_map(&self->judge, map);
    match->recognised =
        verdict_judge(&self->judge, view, &self->pairs.graph, search->members, search->count, &match->pose);
    self->doubted += !match->recognised;
    return CMB_OK;
}

static void add_view(cliques *self, cmb_pose pose)
{
    cmb_landmarks *known = &self->known;
    for (const cmb_landmark *seen = self->view->items; seen < self->view->items + self->view->count; seen++) {
        cmb_point place = cmb_to_world(cmb_frame_of(pose), cmb_xy(seen->x, seen->y));
        bool is_new = true;
        int64_t id = 0;
        for (const cmb_landmark *old = known->items; is_new && old < known->items + known->count; old++) {
            is_new = cmb_distance(place, cmb_xy(old->x, old->y)) > SAME_LANDMARK * self->pairs.tolerance;
            id = old->id >= id && old->id < INT64_MAX ? old->id + 1 : id;
        }
        if (is_new)
            CMB_PUSH(known->items, known->count, (cmb_landmark){id, place.x, place.y, seen->z});
    }
}

static cmb_status take_view(cliques *self, const cmb_host *host)
{
    CMB_PUSH(self->sizes, self->views, self->known.count);
    cmb_status status = recognise(self, searched_part(self), host);
    cmb_pose reckoned = self->odometry ? self->odometry->pose : (cmb_pose){0};
    if (self->match->recognised)
        self->correction = cmb_pose_compose(self->match->pose, cmb_pose_relative(reckoned, (cmb_pose){0}));
    if (self->grow && (self->match->recognised || self->odometry || self->known.count == 0))
        add_view(self, cmb_pose_compose(self->correction, reckoned));
    self->recognised += self->match->recognised;
    host->metric(host, "recognised", (double)self->recognised);
    host->metric(host, "unfinished", (double)self->unfinished);
    host->metric(host, "landmarks", (double)self->known.count);
    return status;
}

static cmb_status step(void *state, const cmb_host *host)
{
    cliques *self = state;
    if (host->fresh(host, self->map)) {
        self->known.count = self->views = 0;
        for (size_t i = 0; i < self->map->count; i++)
            CMB_PUSH(self->known.items, self->known.count, self->map->items[i]);
    }
    bool has_view = host->fresh(host, self->view);
    cmb_status status = has_view ? take_view(self, host) : CMB_OK;
    if (!has_view)
        host->withhold(host, self->match);
    *self->ego = self->odometry ? *self->odometry : (cmb_ego){.time = host->time};
    self->ego->pose = cmb_pose_compose(self->correction, self->ego->pose);
    if (!self->odometry && !(has_view && self->match->recognised))
        host->withhold(host, self->ego);
    return status;
}

static cmb_status finish(void *state, const cmb_host *host)
{
    const cliques *self = state;
    if (self->doubted && !self->recognised)
        cmb_warn(host,
                 "no view was recognised; %zu fit several places about equally well, or only a mirror image",
                 self->doubted);
    return CMB_OK;
}

static void destroy(void *state)
{
    cliques *self = state;
    consistency_free(&self->pairs);
    clique_search_free(&self->search);
    verdict_free(&self->judge);
    free(self->known.items);
    free(self->sizes);
    free(self->match->pairs);
}

CMB_PLUGIN(
    cliques, "locate.cliques",
    "Finds a view of landmarks in a map by their distances alone. Its ego is the recognised pose, carried on "
    "by the odometry if there is one.",
    CMB_PARAMS(
        CMB_REAL(cliques, pairs.tolerance, 0.4, 0.001, 100, "m", "by which two distances may differ"),
        CMB_INT(cliques, judge.least, 6, 3, 1000, "landmarks", "in a set, and on the map, for a recognition"),
        CMB_REAL(cliques, judge.margin, 0.25, 0, 10, "",
                 "by which the best pose must beat every other place"),
        CMB_INT(cliques, judge.rivals, 100, 0, 1e5, "", "other places that are tried; 0 trusts the set"),
        CMB_CHOICE(cliques, grouping, "clique", "clique|greedy", "the exact search, or the baseline"),
        CMB_FLAG(cliques, pairs.partitions, true, "test only neighbouring partitions; else all pairs"),
        CMB_INT(cliques, steps, 200000, 1, 2e9, "", "of one view's search, at most"),
        CMB_FLAG(cliques, grow, false, "add each view's new landmarks to the map, to close loops"),
        CMB_INT(cliques, recent, 20, 0, 1e6, "views",
                "whose landmarks are not yet searched, given an odometry")),
    CMB_INPUTS(CMB_PORT(cliques, view, cmb_landmarks), CMB_OPTIONAL(cliques, map, cmb_landmarks),
               CMB_OPTIONAL(cliques, odometry, cmb_ego)),
    CMB_OUTPUTS(CMB_PORT(cliques, match, cmb_view_match), CMB_PORT(cliques, ego, cmb_ego)),
    CMB_METRICS(CMB_METRIC("recognised", "", "views"),
                CMB_METRIC("unfinished", "", "views whose search ran out of steps"),
                CMB_METRIC("landmarks", "", "in the map")),
    CMB_FUNCTIONS(CMB_FUNCTION("maximum", maximum_clique, clique_problem, clique_answer,
                               "A maximum clique of any graph.")),
    .start = start, .step = step, .finish = finish, .destroy = destroy);

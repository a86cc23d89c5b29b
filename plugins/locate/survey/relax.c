/* The relaxation of Garcia et al. (2017), with a joint at every scan rather than between sub-maps.
 * 1. Match each scan to the last few, which makes a chain.
 * 2. Lay the chain on the fixes, and let each fix pull with the inverse of its variance.
 * 3. Match each scan to those that now lie near it, of this pass and of others, and relax again. */
#include "relax.h"

#include "../common/scan_odometry.h"

#include <camber/memory.h>
#include <camber/pose3.h>
#include <camber/pose_graph.h>

enum { ITERATIONS = 30, MOST_TIES = 4, OTHER_PASS = 20 /* stations apart, at least */ };
#define PRECISION 1e-4    /* m or rad */
#define TIE_DISTANCE 4.0  /* m between scans that are matched; */
#define TIE_TURN_COST 2.0 /* m, that a radian between their headings counts */
#define TIE_FIT 0.35      /* at least */
#define TIE_TOLERANCE 10  /* chi² above which a tie is doubted */
#define LEVER_ERROR 0.2   /* of the way from a scan to a fix, which is only interpolated */
#define FIX_SLACK 1.0     /* s that a fix may lie outside the survey */
static const pose_guess TIE_GUESS = {.sigma = 0.25, .yaw_sigma = 0.03};
static const size_t STEPS_BACK[] = {2, 5};

typedef struct {
    const cmb_survey *survey;
    cmb_pose_graph graph;
    scan_cloud *clouds, *indexed; /* of each station */
    cmb_constraint *ties;         /* MOST_TIES for each; of no tolerance where there is none */
} relaxation;

static cmb_constraint constraint_of(size_t from, size_t to, cmb_pose measured, const scan_match *match)
{
    cmb_constraint made = {.from = (int32_t)from, .to = (int32_t)to, .measured = measured};
    memcpy(made.information, match->information, sizeof made.information);
    return made;
}

static void match_chain(relaxation *self)
{
    scan_odometry matcher = {0};
    for (size_t i = 0; i < self->survey->count; i++) {
        const cmb_station *station = &self->survey->stations[i];
        cmb_pose last = matcher.pose;
        scan_match match = scan_odometry_step(&matcher, &station->scan, station->pose);
        cmb_pose_graph_add(&self->graph, match.pose, false);
        if (i > 0)
            cmb_pose_graph_constrain(&self->graph,
                                     constraint_of(i - 1, i, cmb_pose_relative(last, match.pose), &match));
        scan_cloud_add(&self->clouds[i], &matcher.seen, (cmb_pose){0});
        scan_cloud_add(&self->indexed[i], &matcher.seen, (cmb_pose){0});
        scan_cloud_index(&self->indexed[i]);
    }
    scan_odometry_free(&matcher);
}

/* The station at or before a fix, and where the chain has the antenna then. False outside the survey. */
static bool find_antenna(const relaxation *self, const cmb_pose_reading *fix, size_t *station,
                         cmb_point *antenna)
{
    const cmb_station *stations = self->survey->stations;
    size_t low = 0, high = self->survey->count - 1;
    if (fix->kind == CMB_READING_ODOMETRY || !(fix->sigma > 0) ||
        fix->time < stations[low].scan.time - FIX_SLACK || fix->time > stations[high].scan.time + FIX_SLACK)
        return false;
    while (high - low > 1)
        *(stations[(low + high) / 2].scan.time <= fix->time ? &low : &high) = (low + high) / 2;
    double seconds = stations[high].scan.time - stations[low].scan.time;
    double share = seconds > 0 ? (fix->time - stations[low].scan.time) / seconds : 0;
    cmb_pose3 body =
        cmb_pose3_between(cmb_pose3_of(self->graph.poses[low]), cmb_pose3_of(self->graph.poses[high]), share);
    *station = share < 0.5 ? low : high;
    *antenna = cmb_to_world(cmb_frame_of(cmb_pose3_flat(body)), cmb_xy(fix->mount.x, fix->mount.y));
    return true;
}

static void lay_on_fixes(relaxation *self)
{
    const cmb_pose_readings *fixes = &self->survey->fixes;
    cmb_point own = {0}, given = {0}, antenna;
    double total = 0, dot = 0, cross = 0;
    size_t station;
    for (size_t i = 0; i < fixes->count; i++) {
        const cmb_pose_reading *fix = &fixes->items[i];
        if (!find_antenna(self, fix, &station, &antenna))
            continue;
        /* Welford's update, which keeps its digits at coordinates in millions. */
        double weight = 1 / cmb_square(fix->sigma), share = weight / (total += weight);
        cmb_point a = cmb_sub(antenna, own), b = cmb_sub(cmb_xy(fix->pose.x, fix->pose.y), given);
        dot += weight * (1 - share) * cmb_dot(a, b), cross += weight * (1 - share) * cmb_cross(a, b);
        own = cmb_add(own, cmb_scale(a, share)), given = cmb_add(given, cmb_scale(b, share));
    }
    cmb_pose from = {own.x, own.y, 0},
             to = {given.x, given.y, dot == 0 && cross == 0 ? 0 : atan2(cross, dot)};
    for (size_t i = 0; i < self->graph.pose_count; i++)
        self->graph.poses[i] = cmb_pose_compose(to, cmb_pose_relative(from, self->graph.poses[i]));
}

static void add_fixes(relaxation *self)
{
    /* With one fix or none, the chain would be free to turn. */
    cmb_pose_graph_constrain(&self->graph, (cmb_constraint){CMB_WORLD, 0, self->graph.poses[0],
                                                            .information = {1e-4, 0, 0, 1e-4, 0, 1}});
    for (size_t i = 0; i < self->survey->fixes.count; i++) {
        const cmb_pose_reading *fix = &self->survey->fixes.items[i];
        size_t station;
        cmb_point antenna;
        if (!find_antenna(self, fix, &station, &antenna))
            continue;
        cmb_point lever = cmb_sub(antenna, cmb_place(self->graph.poses[station]));
        double weight = 1 / (cmb_square(fix->sigma) + cmb_square(LEVER_ERROR * cmb_norm(lever)));
        cmb_pose_graph_constrain(&self->graph,
                                 (cmb_constraint){CMB_WORLD,
                                                  (int32_t)station,
                                                  {fix->pose.x - lever.x, fix->pose.y - lever.y, 0},
                                                  .information = {weight, 0, 0, weight, 0, 0}});
    }
}

static double separation(cmb_pose a, cmb_pose b)
{
    return cmb_distance(cmb_place(a), cmb_place(b)) + TIE_TURN_COST * fabs(cmb_wrap(a.yaw - b.yaw));
}

/* Some scans shortly before, and the nearest of earlier passes. Returns how many. */
static size_t choose_partners(const cmb_pose *poses, size_t station, size_t partners[MOST_TIES])
{
    size_t count = 0;
    for (size_t i = 0; i < CMB_COUNT(STEPS_BACK) && STEPS_BACK[i] <= station; i++)
        partners[count++] = station - STEPS_BACK[i];
    for (; count < MOST_TIES; count++) {
        double least = TIE_DISTANCE;
        for (size_t other = 0; other + OTHER_PASS <= station; other++) {
            double apart = separation(poses[other], poses[station]);
            for (size_t i = 0; i < count && apart < least; i++)
                if (other + OTHER_PASS > partners[i] && partners[i] + OTHER_PASS > other)
                    apart = INFINITY;
            if (apart < least)
                least = apart, partners[count] = other;
        }
        if (least == TIE_DISTANCE)
            break;
    }
    return count;
}

static void tie_station(void *context, size_t station, unsigned worker)
{
    (void)worker;
    relaxation *self = context;
    const cmb_pose *poses = self->graph.poses;
    size_t partners[MOST_TIES] = {0}, count = choose_partners(poses, station, partners);
    for (size_t i = 0; i < count; i++) {
        pose_guess guess = TIE_GUESS;
        guess.pose = cmb_pose_relative(poses[partners[i]], poses[station]);
        scan_match match = scan_match_near(&self->clouds[station], &self->indexed[partners[i]], guess);
        cmb_constraint *tie = &self->ties[MOST_TIES * station + i];
        *tie = constraint_of(partners[i], station, match.pose, &match);
        tie->tolerance = match.fit >= TIE_FIT ? TIE_TOLERANCE : 0;
    }
}

static void add_ties(relaxation *self, const cmb_host *host)
{
    size_t count = MOST_TIES * self->survey->count;
    CMB_RESERVE_ZEROED(self->ties, count);
    host->parallel_for(host, self->survey->count, tie_station, self);
    for (size_t i = 0; i < count; i++)
        if (self->ties[i].tolerance > 0)
            cmb_pose_graph_constrain(&self->graph, self->ties[i]);
}

bool relax_survey(cmb_survey *survey, int rounds, const cmb_host *host)
{
    if (survey->count == 0)
        return true;
    relaxation self = {survey, .clouds = CMB_NEW(scan_cloud, survey->count),
                       .indexed = CMB_NEW(scan_cloud, survey->count)};
    match_chain(&self);
    lay_on_fixes(&self);
    add_fixes(&self);
    bool solved = cmb_pose_graph_solve(&self.graph, ITERATIONS, PRECISION).solved;
    size_t lasting = self.graph.constraint_count;
    for (int round = 0; solved && round < rounds; round++) {
        self.graph.constraint_count = lasting;
        add_ties(&self, host);
        solved = cmb_pose_graph_solve(&self.graph, ITERATIONS, PRECISION).solved;
    }
    for (size_t i = 0; i < survey->count; i++) {
        survey->stations[i].pose = self.graph.poses[i];
        free(self.clouds[i].points);
        free(self.indexed[i].points);
    }
    free(self.clouds);
    free(self.indexed);
    free(self.ties);
    cmb_pose_graph_free(&self.graph);
    return solved;
}

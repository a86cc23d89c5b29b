/* Joins the lanes that end at a junction to those that start there. The straightest way on takes every lane
 * that it has room for; a turn leaves from the lane on its side. */
#include "network.h"

#define TURN 0.6           /* rad, beyond which no way is straight on */
#define U_TURN 2.6         /* rad */
#define STRAIGHT 0.02      /* m, by which a connector with no inner points may miss its bend */
#define SWEEP 1.5          /* m of pavement beyond a lane's width, for a body that turns a right angle */
#define LONGEST_BEND 500.0 /* m; roads of a sound map never end so far apart */

enum { LONGEST_WAY = 10, MOST_EXITS = 16, MOST_TRIES = 1000 }; /* in one junction */

typedef struct {
    int32_t first;
    int count;
} lane_group;

typedef struct {
    int32_t arm;
    double turn; /* rad, positive towards the middle of the road */
} way_out;

typedef struct {
    network *roads;
    int32_t path[LONGEST_WAY];
    lane_group in;
    way_out exits[MOST_EXITS];
    int exit_count, tries;
    bool forks; /* it is a junction, and not just one way going on as another */
} approach;

static lane_group lanes_leaving(const network *self, int32_t arm)
{
    return (lane_group){self->pieces[arm / 2].first_lanes[arm % 2],
                        self->pieces[arm / 2].lane_counts[arm % 2]};
}

static cmb_lane *lane_at(const approach *self, int32_t lane)
{
    return &self->roads->scene->map.lanes.items[lane];
}

static cmb_pose end_pose(const cmb_lane *lane, bool last)
{
    size_t at = last ? lane->count - 1 : 0;
    cmb_point heading = cmb_lane_tangent(lane, at);
    return (cmb_pose){lane->points[at].x, lane->points[at].y, atan2(heading.y, heading.x)};
}

static void add_exit(approach *self, int32_t arm)
{
    cmb_pose from = end_pose(lane_at(self, self->in.first), true);
    cmb_pose to = end_pose(lane_at(self, lanes_leaving(self->roads, arm).first), false);
    double turn = cmb_wrap(to.yaw - from.yaw) * (self->roads->scene->keep_left ? -1 : 1);
    for (int i = 0; i < self->exit_count; i++)
        if (self->exits[i].arm == arm)
            return;
    if ((fabs(turn) < U_TURN || !self->forks) && self->exit_count < MOST_EXITS)
        self->exits[self->exit_count++] = (way_out){arm, turn};
}

/* Follows inner pieces to every arm with lanes. */
static void find_exits(approach *self, int32_t came, size_t depth)
{
    const network *roads = self->roads;
    int arms = 0;
    EACH_ARM (arm, roads, node_of(roads, came))
        arms++;
    self->forks |= arms > 2;
    EACH_ARM (arm, roads, node_of(roads, came)) {
        bool goes_back = arm == came;
        for (size_t i = 0; i < depth && roads->pieces[arm / 2].is_inner; i++)
            goes_back |= node_of(roads, self->path[i]) == node_of(roads, arm ^ 1);
        self->path[depth] = arm;
        if (goes_back || !is_open(roads, arm) || self->tries++ > MOST_TRIES ||
            !is_allowed(roads, self->path, depth + 1))
            continue;
        if (!roads->pieces[arm / 2].is_inner)
            add_exit(self, arm);
        else if (depth + 1 < LONGEST_WAY)
            find_exits(self, arm ^ 1, depth + 1);
    }
}

static void connect(approach *self, int32_t in, int32_t out)
{
    cmb_scene *scene = self->roads->scene;
    cmb_pose start = end_pose(lane_at(self, in), true), end = end_pose(lane_at(self, out), false);
    if (!(cmb_distance(cmb_place(start), cmb_place(end)) < LONGEST_BEND))
        return;
    char *name = cmb_format("%s>%s", scene->lane_sources[in].name, scene->lane_sources[out].name);
    int32_t index = add_named_lane(scene, name, scene->lane_sources[in].level);
    cmb_lane *lane = lane_at(self, index), *from = lane_at(self, in), *to = lane_at(self, out);
    double paved = fmax(from->points[0].width, to->points[0].width) + SWEEP * fabs(sin(end.yaw - start.yaw));
    cmb_pose step = cmb_pose_relative(start, end);
    if (step.x > 0 && fabs(step.y) + fabs(step.yaw) * step.x < STRAIGHT)
        cmb_lane_extend(lane, cmb_place(start), paved);
    else
        cmb_lane_bend(lane, start, end, paved);
    cmb_lane_extend(lane, cmb_place(end), paved);
    cmb_map_pave_lane(&scene->map, lane);
    for (size_t i = 0; i < lane->count; i++)
        lane->points[i].width =
            cmb_mix(from->points[0].width, to->points[0].width, (double)i / (double)(lane->count - 1));
    lane->junction = self->forks;
    lane->speed_limit = from->speed_limit > 0 && to->speed_limit > 0
                            ? fmin(from->speed_limit, to->speed_limit)
                            : fmax(from->speed_limit, to->speed_limit);
    cmb_lane_link(from, (size_t)index);
    cmb_lane_link(lane, (size_t)out);
}

/* By how many lanes the numbers out exceed those in, where the fewer lanes step aside least. */
static int alignment(const approach *self, lane_group out)
{
    const double clearly = 0.1; /* m; else the outer lanes stay together */
    int spare = out.count - self->in.count, best = spare;
    double least = INFINITY;
    for (int step = abs(spare); step >= 0; step--) {
        int shift = spare < 0 ? -step : step;
        cmb_pose from = end_pose(lane_at(self, self->in.first + (shift < 0 ? step : 0)), true);
        cmb_pose to = end_pose(lane_at(self, out.first + (shift > 0 ? step : 0)), false);
        double aside = fabs(spare < 0 ? cmb_pose_relative(from, to).y : cmb_pose_relative(to, from).y);
        if (aside < least - clearly) {
            least = aside;
            best = shift;
        }
    }
    return best;
}

static int within(int lane, int count)
{
    return lane < 0 ? 0 : lane < count ? lane : count - 1;
}

static void go_straight(approach *self, lane_group out)
{
    int shift = alignment(self, out);
    for (int lane = 0; lane < self->in.count; lane++)
        if (within(lane + shift, out.count) == lane + shift ||
            !lane_at(self, self->in.first + lane)->successor_count)
            connect(self, self->in.first + lane, out.first + within(lane + shift, out.count));
    for (int lane = 0; lane < out.count && !self->forks; lane++)
        if (within(lane - shift, self->in.count) != lane - shift)
            connect(self, self->in.first + within(lane - shift, self->in.count), out.first + lane);
}

/* The lanes are counted from the side of the turn. */
static void turn(approach *self, lane_group out, bool inwards, int lanes)
{
    for (int i = 0; i < lanes; i++)
        connect(self, self->in.first + (inwards ? i : self->in.count - 1 - i),
                out.first + within(inwards ? i : out.count - 1 - i, out.count));
}

void connect_arm(network *self, int32_t arm)
{
    approach way = {self, {arm}, .in = lanes_leaving(self, arm ^ 1)};
    if (way.in.count)
        find_exits(&way, arm, 1);
    const way_out *straightest = way.exits;
    for (int i = 0; i < way.exit_count; i++)
        straightest = fabs(way.exits[i].turn) < fabs(straightest->turn) ? &way.exits[i] : straightest;
    bool goes_on = way.exit_count == 1 || (way.exit_count && fabs(straightest->turn) <= TURN);
    bool to_both_sides = false;
    for (int i = 0; i < way.exit_count; i++)
        to_both_sides |= way.exits[i].turn * straightest->turn < 0;
    for (const way_out *out = way.exits; out < way.exits + way.exit_count; out++) {
        int sharing = goes_on ? 1 : to_both_sides ? (way.in.count + 1) / 2 : way.in.count;
        if (out != straightest || !goes_on)
            turn(&way, lanes_leaving(self, out->arm), out->turn > (goes_on ? straightest->turn : 0), sharing);
        for (int i = 0; i < way.in.count && road_of(self, out->arm)->plan.is_roundabout; i++)
            lane_at(&way, way.in.first + i)->right_of_way =
                road_of(self, arm)->plan.is_roundabout ? CMB_PRIORITY : CMB_YIELD;
    }
    if (goes_on)
        go_straight(&way, lanes_leaving(self, straightest->arm));
}

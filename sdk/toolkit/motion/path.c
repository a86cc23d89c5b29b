#include <camber/path.h>

#define NONE SIZE_MAX
#define SAME_POINT 1e-5    /* m */
#define SHORT_SEGMENT 0.05 /* m; the direction of a shorter chord is not trusted */
#define WRONG_HEADING 1.0  /* rad from the chord, beyond which a point's yaw is taken as not given */
#define AT_CUSP 0.03       /* m */
#define AT_REST 0.02       /* m/s */

static size_t segment_count(const cmb_path *path)
{
    return path->count < 2 ? 0 : path->count - !path->closed;
}

static const cmb_waypoint *end_of(const cmb_path *path, size_t segment)
{
    return &path->points[segment + 1 < path->count ? segment + 1 : 0];
}

static cmb_point chord_of(const cmb_path *path, size_t segment)
{
    return cmb_sub(cmb_waypoint_place(*end_of(path, segment)), cmb_waypoint_place(path->points[segment]));
}

static bool has_length(const cmb_path *path, size_t segment)
{
    cmb_point chord = chord_of(path, segment);
    return cmb_dot(chord, chord) > SAME_POINT * SAME_POINT;
}

/* The next segment that has a length, forwards or backwards. */
static size_t neighbour(const cmb_path *path, size_t segment, bool forwards)
{
    size_t count = segment_count(path);
    for (size_t tried = 1; tried < count; tried++) {
        if (segment == (forwards ? count - 1 : 0)) {
            if (!path->closed)
                return NONE;
            segment = count - 1 - segment;
        } else {
            segment = forwards ? segment + 1 : segment - 1;
        }
        if (has_length(path, segment))
            return segment;
    }
    return NONE;
}

static size_t neighbour_in_gear(const cmb_path *path, size_t segment, bool forwards)
{
    size_t other = neighbour(path, segment, forwards);
    return other != NONE && path->points[other].reverse == path->points[segment].reverse ? other : NONE;
}

static double share_of(const cmb_path *path, size_t segment, cmb_point place)
{
    cmb_point chord = chord_of(path, segment);
    return cmb_dot(cmb_sub(place, cmb_waypoint_place(path->points[segment])), chord) / cmb_dot(chord, chord);
}

static double distance_to(const cmb_path *path, size_t segment, cmb_point place)
{
    return cmb_segment_distance(cmb_waypoint_place(path->points[segment]),
                                cmb_waypoint_place(*end_of(path, segment)), place);
}

static cmb_waypoint along_arc(cmb_waypoint point, double distance)
{
    cmb_pose pose =
        cmb_pose_along_arc(cmb_waypoint_pose(point), point.curvature, point.reverse ? -distance : distance);
    point.x = pose.x;
    point.y = pose.y;
    point.yaw = pose.yaw;
    return point;
}

static cmb_waypoint mixed(const cmb_waypoint *from, const cmb_waypoint *to, double share)
{
    /* A cusp's point may carry the steering of the leg that it starts. */
    double curvature = from->reverse == to->reverse ? to->curvature : from->curvature;
    return (cmb_waypoint){cmb_mix(from->x, to->x, share),
                          cmb_mix(from->y, to->y, share),
                          cmb_wrap(from->yaw + share * cmb_wrap(to->yaw - from->yaw)),
                          cmb_mix(from->curvature, curvature, share),
                          cmb_mix(from->speed, to->speed, share),
                          cmb_mix(from->time, to->time, share),
                          from->reverse};
}

/* Hermite's cubic over the chord. */
static cmb_waypoint point_at(const cmb_path *path, size_t segment, double share)
{
    const cmb_waypoint *from = &path->points[segment], *to = end_of(path, segment);
    cmb_point chord = chord_of(path, segment);
    double u = cmb_clamp(share, 0, 1), length = cmb_norm(chord);
    cmb_waypoint point = mixed(from, to, u);
    double straight = atan2(chord.y, chord.x) + (from->reverse ? CMB_PI : 0);
    double first = cmb_wrap(from->yaw - straight), last = cmb_wrap(to->yaw - straight);
    if (fabs(first) > WRONG_HEADING || fabs(last) > WRONG_HEADING) {
        point.yaw = length > SHORT_SEGMENT ? cmb_wrap(straight) : point.yaw;
    } else if (length > SHORT_SEGMENT) {
        double bulge = u * (1 - u) * (first * (1 - u) - last * u);
        point.x -= chord.y * bulge;
        point.y += chord.x * bulge;
        point.yaw = cmb_wrap(straight + first * (1 - u) * (1 - 3 * u) + last * u * (3 * u - 2));
    }
    return share == u ? point : along_arc(point, (share - u) * length);
}

/* The segment that fits a vehicle best. `lever` (m) weighs the heading, and a wrong gear, against distance.
 */
static size_t best_segment(const cmb_path *path, const cmb_ego *ego, double lever)
{
    const double clearly_better = 1e-3; /* m; else the earlier segment stands */
    size_t best = NONE;
    double least = INFINITY;
    for (size_t i = 0; i < segment_count(path); i++) {
        double cost = has_length(path, i) ? distance_to(path, i, cmb_place(ego->pose)) : INFINITY;
        if (cost >= least)
            continue;
        cmb_point chord = cmb_scale(chord_of(path, i), path->points[i].reverse ? -1 : 1);
        cost += lever * (1 - cmb_dot(chord, cmb_direction(ego->pose.yaw)) / cmb_norm(chord));
        if (fabs(ego->speed) > AT_REST && (ego->speed < 0) != path->points[i].reverse)
            cost += lever;
        if (best != NONE && path->points[i].reverse != path->points[best].reverse)
            cost += clearly_better;
        if (cost < least) {
            least = cost;
            best = i;
        }
    }
    return best;
}

/* Moves from a segment to the nearest one that can be reached without leaving the gear or moving away. */
static size_t slide(const cmb_path *path, size_t segment, cmb_point place)
{
    double distance = distance_to(path, segment, place);
    for (int forwards = 1; forwards >= 0; forwards--) {
        for (size_t other; (other = neighbour_in_gear(path, segment, forwards)) != NONE; segment = other) {
            double other_distance = distance_to(path, other, place);
            if (!(other_distance < distance))
                break;
            distance = other_distance;
        }
    }
    return segment;
}

static void settle(cmb_tracker *tracker, const cmb_path *path, size_t segment, cmb_pose pose)
{
    double share = share_of(path, segment, cmb_place(pose));
    cmb_waypoint point = point_at(path, segment, cmb_clamp(share, 0, 1));
    cmb_pose local = cmb_pose_relative(cmb_waypoint_pose(point), pose);

    /* What is left along the path is taken up on the circle of its curvature. */
    double inward = 1 - point.curvature * local.y;
    double turn = inward > 0.1 ? atan(point.curvature * local.x / inward) : 0;
    double travel = turn != 0 ? turn / point.curvature : local.x;
    double lateral = local.y - local.x * tan(turn / 2);
    travel *= point.reverse ? -1 : 1;

    tracker->segment = segment;
    tracker->share = cmb_clamp(share, 0, 1) + travel / cmb_norm(chord_of(path, segment));
    tracker->point = along_arc(point, travel);
    tracker->error = (cmb_path_error){lateral, cmb_wrap(local.yaw - turn), point.curvature};
    tracker->anchor = cmb_waypoint_place(path->points[segment]);
    tracker->placed = true;
}

cmb_path_error cmb_path_error_at(const cmb_path *path, cmb_pose pose)
{
    cmb_tracker tracker = {0};
    size_t segment = best_segment(path, &(cmb_ego){.pose = pose}, 0);
    if (segment != NONE)
        settle(&tracker, path, segment, pose);
    return tracker.error;
}

static bool is_same_path(const cmb_tracker *tracker, const cmb_path *path)
{
    if (!tracker->placed || tracker->segment >= segment_count(path))
        return false;
    const cmb_waypoint *start = &path->points[tracker->segment];
    return start->x == tracker->anchor.x && start->y == tracker->anchor.y &&
           has_length(path, tracker->segment);
}

/* The first segment after the next cusp. */
static size_t next_leg(const cmb_path *path, size_t segment)
{
    for (size_t next; (next = neighbour_in_gear(path, segment, true)) != NONE;)
        segment = next;
    return neighbour(path, segment, true);
}

bool cmb_tracker_update(cmb_tracker *tracker, const cmb_path *path, const cmb_ego *ego)
{
    size_t segment = is_same_path(tracker, path) ? tracker->segment : best_segment(path, ego, 2);
    if (segment == NONE) {
        *tracker = (cmb_tracker){0};
        return false;
    }
    settle(tracker, path, slide(path, segment, cmb_place(ego->pose)), ego->pose);
    if (fabs(ego->speed) < AT_REST && cmb_tracker_to_stop(tracker, path, AT_CUSP) < AT_CUSP) {
        segment = next_leg(path, tracker->segment);
        if (segment != NONE)
            settle(tracker, path, slide(path, segment, cmb_place(ego->pose)), ego->pose);
    }
    return true;
}

cmb_waypoint cmb_tracker_ahead(const cmb_tracker *tracker, const cmb_path *path, double distance)
{
    size_t segment = tracker->segment;
    double length = cmb_norm(chord_of(path, segment));
    distance += tracker->share * length;
    for (size_t next; distance > length && (next = neighbour_in_gear(path, segment, true)) != NONE;) {
        distance -= length;
        segment = next;
        length = cmb_norm(chord_of(path, segment));
    }
    return point_at(path, segment, distance / length);
}

double cmb_tracker_to_stop(const cmb_tracker *tracker, const cmb_path *path, double limit)
{
    size_t segment = tracker->segment;
    double distance = (1 - tracker->share) * cmb_norm(chord_of(path, segment));
    for (size_t passed = 0; distance < limit; passed++) {
        if (passed == path->count) /* a whole round */
            return limit;
        segment = neighbour_in_gear(path, segment, true);
        if (segment == NONE)
            return distance;
        distance += cmb_norm(chord_of(path, segment));
    }
    return limit;
}

cmb_waypoint cmb_path_at_time(const cmb_path *path, double time)
{
    size_t low = 0, high = path->count - 1;
    if (time <= path->points[low].time || time >= path->points[high].time)
        return path->points[time <= path->points[low].time ? low : high];
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        if (path->points[middle].time <= time)
            low = middle;
        else
            high = middle;
    }
    const cmb_waypoint *from = &path->points[low], *to = &path->points[high];
    double share = (time - from->time) / (to->time - from->time), mean = (from->speed + to->speed) / 2;

    /* At a steady acceleration, the share of the way differs from the share of the time. */
    bool moves = from->speed * to->speed >= 0 && mean != 0;
    double way = moves ? share * cmb_mix(from->speed, to->speed, share / 2) / mean : share;
    cmb_waypoint point = has_length(path, low) ? point_at(path, low, way) : mixed(from, to, share);
    point.speed = cmb_mix(from->speed, to->speed, share);
    point.time = time;
    return point;
}

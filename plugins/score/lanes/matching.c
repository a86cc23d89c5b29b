#include "matching.h"

#include <camber/memory.h>

#define TRAFFIC_REACH 1.5 /* m */
#define LONGEST_PIECE 1e5 /* m; a longer one is no lane's */

typedef struct {
    double distance;
    size_t truth, other;
} pair;

typedef struct {
    pair *items;
    size_t count;
} pairs;

void add_stations(stations *list, const cmb_lanes *lanes)
{
    for (const cmb_lane *lane = lanes->items; lane < lanes->items + lanes->count; lane++) {
        double next = 0.5; /* m into the current piece */
        for (size_t i = 0; i + 1 < lane->count; i++) {
            cmb_point from = cmb_lane_xy(lane, i), to = cmb_lane_xy(lane, i + 1);
            double length = cmb_distance(from, to);
            if (!(length < LONGEST_PIECE))
                continue;
            while (next < length) {
                cmb_point point = cmb_between(from, to, next++ / length);
                CMB_PUSH(list->poses, list->count, (cmb_pose){point.x, point.y, cmb_bearing(from, to)});
            }
            next -= length;
        }
    }
}

#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))

static int west_to_east(const void *first, const void *second)
{
    const cmb_pose *a = first, *b = second;
    return a->x != b->x ? ORDER(a->x, b->x) : a->y != b->y ? ORDER(a->y, b->y) : ORDER(a->yaw, b->yaw);
}

static int nearest_first(const void *first, const void *second)
{
    const pair *a = first, *b = second;
    return a->distance != b->distance ? ORDER(a->distance, b->distance)
           : a->truth != b->truth     ? ORDER(a->truth, b->truth)
                                      : ORDER(a->other, b->other);
}

static pairs close_pairs(const stations *truth, const stations *others, double reach, double angle)
{
    pairs found = {CMB_NEW(pair, 1), 0};
    for (size_t i = 0, first = 0; i < truth->count; i++) {
        cmb_pose pose = truth->poses[i];
        while (first < others->count && others->poses[first].x < pose.x - reach)
            first++;
        for (size_t k = first; k < others->count && others->poses[k].x <= pose.x + reach; k++) {
            double distance = cmb_distance(cmb_place(pose), cmb_place(others->poses[k]));
            if (distance <= reach && fabs(cmb_wrap(pose.yaw - others->poses[k].yaw)) < angle)
                CMB_PUSH(found.items, found.count, (pair){distance, i, k});
        }
    }
    qsort(found.items, found.count, sizeof(pair), nearest_first);
    return found;
}

lane_scores match_lanes(stations *truth, stations *guess, stations *traffic, double reach, double angle)
{
    stations *lists[] = {truth, guess, traffic};
    for (size_t i = 0; i < CMB_COUNT(lists); i++)
        qsort(CMB_RESERVE(lists[i]->poses, lists[i]->count), lists[i]->count, sizeof(cmb_pose), west_to_east);
    bool *used = CMB_NEW(bool, truth->count), *found = CMB_NEW(bool, truth->count),
         *right = CMB_NEW(bool, guess->count);
    double used_count = 0, matched = 0, recalled = 0, offsets = 0;

    pairs visits = close_pairs(truth, traffic, TRAFFIC_REACH, angle),
          candidates = close_pairs(truth, guess, reach, angle);
    for (const pair *visit = visits.items; visit < visits.items + visits.count; visit++) {
        used_count += !used[visit->truth];
        used[visit->truth] = true;
    }
    for (const pair *at = candidates.items; at < candidates.items + candidates.count; at++) {
        if (found[at->truth] || right[at->other])
            continue;
        found[at->truth] = right[at->other] = true;
        matched++;
        recalled += used[at->truth];
        offsets += fabs(cmb_pose_relative(truth->poses[at->truth], guess->poses[at->other]).y);
    }
    void *owned[] = {used, found, right, visits.items, candidates.items};
    for (size_t i = 0; i < CMB_COUNT(owned); i++)
        free(owned[i]);

    double precision = 100 * matched / fmax((double)guess->count, 1),
           recall = 100 * recalled / fmax(used_count, 1);
    return (lane_scores){precision, recall, 2 * precision * recall / fmax(precision + recall, 1e-9),
                         offsets / fmax(matched, 1)};
}

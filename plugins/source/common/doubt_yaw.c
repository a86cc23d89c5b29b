/* Reads the yaw by each usual convention, and sees which of them points the way that things move. */
#include "stretch.h"

#include <camber/memory.h>

static const double SHORTEST_WAY = 1;   /* m, of a stretch whose direction counts */
static const double WORST_MISS = 1;     /* rad, the most that one stretch counts */
static const double HARMLESS = 0.08;    /* rad, a mean miss that is never warned of */
static const double UNRELATED = 0.6;    /* rad, one that is, even if no convention explains it */
static const double CLEARLY_LESS = 0.5; /* the share of a miss that another convention must stay below */

typedef struct {
    double factor, offset;
    const char *cause;
} convention;

/* The likelier come first: on a straight road several fit. */
static const convention CONVENTIONS[] = {
    {1, 0, NULL},
    {CMB_DEGREE, 0, "it seems to be in degrees, not radians"},
    {-CMB_DEGREE, CMB_PI / 2, "it seems to be a compass bearing in degrees, clockwise from north"},
    {-1, 0, "it seems to run clockwise, or the y axis is mirrored"},
    {-1, CMB_PI / 2, "it seems to be a compass bearing, clockwise from north, or the two axes are swapped"},
    {-CMB_DEGREE, 0, "it seems to be in degrees, and to run clockwise or have the y axis mirrored"},
    {1, CMB_PI, "it seems to point backwards"},
    {-1, CMB_PI, "the x axis seems to be mirrored"},
    {1, CMB_PI / 2, "it seems to count from north, not from the x axis"},
    {1, -CMB_PI / 2, "it seems to count from south, not from the x axis"},
    {CMB_DEGREE, CMB_PI / 2, "it seems to be in degrees, and to count from north"}};

/* NaN where too little moves. */
static double mean_miss(const stretches *sample, convention read)
{
    double sum = 0, count = 0;
    for (const stretch *at = sample->items; at < sample->items + sample->count; at++) {
        cmb_point way = stretch_way(at);
        if (cmb_norm(way) < SHORTEST_WAY || isnan(at->from.pose.yaw + at->to.pose.yaw))
            continue;
        /* On an arc, the chord lies midway between the headings at its ends. */
        cmb_point facing = cmb_add(cmb_direction(read.factor * at->from.pose.yaw + read.offset),
                                   cmb_direction(read.factor * at->to.pose.yaw + read.offset));
        way = cmb_scale(way, at->from.speed + at->to.speed < 0 ? -1 : 1);
        sum += fmin(fabs(atan2(cmb_cross(facing, way), cmb_dot(facing, way))), WORST_MISS);
        count++;
    }
    return count < FEWEST_STRETCHES ? NAN : sum / count;
}

char *doubt_yaw(const stretches *sample, const column_names *names)
{
    double least = mean_miss(sample, CONVENTIONS[0]);
    if (!(least > HARMLESS))
        return NULL;
    const char *cause = NULL;
    for (size_t i = 1; i < CMB_COUNT(CONVENTIONS) && least > HARMLESS / 2; i++) {
        double miss = mean_miss(sample, CONVENTIONS[i]);
        if (miss < CLEARLY_LESS * least) {
            least = miss;
            cause = CONVENTIONS[i].cause;
        }
    }
    if (!cause && least > UNRELATED)
        cause = "it must be in radians, counter-clockwise from the x axis, and in the positions' frame";
    if (!cause)
        return NULL;
    return cmb_format("%s does not point the way that the positions move: %s%s", names->yaw, cause,
                      names->is_geographic ? " (or are latitude and longitude swapped?)" : "");
}

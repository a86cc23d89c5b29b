/* Places that the run's seed decides: for traffic, and for the ego's start and goal on any map. */
#include "scene.h"

#define END_MARGIN 6.0 /* m from a lane's ends, so that a whole car stands on it */
#define NARROWEST 2.4  /* m, of a lane where a car is put */
enum { GOAL_TRIES = 20, START_TRIES = 50 };

static void measure_room(scene *self)
{
    self->room = CMB_NEW(double, self->network.count + 1);
    for (size_t i = 0; i < self->network.count; i++) {
        const cmb_lane *lane = &self->map.lanes.items[i];
        bool fits =
            !lane->junction && fmin(lane->points[0].width, lane->points[lane->count - 1].width) >= NARROWEST;
        double length = cmb_curve_length(&self->network.centres[i]);
        self->room[i + 1] = self->room[i] + (fits ? fmax(length - 2 * END_MARGIN, length / 100) : 0);
    }
}

int32_t scene_draw_place(scene *self, cmb_random *random, double *along)
{
    if (!self->room)
        measure_room(self);
    size_t low = 0, high = self->network.count;
    if (!(self->room[high] > 0))
        return -1;
    double drawn = cmb_random_uniform(random, 0, self->room[high]);
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(self->room[middle] <= drawn ? &low : &high) = middle;
    }
    *along = cmb_curve_length(&self->network.centres[low]) / 2 + drawn -
             (self->room[low] + self->room[low + 1]) / 2;
    return (int32_t)low;
}

typedef struct {
    int32_t lane;
    double along;
} lane_place;

static lane_place draw_or_keep(scene *self, cmb_random *random, const cmb_pose *given)
{
    lane_place place = {0};
    place.lane = given ? cmb_network_locate(&self->network, *given, LANE_REACH, &place.along)
                       : scene_draw_place(self, random, &place.along);
    return place;
}

double scene_draw_trip(scene *self, cmb_random *random, const cmb_pose *start, const cmb_pose *goal,
                       cmb_interval wanted)
{
    double *costs = CMB_NEW(double, self->network.count), least = INFINITY, length = 0;
    lane_place best[2] = {{0}};
    for (int goals = 0; goals < GOAL_TRIES * (start ? START_TRIES : 1) && least > 0; goals++) {
        lane_place to = draw_or_keep(self, random, goal);
        if (to.lane < 0)
            break;
        for (size_t i = 0; i < self->network.count; i++)
            costs[i] = (int32_t)i == to.lane ? 0 : INFINITY;
        cmb_network_costs(&self->network, costs);
        for (int starts = 0; starts < (start ? 1 : START_TRIES) && least > 0; starts++) {
            lane_place from = draw_or_keep(self, random, start);
            double way = from.lane < 0 ? 0 : costs[from.lane] - from.along + to.along;
            double misfit = fmax(fmax(wanted.low - way, way - wanted.high), 0);
            if (way > END_MARGIN && misfit < least) {
                least = misfit;
                length = way;
                best[0] = from;
                best[1] = to;
            }
        }
    }
    free(costs);
    if (length > 0) {
        self->start.pose =
            start ? *start : cmb_curve_pose(&self->network.centres[best[0].lane], best[0].along);
        self->goal.pose = goal ? *goal : cmb_curve_pose(&self->network.centres[best[1].lane], best[1].along);
    }
    return length;
}

#include <camber/memory.h>
#include <camber/route.h>

#define HEADING_LEVER 4.0 /* m of misfit for each radian */
#define CHANGE_COST 20.0  /* m */
#define CHANGE_ROOM 30.0  /* m; a change on a shorter lane costs more */

void cmb_network_free(cmb_network *network)
{
    for (size_t i = 0; i < network->count; i++)
        cmb_curve_free(&network->centres[i]);
    free(network->centres);
    free(network->bounds);
    *network = (cmb_network){0};
}

void cmb_network_build(cmb_network *network, const cmb_lanes *lanes)
{
    cmb_network_free(network);
    network->lanes = lanes;
    network->count = lanes->count;
    network->centres = CMB_NEW(cmb_curve, lanes->count);
    network->bounds = CMB_NEW(cmb_bounds, lanes->count);
    for (size_t i = 0; i < lanes->count; i++) {
        const cmb_lane *lane = &lanes->items[i];
        cmb_curve *centre = &network->centres[i];
        for (size_t j = 0; j < lane->count; j++)
            cmb_curve_add(centre, cmb_xy(lane->points[j].x, lane->points[j].y));
        network->bounds[i] = cmb_bounds_of(centre->points, centre->count);
    }
}

static bool is_usable(const cmb_network *network, int32_t lane)
{
    return lane >= 0 && (size_t)lane < network->count && network->centres[lane].count >= 2;
}

double cmb_network_misfit(const cmb_network *network, int32_t lane, cmb_pose pose, double reach,
                          double *along)
{
    cmb_point place = cmb_place(pose);
    if (!is_usable(network, lane) ||
        !cmb_bounds_near(network->bounds[lane], (cmb_bounds){place, place}, reach))
        return INFINITY;
    const cmb_curve *centre = &network->centres[lane];
    cmb_curve_place found = cmb_curve_locate(centre, place, 0, INFINITY);
    if (found.distance > reach)
        return INFINITY;
    *along = cmb_clamp(found.along, 0, cmb_curve_length(centre));
    double turn = isnan(pose.yaw) ? 0 : cmb_wrap(pose.yaw - cmb_curve_pose(centre, *along).yaw);
    return found.distance + HEADING_LEVER * fabs(turn);
}

int32_t cmb_network_locate(const cmb_network *network, cmb_pose pose, double reach, double *along)
{
    int32_t best = -1;
    double least = INFINITY;
    for (int32_t lane = 0; (size_t)lane < network->count; lane++) {
        double here = 0, misfit = cmb_network_misfit(network, lane, pose, reach, &here);
        if (misfit < least) {
            least = misfit;
            best = lane;
            *along = here;
        }
    }
    return best;
}

static double cost_ahead(const cmb_network *network, const double *costs, int32_t lane)
{
    const cmb_lane *from = &network->lanes->items[lane];
    double least = INFINITY;
    for (size_t i = 0; i < from->successor_count; i++)
        if (is_usable(network, from->successors[i]))
            least = fmin(least, costs[from->successors[i]]);
    return least + cmb_curve_length(&network->centres[lane]);
}

static double cost_beside(const cmb_network *network, const double *costs, int32_t lane, int32_t other)
{
    if (!is_usable(network, other))
        return INFINITY;
    return costs[other] + CHANGE_COST * fmax(1, CHANGE_ROOM / cmb_curve_length(&network->centres[lane]));
}

/* Bellman and Ford's relaxation, from both ends in turn. */
void cmb_network_costs(const cmb_network *network, double *costs)
{
    for (bool changed = true, backwards = true; changed; backwards = !backwards) {
        changed = false;
        for (size_t i = 0; i < network->count; i++) {
            int32_t lane = (int32_t)(backwards ? network->count - 1 - i : i);
            const cmb_lane *from = &network->lanes->items[lane];
            double cost = fmin(cost_beside(network, costs, lane, from->left),
                               cost_beside(network, costs, lane, from->right));
            cost = fmin(cost, cost_ahead(network, costs, lane));
            if (cost < costs[lane]) {
                costs[lane] = cost;
                changed = true;
            }
        }
    }
}

static double turn_of(const cmb_curve *centre)
{
    double length = cmb_curve_length(centre);
    return fabs(cmb_wrap(cmb_curve_pose(centre, length).yaw - cmb_curve_pose(centre, 0).yaw));
}

int32_t cmb_network_next(const cmb_network *network, const double *costs, int32_t lane)
{
    const cmb_lane *from = &network->lanes->items[lane];
    bool leads = costs && costs[lane] > 0 && isfinite(cost_ahead(network, costs, lane));
    int32_t best = -1;
    double least = INFINITY;
    for (size_t i = 0; i < from->successor_count; i++) {
        int32_t next = from->successors[i];
        if (!is_usable(network, next))
            continue;
        double cost = leads ? costs[next] : turn_of(&network->centres[next]);
        if (!leads && costs && costs[next] == 0) /* a goal that goes on is followed */
            cost -= CMB_PI;
        if (cost < least) {
            least = cost;
            best = next;
        }
    }
    return best;
}

int32_t cmb_network_change(const cmb_network *network, const double *costs, int32_t lane)
{
    const cmb_lane *from = &network->lanes->items[lane];
    double left = cost_beside(network, costs, lane, from->left);
    double right = cost_beside(network, costs, lane, from->right);
    if (costs[lane] == 0 || !(fmin(left, right) < cost_ahead(network, costs, lane)))
        return -1;
    return left < right ? from->left : from->right;
}

int32_t cmb_network_right_of_way(const cmb_network *network, int32_t lane)
{
    const cmb_lane *lanes = network->lanes->items;
    for (size_t before = 0; lanes[lane].junction && before < network->count; before++)
        for (size_t i = 0; i < lanes[before].successor_count; i++)
            if (lanes[before].successors[i] == lane)
                return lanes[before].right_of_way;
    return lanes[lane].right_of_way;
}

/* Extends a way from a place on a lane, and forks it where there is room. */
static void follow(cmb_ways *ways, size_t way, const cmb_network *network, int32_t lane, double along,
                   int points)
{
    const cmb_curve *centre = &network->centres[lane];
    const cmb_lane *from = &network->lanes->items[lane];
    int32_t straightest = cmb_network_next(network, NULL, lane);
    cmb_curve *curve = &ways->curves[way];
    if (along > cmb_curve_length(centre)) /* a lane under a metre counts too, so that a ring of them ends */
        points--;
    for (; points > 0 && (along <= cmb_curve_length(centre) || straightest < 0); points--)
        cmb_curve_add(curve, cmb_curve_point(centre, along++));
    if (points <= 0)
        return;
    along -= cmb_curve_length(centre);
    ways->chances[way] /= (double)from->successor_count;
    for (size_t i = 0; i < from->successor_count && ways->count < CMB_MOST_WAYS; i++) {
        if (from->successors[i] == straightest || !is_usable(network, from->successors[i]))
            continue;
        size_t fork = ways->count++;
        ways->chances[fork] = ways->chances[way];
        ways->curves[fork].count = 0;
        for (size_t j = 0; j < curve->count; j++)
            cmb_curve_add(&ways->curves[fork], curve->points[j]);
        follow(ways, fork, network, from->successors[i], along, points);
    }
    follow(ways, way, network, straightest, along, points);
}

void cmb_ways_find(cmb_ways *ways, const cmb_network *network, cmb_pose pose, double length)
{
    const double reach = 2.5, worst_misfit = 4, rival = 0.6; /* m */
    double along = 0, total = 0;
    ways->count = 0;
    ways->lane = cmb_network_locate(network, pose, reach, &along);
    double best = cmb_network_misfit(network, ways->lane, pose, reach, &along);
    for (int32_t lane = 0; best < worst_misfit && (size_t)lane < network->count; lane++) {
        double misfit = cmb_network_misfit(network, lane, pose, reach, &along);
        bool at_an_end = along == 0 || along == cmb_curve_length(&network->centres[lane]);
        if (misfit > best + rival || (at_an_end && lane != ways->lane) || ways->count == CMB_MOST_WAYS)
            continue;
        size_t way = ways->count++;
        ways->curves[way].count = 0;
        ways->chances[way] = exp(2 * (best - misfit) / rival);
        follow(ways, way, network, lane, along, (int)length + 4);
    }
    for (size_t i = 0; i < ways->count; i++)
        total += ways->chances[i];
    for (size_t i = 0; i < ways->count; i++) {
        ways->chances[i] /= total;
        if (ways->curves[i].count < 2)
            ways->count = 0;
    }
}

void cmb_ways_free(cmb_ways *ways)
{
    for (size_t i = 0; i < CMB_MOST_WAYS; i++)
        cmb_curve_free(&ways->curves[i]);
}

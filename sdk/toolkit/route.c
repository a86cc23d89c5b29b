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

/* Finding the way through a network of lanes. A lane of -1 is none. */
#ifndef CAMBER_ROUTE_H
#define CAMBER_ROUTE_H

#include <camber/curve.h>
#include <camber/msg/lanes.h>

CMB_BEGIN_DECLS

typedef struct {
    const cmb_lanes *lanes; /* not owned; only `count` is safe to read once they have changed */
    cmb_curve *centres;     /* a lane with fewer than two distinct points is never found or entered */
    cmb_bounds *bounds;
    size_t count;
} cmb_network;

/* Replaces what the network held. Start with zeros. */
void cmb_network_build(cmb_network *network, const cmb_lanes *lanes);
void cmb_network_free(cmb_network *network);

/* How badly a pose fits a lane, in metres, a wrong heading included unless the yaw is NAN. INFINITY for a
 * lane that is further than `reach`. */
double cmb_network_misfit(const cmb_network *network, int32_t lane, cmb_pose pose, double reach,
                          double *along);

/* The lane that fits best, and the distance along it. */
int32_t cmb_network_locate(const cmb_network *network, cmb_pose pose, double reach, double *along);

/* `costs` has 0 for each lane to reach and INFINITY for the others. It gets the way from each lane's start
 * in metres, with a penalty for each change of lane. */
void cmb_network_costs(const cmb_network *network, double *costs);

/* The cheapest successor; where none leads to the goal, or with no costs, the straightest. */
int32_t cmb_network_next(const cmb_network *network, const double *costs, int32_t lane);

/* The neighbour to change into on the cheapest way. */
int32_t cmb_network_change(const cmb_network *network, const double *costs, int32_t lane);

/* That of the lane, or in a junction that of the lane which leads into it. */
int32_t cmb_network_right_of_way(const cmb_network *network, int32_t lane);

/* The ways that a road user may take: centre lines from where it is, with a point every metre. */
#define CMB_MOST_WAYS 6
typedef struct {
    cmb_curve curves[CMB_MOST_WAYS];
    double chances[CMB_MOST_WAYS];
    size_t count;
    int32_t lane; /* that fits best */
} cmb_ways;

/* None for a pose that follows no lane. Where the lanes end, a way runs straight on. Start with zeros. */
void cmb_ways_find(cmb_ways *ways, const cmb_network *network, cmb_pose pose, double length);
void cmb_ways_free(cmb_ways *ways);

CMB_END_DECLS

#endif

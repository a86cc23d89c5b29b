/* What a local planner among people sees: the next point of the route, the walls, and all that moves. */
#ifndef PLANNER_CROWD_LOCAL_H
#define PLANNER_CROWD_LOCAL_H

#include "walls.h"

#include <camber/msg/motion.h>
#include <camber/plugin.h>
#include <camber/prediction.h>

#define STEP_TIME 0.2 /* s, between the states of a manoeuvre */

enum { STATES = 19 }; /* of a manoeuvre, the present one included */

typedef struct {
    cmb_object object;
    double probability;
    bool is_person; /* who is round, and walks around a vehicle that stands */
    double reach;   /* m, from its centre to its farthest point */
    cmb_frame at[STATES];
} mover;

/* A local planner's state starts with this. */
typedef struct {
    const cmb_ego *ego;
    const cmb_vehicle *vehicle;
    const cmb_path *route;
    const cmb_predictions *predictions;
    const cmb_obstacles *obstacles;
    const cmb_map *map;
    cmb_path *path;

    cmb_point target;
    bool is_last;  /* the target is the route's end */
    double cruise; /* m/s */
    walls ground, solid, near;
    mover *movers;
    size_t mover_count;
    char failure[200];
} local_planner;

#define LOCAL_INPUTS                                                                                         \
    CMB_PORT(local_planner, ego, cmb_ego), CMB_PORT(local_planner, vehicle, cmb_vehicle),                    \
        CMB_PORT(local_planner, route, cmb_path), CMB_OPTIONAL(local_planner, obstacles, cmb_obstacles),     \
        CMB_OPTIONAL(local_planner, map, cmb_map)
#define LOCAL_PREDICTIONS CMB_OPTIONAL(local_planner, predictions, cmb_predictions)
#define LOCAL_PATH CMB_PORT(local_planner, path, cmb_path)

/* At each step; it keeps the movers that the vehicle could come within `concern` metres of. False if there is
 * no route: the path is then empty, and has the route's failure. */
bool local_look(local_planner *self, double concern, const cmb_host *host);
void local_free(local_planner *self);

/* Between the vehicle's body and a mover at one of the states; negative where they overlap. */
static inline double mover_gap(const mover *it, size_t state, const cmb_body *body)
{
    if (!it->is_person)
        return cmb_body_gap(body, &(cmb_body){it->at[state], {it->object.length / 2, it->object.width / 2}});
    cmb_point local = cmb_to_local(body->frame, it->at[state].origin);
    cmb_point out = {fabs(local.x) - body->half.x, fabs(local.y) - body->half.y};
    return (out.x > 0 && out.y > 0 ? cmb_norm(out) : out.x > out.y ? out.x : out.y) - it->reach;
}

#endif

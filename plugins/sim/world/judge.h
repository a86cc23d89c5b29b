/* What has become of the ego: a collision, the road left, the goal reached. */
#ifndef SIM_WORLD_JUDGE_H
#define SIM_WORLD_JUDGE_H

#include "scene.h"

/* In a crowd, people do not react as real ones would: one who walks into a vehicle that stands, or who has
 * just appeared, is no collision. The rear axle alone must keep to the ground, and need not stop at the goal.
 */
enum { ROAD_RULES, CROWD_RULES };

typedef struct {
    int rules;
    const scene *scene;
    const cmb_vehicle *vehicle;
    cmb_bounds *area_bounds, *obstacle_bounds;
    size_t last_area[4]; /* of each corner */
    cmb_tracker place;
    double round, lapped; /* m, of a closed route */
} judge;

typedef struct {
    bool happened, from_behind;
    char with[64];
} collision;

void judge_start(judge *self, const scene *world, const cmb_vehicle *vehicle, int rules);
void judge_free(judge *self);

collision judge_collision(const judge *self, const cmb_ego *ego);

/* Never where the scene has no road. */
bool judge_off_road(judge *self, const cmb_ego *ego);

/* The share of a closed route that has been driven. Call it each tick. */
double judge_lap(judge *self, const cmb_ego *ego);

bool judge_at_goal(const judge *self, const cmb_ego *ego);

#endif

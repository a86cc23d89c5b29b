/* Moves all that is not the ego: lights, and recorded, scripted and driven road users. */
#ifndef SIM_WORLD_TRAFFIC_H
#define SIM_WORLD_TRAFFIC_H

#include "scene.h"
#include <camber/random.h>

/* A road user as drivers see it. */
typedef struct {
    cmb_object object;
    scene_actor *actor; /* NULL for the ego */
    cmb_curve ahead;    /* where its centre is going; empty if that is not known */
    int32_t right_of_way;
    bool near_junction;
    double acceleration;
} road_user;

typedef struct {
    scene *scene;
    const cmb_vehicle *vehicle;
    cmb_random random;
    road_user *users;
    size_t user_count, user_room;
    cmb_tracker ego_place;
    int32_t ego_right_of_way;
    cmb_curve scratch;
    cmb_objects objects;
    cmb_signals signals;
} traffic;

/* Brings objects and signals to ego->time, `seconds` after the last call. */
void traffic_move(traffic *self, const cmb_ego *ego, double seconds);
void traffic_free(traffic *self);

/* False outside the time that was recorded. */
bool recorded_at(const scene_actor *actor, double time, cmb_object *object);

/* The whole recording of each recorded road user. */
void recorded_tracks(const scene *world, cmb_predictions *tracks);

/* The intelligent driver model (Treiber, Hennecke and Helbing 2000); the gap may be infinite. */
double idm_acceleration(double speed, double wanted_speed, double gap, double leader_speed);

/* A driver's steps, in order. */
bool driver_enter(traffic *self, scene_actor *actor);
void driver_look(const traffic *self, road_user *user);
void driver_decide(traffic *self, road_user *user);
void driver_move(traffic *self, const road_user *user, double seconds);

/* How far the front may go before it must wait for crossing or oncoming traffic; perhaps INFINITY. */
double distance_to_give_way(const traffic *self, const road_user *user);

#endif

/* A world to simulate, as plain data from a Lua table or from a file. */
#ifndef SIM_WORLD_SCENE_H
#define SIM_WORLD_SCENE_H

#include <camber/host.h>
#include <camber/map.h>
#include <camber/memory.h>
#include <camber/msg/scene.h>
#include <camber/msg/truth.h>
#include <camber/path.h>
#include <camber/random.h>
#include <camber/route.h>
#include <camber/table.h>
#include <camber/vehicle.h>

#define LANE_REACH 5.0  /* m, from a place that a scene names to its lane */
#define DURATION 60.0   /* s, unless a scene says otherwise */
#define GREEN 15.0      /* s, likewise */
#define TOWN_SPEED 13.9 /* m/s, where a map has no limit */

typedef enum { RECORDED, SCRIPTED, DRIVEN } actor_kind;
typedef enum { NOT_YET, PRESENT, GONE } actor_presence;

typedef struct {
    actor_kind kind;
    cmb_object object;
    actor_presence presence;
    double depart; /* s, when it appears */
    double cruise; /* m/s */
    double along;  /* m, on its path or lane */

    cmb_recorded_actor recording;

    /* Scripted. With no path it stands. */
    cmb_curve path;
    double trigger; /* m: it waits until the ego's front is this near; 0 once it has set off */
    bool stays;     /* at its path's end */

    /* Driven. */
    int32_t lane, next_lane, last_lane;
    double last_along;
    double *costs; /* to its last lane; NULL if it roams */
    double offset; /* m, left of its lane's centre, during a change */
    double waited; /* s, at rest */
    int32_t right_of_way;
    bool courteous, changes_lanes;
    bool anywhere; /* it enters at a seeded place, and again whenever its lanes have ended */
} scene_actor;

typedef struct {
    cmb_map map;
    cmb_network network;
    double *room; /* m on which a car can be put, summed over the lanes before each; made on demand */
    cmb_obstacles obstacles;
    cmb_scene_light *lights;
    size_t light_count;
    scene_actor *actors;
    size_t actor_count;
    double friction, visibility;
    bool from_map; /* its roads are a map file's */

    bool has_ego, has_goal;
    cmb_ego start;
    cmb_goal goal;
    double place_tolerance, yaw_tolerance; /* of a goal with no regions */
    cmb_path route;                        /* a closed one is driven for one lap */
    double end_time;                       /* NAN until read_ego decides it */

    cmb_benchmark benchmark; /* its step is 0 for a scene of no benchmark */
} scene;

/* The readers fill a scene that began as scene_empty(), and build its network. Free it after a failure too.
 */
scene scene_empty(void);
cmb_status scene_from_table(scene *self, const cmb_value *table, const cmb_vehicle *vehicle,
                            const cmb_host *host);
cmb_status scene_from_file(scene *self, const cmb_scene_request *request, const cmb_host *host);
void scene_free(scene *self);

/* Their parts. */
cmb_status read_map(scene *self, const cmb_scene_request *request, const cmb_host *host);
void read_ego(scene *self, const cmb_value *ego, const cmb_vehicle *vehicle, uint64_t seed, cmb_error *error);
void read_roads(scene *self, const cmb_value *table, cmb_error *error);
void read_actors(scene *self, const cmb_value *table, cmb_error *error);
void read_spline(cmb_path *path, const cmb_value *points, bool closed, double speed, cmb_error *error);

/* Whether a place is given as "anywhere". */
bool is_anywhere(const cmb_value *place, cmb_error *error);

/* A place on a lane outside the junctions, every metre as likely as any other; -1 if there is none. */
int32_t scene_draw_place(scene *self, cmb_random *random, double *along);

/* Sets the poses of the start and the goal, and draws those that are NULL, so that the way between them is as
 * near the wanted length as can be found. Returns its length; 0 if there is no way. */
double scene_draw_trip(scene *self, cmb_random *random, const cmb_pose *start, const cmb_pose *goal,
                       cmb_interval wanted);

/* A light's cycle as one of several that get green in turn; and such a cycle for every light that has none.
 */
void light_take_turns(cmb_scene_light *light, size_t turn, size_t turns, double green);
void scene_time_lights(scene *self, double green);

void object_corners(const cmb_object *object, cmb_point corners[4]);

/* Sets the route along the lanes from the start to the goal; where none leads there, straight on and with a
 * failure. `ends` has 0 for the lanes to reach and INFINITY for the others, and is overwritten; with NULL the
 * goal's pose decides. */
void scene_plan_route(scene *self, double unlimited_speed, double *ends);

#endif

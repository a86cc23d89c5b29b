#include <camber/memory.h>
#include <camber/plugin.h>
#include <camber/prediction.h>
#include <camber/route.h>

#define STEP 0.25         /* s */
#define SMOOTHING 0.4     /* s, of the estimated acceleration */
#define DRIFT_TIME 1.0    /* s, for which a sideways motion lasts */
#define CENTRING_WAY 60.0 /* m, over which a vehicle returns to its lane's centre */

/* Perceived lanes may lack a junction's way straight on. */
#define UNSEEN_WAY 0.35 /* its chance, where all known ways turn */
#define HALF_LANE 1.75  /* m */
#define BESIDE 4.0      /* m */
#define PARALLEL 0.25   /* rad */
#define TURN 0.7        /* rad */
#define TURN_REACH 25.0 /* m */

typedef struct {
    int64_t id;
    double speed, acceleration;
} memory;

typedef struct {
    double horizon, persistence;
    const cmb_objects *objects;
    const cmb_map *map;
    const cmb_lanes *lanes;
    cmb_predictions *predictions;
    size_t room;
    cmb_network network;
    cmb_ways ways;
    memory *known, *last;
    size_t known_count, last_count;
    double last_time;
} predictor;

static double estimate_acceleration(const predictor *self, const cmb_object *object)
{
    double seconds = self->objects->time - self->last_time;
    for (const memory *last = self->last; last < self->last + self->last_count; last++)
        if (last->id == object->id && seconds > 0)
            return cmb_mix(last->acceleration, cmb_clamp((object->speed - last->speed) / seconds, -8, 4),
                           1 - exp(-seconds / SMOOTHING));
    return 0;
}

static void predict_along(const predictor *self, const cmb_curve *way, double acceleration,
                          cmb_prediction *future)
{
    const cmb_object *object = &future->object;
    cmb_curve_place place = cmb_curve_locate(way, cmb_place(object->pose), 0, 2);
    double skew = cmb_wrap(object->pose.yaw - cmb_curve_pose(way, place.along).yaw);
    double speed = fmax(object->speed, 0), drift = speed * sin(skew);
    bool is_astray = !self->map && fabs(place.lateral) > HALF_LANE; /* for a reason, as to pass something */
    CMB_PUSH(future->states, future->count,
             (cmb_future_state){self->objects->time, object->pose, object->speed});
    for (int i = 1; i * STEP <= self->horizon; i++) {
        double next_speed = fmax(speed + acceleration * STEP, 0), travel = (speed + next_speed) / 2 * STEP;
        speed = next_speed;
        acceleration *= exp(-STEP / self->persistence);
        place.along += travel;
        place.lateral = (place.lateral + drift * STEP) * (is_astray ? 1 : exp(-travel / CENTRING_WAY));
        drift *= exp(-STEP / DRIFT_TIME);
        skew *= exp(-travel / (2 * object->length + 1));
        cmb_pose pose =
            cmb_pose_compose(cmb_curve_pose(way, place.along), (cmb_pose){0, place.lateral, skew});
        CMB_PUSH(future->states, future->count,
                 (cmb_future_state){self->objects->time + i * STEP, pose, speed});
    }
}

static bool all_turn(const cmb_ways *ways, const cmb_object *object)
{
    for (const cmb_curve *way = ways->curves; way < ways->curves + ways->count; way++)
        if (fabs(cmb_wrap(cmb_curve_pose(way, fmin(cmb_curve_length(way), TURN_REACH)).yaw -
                          object->pose.yaw)) < TURN)
            return false;
    return true;
}

/* A perceived lane that ends at a vehicle is only its own trail. One that runs on beside it tells more. */
static cmb_pose pose_on_lane(const predictor *self, const cmb_object *object)
{
    cmb_pose best = object->pose;
    double least = INFINITY, along = 0;
    for (int32_t lane = 0; (size_t)lane < self->network.count; lane++) {
        double misfit = cmb_network_misfit(&self->network, lane, object->pose, BESIDE, &along);
        if (!(misfit < least))
            continue;
        const cmb_curve *centre = &self->network.centres[lane];
        cmb_pose on_lane = cmb_curve_pose(centre, along);
        bool runs_on = self->network.lanes->items[lane].successor_count ||
                       along + object->length < cmb_curve_length(centre);
        if (runs_on && along > 0 && fabs(cmb_wrap(on_lane.yaw - object->pose.yaw)) < PARALLEL) {
            least = misfit;
            best = on_lane;
        }
    }
    return best;
}

static void predict(predictor *self, const cmb_object *object, double acceleration)
{
    double fastest = fabs(object->speed) + fmax(acceleration, 0) * self->persistence;
    self->ways.count = 0;
    if (object->category <= CMB_BICYCLE && fastest > 0.1)
        cmb_ways_find(&self->ways, &self->network, self->map ? object->pose : pose_on_lane(self, object),
                      fmin(fastest, 100) * self->horizon);
    double unlisted = self->ways.count == 0                         ? 1
                      : !self->map && all_turn(&self->ways, object) ? UNSEEN_WAY
                                                                    : 0;
    for (size_t i = 0; i < self->ways.count; i++)
        predict_along(self, &self->ways.curves[i], acceleration,
                      cmb_predictions_add(self->predictions, &self->room, *object,
                                          (1 - unlisted) * self->ways.chances[i]));
    if (unlisted > 0)
        cmb_predict_straight(cmb_predictions_add(self->predictions, &self->room, *object, unlisted),
                             self->objects->time, self->horizon);
}

static cmb_status step(void *state, const cmb_host *host)
{
    predictor *self = state;
    const cmb_lanes *lanes = self->map ? &self->map->lanes : self->lanes;
    if (lanes && (host->fresh(host, lanes) || self->network.lanes != lanes))
        cmb_network_build(&self->network, lanes);
    self->predictions->count = self->known_count = 0;
    for (size_t i = 0; i < self->objects->count; i++) {
        const cmb_object *object = &self->objects->items[i];
        double acceleration = estimate_acceleration(self, object);
        CMB_PUSH(self->known, self->known_count, (memory){object->id, object->speed, acceleration});
        predict(self, object, acceleration);
    }
    memory *spare = self->last;
    self->last = self->known;
    self->last_count = self->known_count;
    self->known = spare;
    self->last_time = self->objects->time;
    return CMB_OK;
}

static void destroy(void *state)
{
    predictor *self = state;
    if (self->predictions)
        cmb_predictions_free(self->predictions, self->room);
    cmb_network_free(&self->network);
    cmb_ways_free(&self->ways);
    free(self->known);
    free(self->last);
}

CMB_PLUGIN(predictor, "behavior.along_lanes",
           "Predicts a future for each way that a vehicle's lanes offer, on a map or else as perceived; for "
           "all others, constant velocity.",
           CMB_PARAMS(CMB_REAL(predictor, horizon, 6, 0.25, 60, "s", "how far ahead"),
                      CMB_REAL(predictor, persistence, 2, 0.01, 60, "s", "for which an acceleration lasts")),
           CMB_INPUTS(CMB_PORT(predictor, objects, cmb_objects), CMB_OPTIONAL(predictor, map, cmb_map),
                      CMB_ADDED(predictor, lanes, cmb_lanes)),
           CMB_OUTPUTS(CMB_PORT(predictor, predictions, cmb_predictions)), .flags = CMB_TUNABLE, .step = step,
           .destroy = destroy);

#include "costs.h"
#include <camber/memory.h>
#include <camber/vehicle.h>

/* Weights, each for one second of a unit squared. */
#define EFFORT_WEIGHT 1.0
#define JERK_WEIGHT 0.15
#define SPEED_WEIGHT 0.5
#define OFFSET_WEIGHT 2.0
#define STEERING_WEIGHT 100.0
#define HARD_CORNERING_WEIGHT 150.0
#define KERB_COST 40.0
#define NEARNESS_WEIGHT 60.0
#define OVERHANG_COST 8000.0
#define RED_LIGHT_COST 1000.0

/* The edges of a perceived road are not exact, so the plan keeps closer to a corridor's middle. */
#define CORRIDOR_PULL 12.0
#define CORRIDOR_ROOM 0.5 /* m */

#define FOLLOWER_SHARE 0.5 /* one who comes from behind should mind the gap too */
#define FORESIGHT 8.0      /* s, over which a hazard's weight falls to a third */
#define GRIP_SHARE 0.85
#define STEERING_MISS 0.04 /* m, by which smoothing a step of curvature may move the track */
#define ROLLING_BACK 0.02  /* m/s, that a polynomial may undershoot rest by */
#define LEAST_TRAVEL 1e-3  /* m in a tick, below which the wheels are not judged */
#define HEADWAY 0.5        /* s, that the body is lengthened by, for comfort */

/* The vehicle at one tick of an edge. */
typedef struct {
    cmb_frame axle;
    double time, speed, acceleration;
    double distance; /* m, from the edge's start */
    cmb_point place; /* along the course, and to its left */
} instant;

static bool is_follower(const cmb_prediction *future, const car_state *root)
{
    cmb_pose local = cmb_pose_relative(root->pose, future->object.pose);
    return local.x < 0 && fabs(local.y) < 2 && fabs(local.yaw) < 0.5;
}

void costs_lay(cost_map *self, const cmb_predictions *predictions, const car_state *root, double end_time)
{
    const cmb_vehicle *vehicle = self->vehicle;
    cmb_object own = cmb_vehicle_box(vehicle, root->pose, 0), other;
    self->start_time = root->time;
    self->sharpest = tan(vehicle->max_steer) / vehicle->wheelbase;
    self->hazard_count = self->layer_count = 0;
    for (int layer = 0; layer <= lround((end_time - root->time) / TICK); layer++) {
        double ahead = layer * TICK, heed = exp(-ahead / FORESIGHT);
        double farthest = (root->speed + vehicle->max_acceleration * ahead / 2) * ahead;
        CMB_PUSH(self->layers, self->layer_count, self->hazard_count);
        for (size_t i = 0; predictions && i < predictions->count; i++) {
            const cmb_prediction *future = &predictions->items[i];
            if (!cmb_prediction_at(future, root->time + ahead, &other))
                continue;
            double reach =
                (cmb_norm(cmb_xy(own.length, own.width)) + cmb_norm(cmb_xy(other.length, other.width))) / 2 +
                self->comfort;
            if (cmb_distance(cmb_place(own.pose), cmb_place(other.pose)) >
                farthest + reach + HEADWAY * root->speed)
                continue;
            double weight = future->probability * heed * (is_follower(future, root) ? FOLLOWER_SHARE : 1);
            CMB_PUSH(self->hazards, self->hazard_count, (hazard){cmb_body_of(&other), reach, weight});
        }
    }
    CMB_PUSH(self->layers, self->layer_count, self->hazard_count);
}

void costs_free(cost_map *self)
{
    free(self->hazards);
    free(self->layers);
}

double costs_of_comfort(const cost_map *self, const line *edge)
{
    const dubins *curve = &edge->curve;
    double sideways = 0;
    double pace = (curve->lengths[0] + curve->lengths[1]) / edge->motion.duration;
    for (int i = 0; i < 2; i++) {
        if (fabs(curve->curvatures[i]) > self->sharpest)
            return INFINITY;
        sideways += cmb_square(curve->curvatures[i] * pace) * (pace + 2) * curve->lengths[i];
    }
    return EFFORT_WEIGHT * (quintic_effort(&edge->motion) + sideways) +
           JERK_WEIGHT * quintic_jerk(&edge->motion);
}

static bool keeps_speed_limits(const cmb_vehicle *vehicle, const instant *now)
{
    return now->speed >= -ROLLING_BACK && now->speed <= vehicle->max_speed &&
           now->acceleration <= GRIP_SHARE * vehicle->max_acceleration &&
           now->acceleration >= -GRIP_SHARE * vehicle->max_deceleration;
}

double curvature_rate(const cmb_vehicle *vehicle, double curvature, double speed)
{
    double length = cmb_vehicle_turning_length(vehicle, speed);
    return 0.9 * vehicle->max_steer_rate * (1 + cmb_square(curvature * length)) / length;
}

/* Turns the wheels of the trail towards a curvature. They cost more the further they fall behind; INFINITY if
 * that is too far, or the tyres slip. */
static double cost_of_steering(const cost_map *self, const instant *now, double curvature, trail *track)
{
    const cmb_vehicle *vehicle = self->vehicle;
    double lateral = fabs(curvature) * now->speed * now->speed;
    if (lateral > vehicle->max_lateral_acceleration || cmb_square(lateral) + cmb_square(now->acceleration) >
                                                           cmb_square(GRIP_SHARE * vehicle->max_deceleration))
        return INFINITY;
    double cost = lateral > self->cornering ? HARD_CORNERING_WEIGHT * (lateral - self->cornering) : 0;
    if (track->curvature == curvature)
        return cost;
    double rate = curvature_rate(vehicle, track->curvature, now->speed);
    track->curvature = cmb_clamp(curvature, track->curvature - rate * TICK, track->curvature + rate * TICK);
    double behind = fabs(curvature - track->curvature), lag = behind / rate;
    double miss = behind * cmb_square(lag * cmb_clamp(now->speed, 1, INFINITY)) / 24;
    return miss > STEERING_MISS ? INFINITY : cost + STEERING_WEIGHT * (lag * lag + miss / STEERING_MISS);
}

static double nearness(const cost_map *self, double gap)
{
    return gap < self->comfort ? NEARNESS_WEIGHT * cmb_square(1 - cmb_clamp(gap, 0, INFINITY) / self->comfort)
                               : 0;
}

/* Within the margin it counts as a collision already, but a real one counts for more. */
static double danger(const cost_map *self, double gap)
{
    return gap >= self->margin ? 0
                               : COLLISION_COST * (gap > 0 ? 0.1 + 0.4 * (1 - gap / self->margin) : 1 - gap);
}

/* The part of cmb_body_gap that clears most traffic, which is in other lanes. */
static inline double room_beside(const cmb_body *own, const cmb_body *other)
{
    cmb_point forward = own->frame.forward;
    return fabs(cmb_cross(forward, cmb_sub(other->frame.origin, own->frame.origin))) - own->half.y -
           fabs(cmb_cross(forward, other->frame.forward)) * other->half.x -
           fabs(cmb_dot(forward, other->frame.forward)) * other->half.y;
}

static double cost_of_hazards(const cost_map *self, const cmb_body *body, const instant *now, double *risk)
{
    size_t layer = (size_t)((now->time - self->start_time) / TICK + 0.5);
    double gap = self->obstacles && self->obstacles->count
                     ? cmb_body_clearance(body, self->obstacles, self->comfort)
                     : self->comfort;
    double cost = nearness(self, gap) / 4, collisions = danger(self, gap), headway = HEADWAY * now->speed;
    cmb_body longer = {{cmb_to_world(body->frame, cmb_xy(headway / 2, 0)), body->frame.forward},
                       {body->half.x + headway / 2, body->half.y - self->comfort / 2}};
    double heeded = self->comfort > self->margin ? self->comfort : self->margin;
    for (size_t i = self->layers[layer]; i < self->layers[layer + 1]; i++) {
        const hazard *other = &self->hazards[i];
        cmb_point apart = cmb_sub(other->body.frame.origin, longer.frame.origin);
        if (cmb_dot(apart, apart) > cmb_square(other->reach + headway / 2))
            continue;
        if (room_beside(body, &other->body) >= heeded)
            continue;
        gap = cmb_body_gap(body, &other->body);
        cost +=
            other->weight * (nearness(self, gap) + nearness(self, cmb_body_gap(&longer, &other->body)) / 4);
        collisions += other->weight * danger(self, gap);
    }
    *risk += collisions * TICK;
    return cost + collisions;
}

/* Of the speed, and of the offset from the course. */
static double cost_of_progress(const cost_map *self, instant *now, trail *track)
{
    cmb_point place = course_place(self->course, now->axle.origin, track->along + now->speed * TICK);
    now->place = place;
    track->along = place.x;

    /* Being a lane away is about as bad as straddling two. */
    double offset = cmb_square(place.y) / (1 + cmb_square(place.y) / 3) + fabs(place.y) / 4;
    if (self->way->is_perceived)
        offset += CORRIDOR_PULL * cmb_square(cmb_clamp(place.y, -CORRIDOR_ROOM, CORRIDOR_ROOM));
    double wanted = course_stone(self->course, place.x)->speed;
    double cost = SPEED_WEIGHT * cmb_square(now->speed - wanted) + OFFSET_WEIGHT * offset;
    if (now->speed < COURSE_CRAWL && wanted > COURSE_CRAWL)
        cost += self->impatience * (1 - now->speed / COURSE_CRAWL);
    return cost;
}

/* Of kerbs, red lights and other road users. */
static double cost_of_surroundings(const cost_map *self, const instant *now, double *risk)
{
    const cmb_vehicle *vehicle = self->vehicle;
    double half_length = (vehicle->rear_overhang + vehicle->wheelbase + vehicle->front_overhang) / 2;
    cmb_body body = {now->axle, {half_length, vehicle->width / 2}};
    body.frame.origin = cmb_to_world(body.frame, cmb_xy(half_length - vehicle->rear_overhang, 0));
    cmb_body wider = {body.frame, {body.half.x, body.half.y + self->margin}};
    int near_kerb = way_overhang(self->way, &wider, now->place.y);
    int overhang = near_kerb ? way_overhang(self->way, &body, now->place.y) : 0;
    double offences = OVERHANG_COST * overhang + (now->place.x > self->stop_line ? RED_LIGHT_COST : 0);
    *risk += offences * TICK;
    return KERB_COST * near_kerb + offences + cost_of_hazards(self, &body, now, risk);
}

/* Most edges fail, so the checks go from the cheapest to the dearest, each along the whole edge. */
double costs_along(const cost_map *self, const line *edge, double start_time, trail *track, double most)
{
    const quintic *motion = &edge->motion;
    int ticks = (int)lround(motion->duration / TICK);
    instant at[ticks + 1];
    at[0].distance = 0;
    double cost = 0;
    most /= TICK;
    for (int tick = 1; tick <= ticks; tick++) {
        instant *now = &at[tick];
        now->time = start_time + tick * TICK;
        now->distance = quintic_distance(motion, tick * TICK);
        now->speed = quintic_speed(motion, tick * TICK);
        now->acceleration = quintic_acceleration(motion, tick * TICK);
        if (now->distance - now[-1].distance > LEAST_TRAVEL)
            cost += cost_of_steering(self, now, dubins_bend(&edge->curve, now[-1].distance, now->distance),
                                     track);
        if (cost >= most || !keeps_speed_limits(self->vehicle, now))
            return INFINITY;
    }
    at[0].axle = cmb_frame_of(edge->curve.start);
    for (instant *now = at + 1; now <= at + ticks && cost < most; now++) {
        now->axle = dubins_step(&edge->curve, now[-1].axle, now[-1].distance, now->distance);
        cost += cost_of_progress(self, now, track);
    }
    for (const instant *now = at + ticks; now > at && cost < most; now--)
        cost += cost_of_surroundings(self, now, &track->risk);
    return cost < most ? cost * TICK : INFINITY;
}

double costs_risk(const cost_map *self, const cmb_path *plan, trail track, double until)
{
    for (const cmb_waypoint *point = plan->points; point < plan->points + plan->count; point++) {
        if (point->time <= self->start_time + TICK / 2 || point->time >= until + TICK / 2)
            continue;
        instant now = {
            .axle = cmb_frame_of(cmb_waypoint_pose(*point)), .time = point->time, .speed = point->speed};
        cost_of_progress(self, &now, &track);
        cost_of_surroundings(self, &now, &track.risk);
    }
    return track.risk;
}

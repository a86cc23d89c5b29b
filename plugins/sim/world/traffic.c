#include "traffic.h"

#define SAME_TIME 1e-6 /* s */

static int32_t light_state(const cmb_scene_light *light, double time)
{
    double cycle = 0;
    for (size_t i = 0; i < light->count; i++)
        cycle += light->phases[i].seconds;
    if (cycle <= 0)
        return CMB_SIGNAL_OFF;
    double left = time - light->offset + SAME_TIME;
    left -= cycle * floor(left / cycle);
    size_t phase = 0;
    while (phase + 1 < light->count && left >= light->phases[phase].seconds)
        left -= light->phases[phase++].seconds;
    return light->phases[phase].state;
}

bool recorded_at(const scene_actor *actor, double time, cmb_object *object)
{
    const cmb_actor_sample *from = actor->recording.samples, *to = from + actor->recording.sample_count - 1;
    if (time < from->time - SAME_TIME || time > to->time + SAME_TIME)
        return false;
    while (to - from > 1) {
        const cmb_actor_sample *middle = from + (to - from) / 2;
        *(middle->time <= time ? &from : &to) = middle;
    }
    double share = to > from ? cmb_clamp((time - from->time) / (to->time - from->time), 0, 1) : 0;
    cmb_point place = cmb_between(cmb_place(from->pose), cmb_place(to->pose), share);
    *object = actor->object;
    object->pose = (cmb_pose){place.x, place.y,
                              cmb_wrap(from->pose.yaw + share * cmb_wrap(to->pose.yaw - from->pose.yaw))};
    object->speed = cmb_mix(from->speed, to->speed, share);
    object->length = cmb_mix(from->length, to->length, share);
    object->width = cmb_mix(from->width, to->width, share);
    return true;
}

void recorded_tracks(const scene *world, cmb_predictions *tracks)
{
    for (const scene_actor *actor = world->actors; actor < world->actors + world->actor_count; actor++) {
        cmb_prediction track = {.object = actor->object, .probability = 1};
        for (size_t i = 0; i < actor->recording.sample_count; i++) {
            const cmb_actor_sample *sample = &actor->recording.samples[i];
            track.object.length = fmax(track.object.length, sample->length);
            track.object.width = fmax(track.object.width, sample->width);
            CMB_PUSH(track.states, track.count,
                     (cmb_future_state){sample->time, sample->pose, sample->speed});
        }
        if (track.count)
            CMB_PUSH(tracks->items, tracks->count, track);
    }
}

static void follow_script(const traffic *self, scene_actor *actor, const cmb_ego *ego, double seconds)
{
    if (actor->presence == NOT_YET && ego->time >= actor->depart - SAME_TIME) {
        actor->presence = PRESENT;
        seconds = fmax(ego->time - actor->depart, 0);
    }
    if (actor->presence != PRESENT || actor->path.count < 2)
        return;
    if (actor->trigger > 0) {
        double reach = self->vehicle->wheelbase + self->vehicle->front_overhang;
        cmb_point front = cmb_to_world(cmb_frame_of(ego->pose), cmb_xy(reach, 0));
        actor->trigger = cmb_distance(front, actor->path.points[0]) > actor->trigger ? actor->trigger : 0;
        seconds = 0;
    }
    double length = cmb_curve_length(&actor->path);
    actor->along = fmin(actor->along + actor->cruise * seconds, length);
    actor->object.pose = cmb_curve_pose(&actor->path, actor->along);
    actor->object.speed = actor->trigger > 0 || actor->along == length ? 0 : actor->cruise;
    if (actor->along == length && !actor->stays)
        actor->presence = GONE;
}

static road_user *add_user(traffic *self, cmb_object object, scene_actor *actor)
{
    if (self->user_count == self->user_room)
        CMB_PUSH(self->users, self->user_room, (road_user){0});
    road_user *user = &self->users[self->user_count++];
    *user =
        (road_user){.object = object, .actor = actor, .ahead = {user->ahead.points, user->ahead.along, 0}};
    return user;
}

/* Drivers know the ego's route, as they would from its indicators. */
static void add_ego(traffic *self, const cmb_ego *ego)
{
    const scene *world = self->scene;
    road_user *user = add_user(self, cmb_vehicle_box(self->vehicle, ego->pose, ego->speed), NULL);
    double along, to_centre = cmb_distance(cmb_place(ego->pose), cmb_place(user->object.pose));
    int32_t lane = cmb_network_locate(&world->network, ego->pose, 3, &along);
    if (lane >= 0 && !world->map.lanes.items[lane].junction)
        self->ego_right_of_way = world->map.lanes.items[lane].right_of_way;
    user->right_of_way = self->ego_right_of_way;
    if (!cmb_tracker_update(&self->ego_place, &world->route, ego))
        return;
    for (int metres = 0; metres <= 80; metres += 2) {
        cmb_waypoint point = cmb_tracker_ahead(&self->ego_place, &world->route, to_centre + metres);
        cmb_curve_add(&user->ahead, cmb_waypoint_place(point));
    }
}

static void drive(traffic *self, const cmb_ego *ego, double seconds)
{
    scene *world = self->scene;
    self->user_count = 0;
    if (world->has_ego)
        add_ego(self, ego);
    for (scene_actor *actor = world->actors; actor < world->actors + world->actor_count; actor++)
        if (actor->presence == PRESENT)
            driver_look(self, add_user(self, actor->object, actor));
    for (size_t i = 0; i < self->user_count; i++)
        driver_decide(self, &self->users[i]);
    for (size_t i = 0; i < self->user_count; i++)
        driver_move(self, &self->users[i], seconds);
    for (scene_actor *actor = world->actors; actor < world->actors + world->actor_count; actor++)
        if (actor->kind == DRIVEN && actor->presence == NOT_YET && ego->time >= actor->depart - SAME_TIME &&
            driver_enter(self, actor))
            add_user(self, actor->object, actor);
}

void traffic_move(traffic *self, const cmb_ego *ego, double seconds)
{
    scene *world = self->scene;
    self->signals.count = 0;
    for (size_t i = 0; i < world->light_count; i++) {
        world->lights[i].signal.state = light_state(&world->lights[i], ego->time);
        CMB_PUSH(self->signals.items, self->signals.count, world->lights[i].signal);
    }
    bool has_drivers = false;
    for (size_t i = 0; i < world->actor_count; i++) {
        scene_actor *actor = &world->actors[i];
        if (actor->kind == RECORDED)
            actor->presence = recorded_at(actor, ego->time, &actor->object) ? PRESENT : GONE;
        else if (actor->kind == SCRIPTED)
            follow_script(self, actor, ego, seconds);
        has_drivers |= actor->kind == DRIVEN && actor->presence != GONE;
    }
    if (has_drivers)
        drive(self, ego, seconds);
    self->objects = (cmb_objects){.time = ego->time, .items = self->objects.items};
    for (size_t i = 0; i < world->actor_count; i++)
        if (world->actors[i].presence == PRESENT)
            CMB_PUSH(self->objects.items, self->objects.count, world->actors[i].object);
}

void traffic_free(traffic *self)
{
    for (size_t i = 0; i < self->user_room; i++)
        cmb_curve_free(&self->users[i].ahead);
    cmb_curve_free(&self->scratch);
    free(self->users);
    free(self->objects.items);
    free(self->signals.items);
}

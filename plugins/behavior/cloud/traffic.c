#include "traffic.h"

#include <camber/memory.h>
#include <camber/msg/road.h>

/* The union (3.7) is kept as its complement, a product with one factor a vehicle. Halos are guesses that
 * many vehicles share, so the highest stands; and it fades with each vehicle that passes by and stays off. */
enum { MISSED, BESIDE, PASSES, MISSED_TEMPORARY, BESIDE_TEMPORARY, LAYERS };
enum { OWN_DRIVEN, OWN_BESIDE, OWN_LAYERS };

static const double JUMP_SLACK = 3;    /* m that a track may jump beyond its speed, and stay one vehicle */
static const double TIME_SLACK = 1e-6; /* s */

static const float LEAST_MISSED = 1e-9F; /* keeps the product clear of slow, denormal numbers */

typedef float layer[CMB_TILE_CELLS];

typedef struct {
    traffic *all;
    follower *vehicle;
} canvas;

static inline float higher(float a, float b)
{
    return a > b ? a : b;
}

static void paint_permanent(void *context, const cloud_run *run)
{
    const canvas *target = context;
    layer *own = (layer *)cmb_grid_touch(&target->vehicle->own, run->column, run->row)->cells;
    layer *all = (layer *)cmb_grid_touch(&target->all->history, run->column, run->row)->cells;
    for (size_t i = 0, at = run->place; i < run->count; i++, at++) {
        float driven = higher(run->driven[i], own[OWN_DRIVEN][at]);
        float beside = higher(run->beside[i], own[OWN_BESIDE][at]);
        all[MISSED][at] = higher(all[MISSED][at] * (1 - driven) / (1 - own[OWN_DRIVEN][at]), LEAST_MISSED);
        all[BESIDE][at] = higher(all[BESIDE][at], beside);
        all[PASSES][at] += beside - own[OWN_BESIDE][at];
        own[OWN_DRIVEN][at] = driven;
        own[OWN_BESIDE][at] = beside;
    }
}

static void paint_temporary(void *context, const cloud_run *run)
{
    static const float untouched[CMB_TILE_SIDE];
    const canvas *target = context;
    const cmb_tile *own_tile = cmb_grid_find(&target->vehicle->own, run->column, run->row);
    const float *own = own_tile ? own_tile->cells + run->place : untouched;
    const cmb_tile *tile = cmb_grid_touch(&target->all->history, run->column, run->row);
    float *missed = cmb_tile_layer(tile, MISSED_TEMPORARY) + run->place;
    float *beside = cmb_tile_layer(tile, BESIDE_TEMPORARY) + run->place;
    for (size_t i = 0; i < run->count; i++) {
        missed[i] *= (1 - higher(run->driven[i], own[i])) / (1 - own[i]);
        beside[i] = higher(beside[i], run->beside[i]);
    }
}

static bool is_moving(const traffic *self, const cmb_object *object)
{
    return fabs(object->speed) > self->settings.least_speed;
}

/* From the body to `reach` ahead of it. */
static cloud future_of(const traffic *self, const cmb_object *object)
{
    cloud future = {object->pose, object->length / 2, object->width / 2, fabs(object->speed), 0, 0, {0, 0}};
    future.to = future.half_length + self->settings.reach;
    if (object->speed < 0)
        future.pose.yaw += CMB_PI;
    return future;
}

static void paint(traffic *self, follower *vehicle, const cloud *part, cloud_painter *painter)
{
    cloud_paint(part, &self->settings.shape, self->history.resolution, painter, &(canvas){self, vehicle});
}

/* A vehicle that has gone for good went on as predicted. */
static void retire(traffic *self, follower *vehicle)
{
    if (is_moving(self, &vehicle->last)) {
        cloud future = future_of(self, &vehicle->last);
        paint(self, vehicle, &future, paint_permanent);
    }
    cmb_grid_free(&vehicle->own);
}

static follower newcomer(const traffic *self, const cmb_object *object, bool is_ego)
{
    follower vehicle = {.last = *object, .is_ego = is_ego};
    cmb_grid_init(&vehicle.own, self->history.resolution, OWN_LAYERS, (float[OWN_LAYERS]){0});
    return vehicle;
}

static follower *follow(traffic *self, const cmb_object *object, bool is_ego, double time)
{
    for (follower *known = self->vehicles; known < self->vehicles + self->vehicle_count; known++) {
        if (known->last.id != object->id || known->is_ego != is_ego)
            continue;
        double speed = fmax(fabs(object->speed), fabs(known->last.speed));
        double jump = cmb_distance(cmb_place(known->last.pose), cmb_place(object->pose));
        if (time - known->seen > self->settings.patience + TIME_SLACK ||
            jump > 1.5 * speed * (time - known->seen) + JUMP_SLACK) {
            retire(self, known);
            *known = newcomer(self, object, is_ego);
        }
        return known;
    }
    follower added = newcomer(self, object, is_ego);
    CMB_PUSH(self->vehicles, self->vehicle_count, added);
    return &self->vehicles[self->vehicle_count - 1];
}

/* The ground covered since the last sighting, where the bodies alone would leave a gap. */
static void paint_gap(traffic *self, follower *vehicle, cloud present)
{
    cmb_point from = cmb_place(vehicle->last.pose), to = cmb_place(present.pose);
    if (cmb_distance(from, to) < present.half_length)
        return;
    cmb_point middle = cmb_between(from, to, 0.5);
    present.pose = (cmb_pose){middle.x, middle.y, cmb_bearing(from, to)};
    present.to = present.half_length = cmb_distance(from, to) / 2;
    present.from = -present.to;
    paint(self, vehicle, &present, paint_permanent);
}

void traffic_observe(traffic *self, const cmb_object *object, bool is_ego, double time)
{
    follower *vehicle = follow(self, object, is_ego, time);
    if (is_moving(self, object)) {
        cloud present = future_of(self, object);
        present.from = vehicle->has_moved ? -present.half_length : -present.to; /* its past counts once */
        present.to = present.half_length;
        paint(self, vehicle, &present, paint_permanent);
        paint_gap(self, vehicle, present);
        vehicle->has_moved = true;
    }
    vehicle->last = *object;
    vehicle->seen = time;
}

static void retire_vanished(traffic *self, double time)
{
    size_t kept = 0;
    for (size_t i = 0; i < self->vehicle_count; i++) {
        if (time - self->vehicles[i].seen > self->settings.patience + TIME_SLACK)
            retire(self, &self->vehicles[i]);
        else
            self->vehicles[kept++] = self->vehicles[i];
    }
    self->vehicle_count = kept;
}

static void predict(traffic *self)
{
    for (size_t i = 0; i < self->predicted_count; i++)
        cmb_grid_touch(&self->history, self->predicted[i].column, self->predicted[i].row);
    uint64_t before = self->history.revision;
    for (follower *vehicle = self->vehicles; vehicle < self->vehicles + self->vehicle_count; vehicle++) {
        cloud future = future_of(self, &vehicle->last);
        future.bend = vehicle->is_ego ? self->ego_bend : future.bend;
        if (is_moving(self, &vehicle->last))
            paint(self, vehicle, &future, paint_temporary);
    }
    self->predicted_count = 0;
    for (const cmb_tile *tile = NULL; (tile = cmb_grid_changed(&self->history, before, tile));)
        CMB_PUSH(self->predicted, self->predicted_count, *tile);
}

/* Also wipes the temporary estimate, for the next frame. */
static void publish_tile(const traffic_settings *settings, float *restrict history, float *restrict evidence)
{
    const float halo = (float)settings->halo, fading = (float)settings->fading;
    layer *kept = (layer *)history, *told = (layer *)evidence;
    for (size_t i = 0; i < CMB_TILE_CELLS; i++) {
        float others = kept[PASSES][i] - kept[BESIDE][i];
        float beside = halo * higher(kept[BESIDE][i], kept[BESIDE_TEMPORARY][i]) / (1 + fading * others);
        told[CMB_TRAVERSED][i] = 1 - kept[MISSED][i] * kept[MISSED_TEMPORARY][i] * (1 - beside);
        told[CMB_EXPECTED][i] = higher(told[CMB_EXPECTED][i], 1 - kept[MISSED_TEMPORARY][i]);
        kept[MISSED_TEMPORARY][i] = 1;
        kept[BESIDE_TEMPORARY][i] = 0;
    }
}

void traffic_publish(traffic *self, double time, cmb_grid *evidence)
{
    retire_vanished(self, time);
    predict(self);
    for (const cmb_tile *tile = NULL; (tile = cmb_grid_changed(&self->history, self->published, tile));)
        publish_tile(&self->settings, tile->cells, cmb_grid_touch(evidence, tile->column, tile->row)->cells);
    self->published = self->history.revision;
}

void traffic_init(traffic *self, const traffic_settings *settings, double resolution)
{
    *self = (traffic){.settings = *settings};
    cmb_grid_init(&self->history, resolution, LAYERS, (float[LAYERS]){[MISSED] = 1, [MISSED_TEMPORARY] = 1});
}

void traffic_free(traffic *self)
{
    for (size_t i = 0; i < self->vehicle_count; i++)
        cmb_grid_free(&self->vehicles[i].own);
    cmb_grid_free(&self->history);
    free(self->vehicles);
    free(self->predicted);
}

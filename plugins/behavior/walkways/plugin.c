/* Where people will walk (Vasishta, Vaufreydaz and Spalanzani 2017):
 *   1. the street becomes a sum of potentials (potentials.c), to which vehicles add theirs;
 *   2. searches join all destinations, from the shortest way to the safest (ways.c, march.c);
 *   3. the overlay of the ways is the map, and its part on the roadway is where people cross illegally;
 *   4. each pedestrian's steps tell which way they follow, and that is their future (intent.c). */
#include "intent.h"

#include <camber/memory.h>
#include <camber/msg/lanes.h>
#include <camber/plugin.h>
#include <camber/prediction.h>

#define PAVEMENT 4.0          /* m, around a map that stands in for a street */
#define EXITS 16              /* evenly spaced around it */
#define MOST_WAYS 3           /* that are futures of one person */
#define LEAST_PROBABILITY 0.1 /* of such a future */
#define LEAST_REPORTED 0.01   /* probability of a destination */
#define WALKING_SPEED 0.3     /* m/s; who is slower follows no way */
#define ABSENCE 2.0           /* s, after which an id is a new person */

typedef struct {
    double resolution, spread, refresh, horizon;
    const cmb_street *street;
    const cmb_map *map;
    const cmb_objects *objects;
    cmb_walkways *walkways;
    cmb_predictions *predictions;
    cmb_destinations *destinations;
    ways ways;
    bool had_vehicles;
    double searched_at; /* among vehicles */
    roster people;
    size_t room;
} predictor;

static cmb_status start(void *state, const cmb_host *host)
{
    predictor *self = state;
    self->searched_at = -INFINITY;
    if (host->wired(host, &self->street) || host->wired(host, &self->map))
        return CMB_OK;
    return cmb_refuse(host, "it needs a street or a map in its `from`");
}

/* The paper takes the ends of the scene as destinations. The street points into the arguments. */
static cmb_street street_around(const cmb_map *map, cmb_point corners[4], cmb_point exits[EXITS])
{
    cmb_bounds bounds = cmb_bounds_of(NULL, 0);
    for (size_t i = 0; i < map->area_count; i++)
        for (size_t j = 0; j < map->areas[i].count; j++)
            bounds = cmb_bounds_with(bounds, map->areas[i].points[j]);
    if (bounds.low.x > bounds.high.x)
        return (cmb_street){0};
    cmb_point centre = cmb_between(bounds.low, bounds.high, 0.5);
    cmb_point size = cmb_add(cmb_sub(bounds.high, bounds.low), cmb_xy(2 * PAVEMENT, 2 * PAVEMENT));
    cmb_box_corners((cmb_pose){centre.x, centre.y, 0}, size.x / 2, size.x / 2, size.y, corners);
    for (int i = 0; i < EXITS; i++) {
        double along = 2 * (size.x + size.y) * i / EXITS, length;
        int side = 0;
        for (; along > (length = cmb_distance(corners[side], corners[(side + 1) % 4])) && side < 3; side++)
            along -= length;
        exits[i] = cmb_between(corners[side], corners[(side + 1) % 4], along / length);
    }
    return (cmb_street){.area = {corners, 4},
                        .roads = map->areas,
                        .road_count = map->area_count,
                        .destinations = exits,
                        .destination_count = EXITS};
}

static cmb_status survey(predictor *self, const cmb_host *host)
{
    cmb_point corners[4], exits[EXITS];
    cmb_street street = self->street ? *self->street : street_around(self->map, corners, exits);
    if (street.area.count < 3)
        return cmb_refuse(host, "the street has no area, or the map no road");
    if (street.destination_count < 2 || street.destination_count > MOST_DESTINATIONS)
        return cmb_refuse(host, "the street has %zu destinations, and must have 2 to %d",
                          street.destination_count, MOST_DESTINATIONS);
    ways_free(&self->ways);
    if (!ways_start(&self->ways, &street, self->resolution))
        return cmb_refuse(host, "obstacles cover the street's whole area");
    ways_search(&self->ways, NULL, true);
    for (size_t i = 1; i < self->ways.count; i++)
        if (isinf(ways_to(&self->ways, 0, 0)[self->ways.ends[i]]))
            cmb_warn(host, "no way leads from destinations[%zu] to destinations[0]", i);
    roster_forget(&self->people, INFINITY);
    cmb_grid_free(&self->walkways->grid);
    cmb_grid_init(&self->walkways->grid, self->ways.field.cells.resolution, CMB_WALKWAY_LAYERS,
                  (const float[CMB_WALKWAY_LAYERS]){0});
    return CMB_OK;
}

/* Only frames with vehicles add to the map, so that it owes nothing to the pedestrians. True if one did. */
static bool heed_vehicles(predictor *self)
{
    const cmb_objects *objects = self->objects;
    if (!objects || objects->time < self->searched_at + self->refresh)
        return false;
    bool has_vehicles = false;
    for (const cmb_object *it = objects->items; it < objects->items + objects->count; it++)
        has_vehicles |= cmb_is_motor_vehicle(it);
    if (has_vehicles || self->had_vehicles)
        ways_search(&self->ways, objects, has_vehicles);
    self->searched_at = has_vehicles ? objects->time : self->searched_at;
    return self->had_vehicles = has_vehicles;
}

static void predict_person(predictor *self, const cmb_object *person)
{
    intent *known = roster_recall(&self->people, person->id, self->objects->time, sizeof(intent));
    intent_see(known, &self->ways, person, self->objects->time);
    bearing bearings[MOST_DESTINATIONS];
    double on_a_way = intent_bearings(known, &self->ways, bearings), rest = 1;
    for (size_t i = 0; i < self->ways.count && bearings[i].probability >= LEAST_REPORTED; i++) {
        const bearing *way = &bearings[i];
        CMB_PUSH(self->destinations->items, self->destinations->count,
                 (cmb_destination){person->id, self->ways.destinations[way->destination], way->probability});
        double probability = on_a_way * way->probability;
        if (i >= MOST_WAYS || probability < LEAST_PROBABILITY || cmb_norm(known->velocity) < WALKING_SPEED)
            continue;
        intent_follow(known, &self->ways, way, self->horizon,
                      cmb_predictions_add(self->predictions, &self->room, *person, probability));
        rest -= probability;
    }
    intent_follow(known, &self->ways, NULL, self->horizon,
                  cmb_predictions_add(self->predictions, &self->room, *person, fmax(rest, 0)));
}

static void predict(predictor *self)
{
    const cmb_objects *objects = self->objects;
    self->predictions->count = self->destinations->count = 0;
    self->destinations->time = objects->time;
    roster_forget(&self->people, objects->time - ABSENCE);
    for (const cmb_object *it = objects->items; it < objects->items + objects->count; it++) {
        if (it->category == CMB_PEDESTRIAN)
            predict_person(self, it);
        else
            cmb_predict_straight(cmb_predictions_add(self->predictions, &self->room, *it, 1), objects->time,
                                 self->horizon);
    }
}

static cmb_status step(void *state, const cmb_host *host)
{
    predictor *self = state;
    if (!self->street && !self->map)
        return CMB_IDLE;
    bool is_new =
        !self->ways.count || host->fresh(host, self->street ? (const void *)self->street : self->map);
    cmb_status status = is_new ? survey(self, host) : CMB_OK;
    if (status != CMB_OK)
        return status;
    if (heed_vehicles(self) || is_new)
        host->metric(host, "illegal_share", ways_draw(&self->ways, self->spread, &self->walkways->grid));
    else
        host->withhold(host, self->walkways);
    if (self->objects) {
        predict(self);
    } else {
        host->withhold(host, self->predictions);
        host->withhold(host, self->destinations);
    }
    return CMB_OK;
}

static void destroy(void *state)
{
    predictor *self = state;
    ways_free(&self->ways);
    roster_free(&self->people);
    if (!self->destinations)
        return;
    cmb_grid_free(&self->walkways->grid);
    cmb_predictions_free(self->predictions, self->room);
    free(self->destinations->items);
}

CMB_PLUGIN(
    predictor, "behavior.walkways",
    "Maps where people will walk from a street's layout alone, and predicts pedestrians along those ways. "
    "Other road users go straight on.",
    CMB_PARAMS(CMB_REAL(predictor, resolution, 0.25, 0.05, 10, "m", "a cell's side; more in a large area"),
               CMB_REAL(predictor, spread, 1.5, 0, 20, "m", "standard deviation of people about a way"),
               CMB_REAL(predictor, refresh, 1, 0.01, 1e6, "s", "between searches among vehicles"),
               CMB_REAL(predictor, horizon, 6, 0.1, 60, "s", "how far ahead")),
    CMB_INPUTS(CMB_OPTIONAL(predictor, street, cmb_street), CMB_OPTIONAL(predictor, map, cmb_map),
               CMB_OPTIONAL(predictor, objects, cmb_objects)),
    CMB_OUTPUTS(CMB_PORT(predictor, walkways, cmb_walkways),
                CMB_PORT(predictor, predictions, cmb_predictions),
                CMB_PORT(predictor, destinations, cmb_destinations)),
    CMB_METRICS(CMB_METRIC("illegal_share", "", "of the ways' length, on the road outside the crosswalks")),
    .start = start, .step = step, .destroy = destroy);

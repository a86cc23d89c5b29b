/* The CLiFF map of Kucner et al. (2017).
 * 1. Keep the velocity of everyone who moves (sightings.c).
 * 2. Lay places over them, as closely as their number bears.
 * 3. At each place, impute observations from its surroundings (imputation.c) and fit a mixture (mixture.c).
 * 4. Find when it is busy (rhythms.c). */
#include "imputation.h"
#include "rhythms.h"

#include <camber/memory.h>
#include <camber/plugin.h>
#include <camber/reflect.h>
#include <camber/sketch.h>

#define SIGHTINGS_A_PLACE 5.0  /* for a spacing that follows from the data */
#define CLOSEST 0.25           /* m, of such a spacing */
#define WIDEST 1.0             /* m */
#define STRAY_DIRECTION_SD 2.5 /* rad: nearly uniform, and three windings still hold it */
#define LEAST_DRAWN 0.2        /* of a place's weight */
enum { FIRST_FIT = 64, BORDER = 3, ARROW_COLOUR = 0x2a9d8f, MOST_ARROWS = 3000 };

typedef struct {
    double spacing, breadth, slowest, fastest, growth;
    imputation_options imputing;
    mixture_options mixing;
    rhythm_options timing;
    const cmb_objects *objects;
    const cmb_journey *journey;
    cmb_flow_map *map;
    cmb_sketch *arrows;

    sightings seen;
    size_t fitted; /* sightings, at the last fit */
    bool has_begun;

    cell *cells; /* these three during a fit */
    imputation *workers;
    uint64_t seed;
} mapper;

static void watch(mapper *self, const cmb_objects *objects)
{
    self->timing.first = self->has_begun ? self->timing.first : objects->time;
    self->timing.last = objects->time;
    for (size_t i = 0; i < objects->count; i++) {
        const cmb_object *it = &objects->items[i];
        velocity moving = {cmb_wrap(it->pose.yaw + (it->speed < 0 ? CMB_PI : 0)), fabs(it->speed)};
        if (moving.speed >= self->slowest && moving.speed <= self->fastest)
            CMB_PUSH(self->seen.items, self->seen.count,
                     (sighting){.place = cmb_place(it->pose),
                                cmb_direction(moving.direction),
                                moving,
                                objects->time,
                                it->id});
    }
}

static double spacing_of(mapper *self)
{
    if (self->spacing > 0)
        return self->spacing;
    size_t squares;
    sightings_sort(&self->seen, WIDEST);
    free(cells_around(&self->seen, 0, &squares));
    return cmb_clamp(WIDEST * sqrt(SIGHTINGS_A_PLACE * (double)squares / fmax(1, (double)self->seen.count)),
                     CLOSEST, WIDEST);
}

/* Any direction, at the speeds of the whole site. */
static cmb_flow stray_of(const mapper *self)
{
    double count = fmax(1, (double)self->seen.count), mean = 0, square = 0;
    for (size_t i = 0; i < self->seen.count; i++) {
        mean += self->seen.items[i].velocity.speed / count;
        square += cmb_square(self->seen.items[i].velocity.speed) / count;
    }
    return (cmb_flow){1,
                      0,
                      mean,
                      STRAY_DIRECTION_SD,
                      sqrt(fmax(square - mean * mean, 0) + cmb_square(self->mixing.speed_sd)),
                      0};
}

static void fit_place(void *context, size_t index, unsigned worker)
{
    const mapper *self = context;
    cell at = self->cells[index];
    imputation *around = &self->workers[worker];
    cmb_random random = cmb_random_stream(self->seed, index);
    impute(around, &self->seen, at, &self->imputing, &random);
    cmb_flow_place *place = &self->map->places[index];
    *place = (cmb_flow_place){cmb_cell_centre(at.column, at.row, self->seen.side), around->support,
                              .flows = CMB_NEW(cmb_flow, MOST_FLOWS),
                              .rhythms = CMB_NEW(cmb_rhythm, (size_t)self->timing.order)};
    place->flow_count =
        fit_mixture(place->flows, around->samples, around->count, around->people, &self->mixing);
    find_rhythms(place, sightings_from(&self->seen, at),
                 sightings_from(&self->seen, (cell){at.column + 1, at.row}), &self->timing);
}

static void draw_arrows(const mapper *self)
{
    const cmb_flow_map *map = self->map;
    cmb_sketch_clear(self->arrows);
    cmb_sketch_begin(self->arrows, CMB_SEGMENTS, ARROW_COLOUR, 0.7);
    for (size_t i = 0; i < map->count; i += 1 + map->count / MOST_ARROWS) {
        const cmb_flow_place *at = &map->places[i];
        for (const cmb_flow *flow = at->flows; flow < at->flows + at->flow_count; flow++)
            if (flow->weight >= LEAST_DRAWN && flow->direction_sd < STRAY_DIRECTION_SD && at->support >= 1) {
                cmb_sketch_point(self->arrows, at->place);
                cmb_sketch_point(self->arrows,
                                 cmb_add(at->place, cmb_scale(cmb_direction(flow->direction),
                                                              map->spacing * sqrt(flow->weight))));
            }
    }
}

static void fit(mapper *self, const cmb_host *host)
{
    size_t count;
    sightings_sort(&self->seen, spacing_of(self));
    self->imputing.people = self->breadth * sqrt(people_among(&self->seen));
    self->mixing.stray = stray_of(self);
    self->cells = cells_around(&self->seen, self->imputing.method == NO_IMPUTATION ? 0 : BORDER, &count);
    cmb_message_free(&cmb_flow_map_type, self->map);
    *self->map =
        (cmb_flow_map){self->seen.side, self->timing.interval, CMB_NEW(cmb_flow_place, count), count};
    self->workers = CMB_NEW(imputation, host->threads);
    self->seed = host->seed;
    host->parallel_for(host, count, fit_place, self);
    for (unsigned i = 0; i < host->threads; i++)
        free(self->workers[i].neighbours);
    free(self->workers);
    free(self->cells);
    self->fitted = self->seen.count;
    draw_arrows(self);
    host->metric(host, "places", (double)count);
    host->metric(host, "spacing", self->seen.side);
}

static cmb_status step(void *state, const cmb_host *host)
{
    mapper *self = state;
    if (host->fresh(host, self->objects))
        watch(self, self->objects);
    size_t count = self->seen.count;
    bool has_grown =
        self->growth > 0 && count >= FIRST_FIT && (double)count >= (1 + self->growth) * (double)self->fitted;
    if (self->has_begun && !has_grown && !(self->journey && count > self->fitted))
        return CMB_IDLE;
    self->has_begun = true;
    fit(self, host);
    return CMB_OK;
}

static cmb_status finish(void *state, const cmb_host *host)
{
    mapper *self = state;
    if (self->seen.count > self->fitted)
        fit(self, host);
    if (!self->seen.count)
        cmb_warn(host, "nobody moved at between %g and %g m/s, so the map is empty", self->slowest,
                 self->fastest);
    return CMB_OK;
}

static void destroy(void *state)
{
    mapper *self = state;
    cmb_message_free(&cmb_flow_map_type, self->map);
    cmb_sketch_free(self->arrows);
    free(self->seen.items);
}

CMB_PLUGIN(
    mapper, "behavior.flow_map",
    "How people move at each place, as a CLiFF map, and when it is busy, by FreMEn.",
    CMB_PARAMS(
        CMB_REAL(mapper, spacing, 0, 0, 100, "m", "between the places; 0 to follow from the amount of data"),
        CMB_REAL(mapper, slowest, 0.3, 0, 100, "m/s", "who is slower stands, and has no direction"),
        CMB_REAL(mapper, fastest, 3, 0.1, 100, "m/s", "what is faster is a tracker's jump"),
        CMB_REAL(mapper, growth, 1, 0, 100, "",
                 "the share by which the sightings grow from fit to fit; at 0 it fits only for a journey and "
                 "at the end"),
        CMB_CHOICE(mapper, imputing.method, "monte_carlo", "monte_carlo|nadaraya_watson|none",
                   "of imputation"),
        CMB_REAL(mapper, breadth, 1.5, 0, 100, "",
                 "the imputation's kernel widens until it holds this times the root of all people"),
        CMB_REAL(mapper, imputing.stretch, 2, 1, 10, "", "of that kernel along a sighting's direction"),
        CMB_REAL(mapper, imputing.dwelling, 0.7, 0, 1, "",
                 "0 weighs people alike, and 1 by the time that they spend there"),
        CMB_INT(mapper, mixing.most_flows, 8, 2, MOST_FLOWS, "", "Gaussians at a place"),
        CMB_REAL(mapper, mixing.direction_sd, 0.17, 0.01, 2, "rad",
                 "the mean shift's bandwidth, and a Gaussian's prior"),
        CMB_REAL(mapper, mixing.speed_sd, 0.3, 0.01, 10, "m/s", "likewise"),
        CMB_REAL(mapper, mixing.caution, 2, 0.01, 100, "", "people's worth of that prior"),
        CMB_REAL(mapper, mixing.strays, 3, 0.01, 100, "",
                 "people's worth of a prior that any direction is taken"),
        CMB_REAL(mapper, timing.interval, 300, 0.1, 1e5, "s", "a place is busy in one if anyone passes"),
        CMB_REAL(mapper, timing.longest, 604800, 1, 1e8, "s",
                 "the periods are this, its half, its third and so on"),
        CMB_REAL(mapper, timing.shortest, 3600, 0.1, 1e8, "s", "of the periods"),
        CMB_INT(mapper, timing.order, 2, 0, MOST_RHYTHMS, "", "periods that a place keeps")),
    CMB_INPUTS(CMB_PORT(mapper, objects, cmb_objects), CMB_OPTIONAL(mapper, journey, cmb_journey)),
    CMB_OUTPUTS(CMB_PORT(mapper, map, cmb_flow_map), CMB_PORT(mapper, arrows, cmb_sketch)),
    CMB_METRICS(CMB_METRIC("places", "", "of the map"), CMB_METRIC("spacing", "m", "between them")),
    .step = step, .finish = finish, .destroy = destroy);

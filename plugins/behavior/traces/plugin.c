/* 1. Each stride that someone takes wears the ground around it, for the moves of its direction.
 * 2. A move costs less, the more worn it is: most of all by those who travel as the planned journey does. */
#include <camber/grid.h>
#include <camber/memory.h>
#include <camber/msg/flows.h>
#include <camber/plugin.h>

#define CELL 0.5          /* m */
#define REACH 2.5         /* deviations of the blur */
#define LONGEST_GAP 2.0   /* s, between two sightings that are joined */
#define FASTEST 15.0      /* m/s, above its own speed; a faster stride is a tracker's jump */
#define SHORTEST_STRIDE 1 /* m; less would take a stander's jitter for a direction */
enum { ON_FOOT, ON_WHEELS, MANNERS, ANY_MANNER = MANNERS };

typedef struct {
    int64_t id;
    cmb_point anchor, last; /* where its stride began, and where it was last seen */
    double time;
} sighting;

typedef struct {
    double gain, half_worn, blur, focus, crossing, other_manner;
    const cmb_objects *objects;
    const cmb_journey *journey;
    cmb_move_costs *costs;

    sighting *sightings;
    size_t sighting_count;
    cmb_grid wear; /* a layer for each manner and move, in passes through the cell's centre */
    uint64_t priced;
    int manner;
} tracer;

static int manner_of(int32_t category)
{
    return category == CMB_PEDESTRIAN ? ON_FOOT : ON_WHEELS;
}

static cmb_status start(void *state, const cmb_host *host)
{
    (void)host;
    tracer *self = state;
    float fresh[CMB_MOVES], none[MANNERS * CMB_MOVES] = {0};
    for (int move = 0; move < CMB_MOVES; move++)
        fresh[move] = 1 + (float)self->gain;
    cmb_grid_init(&self->costs->grid, CELL, CMB_MOVES, fresh);
    cmb_grid_init(&self->wear, CELL, CMB_COUNT(none), none);
    return CMB_OK;
}

static void wear_spot(tracer *self, cmb_point spot, const double shares[CMB_MOVES], int manner)
{
    double reach = REACH * self->blur;
    for (int64_t y = cmb_cell_of(spot.y - reach, CELL); y <= cmb_cell_of(spot.y + reach, CELL); y++)
        for (int64_t x = cmb_cell_of(spot.x - reach, CELL); x <= cmb_cell_of(spot.x + reach, CELL); x++) {
            double nearness =
                exp(-0.5 * cmb_square(cmb_distance(cmb_cell_centre(x, y, CELL), spot) / self->blur));
            cmb_tile *tile = cmb_grid_touch(&self->wear, cmb_tile_of(x), cmb_tile_of(y));
            for (size_t move = 0; move < CMB_MOVES; move++)
                cmb_tile_layer(tile, (size_t)manner * CMB_MOVES + move)[cmb_place_in_tile(x, y)] +=
                    (float)(nearness * shares[move]);
        }
}

static void wear_stride(tracer *self, cmb_point from, cmb_point to, int manner)
{
    double length = cmb_distance(from, to), shares[CMB_MOVES];
    int spots = (int)ceil(length / self->blur);
    for (int move = 0; move < CMB_MOVES; move++) {
        double agreement =
            exp(self->focus * (cos(cmb_bearing(from, to) - move * 2 * CMB_PI / CMB_MOVES) - 1));
        shares[move] =
            cmb_mix(agreement, 1, self->crossing) * length / spots / (self->blur * sqrt(2 * CMB_PI));
    }
    for (int i = 0; i < spots; i++)
        wear_spot(self, cmb_between(from, to, (i + 0.5) / spots), shares, manner);
}

static void follow(tracer *self, const cmb_object *object, double time)
{
    cmb_point place = cmb_place(object->pose);
    size_t i = 0;
    while (i < self->sighting_count && self->sightings[i].id != object->id)
        i++;
    if (i == self->sighting_count)
        CMB_PUSH(self->sightings, self->sighting_count, (sighting){object->id, place, place, time});
    sighting *seen = &self->sightings[i];
    if (cmb_distance(seen->last, place) >
        (FASTEST + fmin(fabs(object->speed), FASTEST)) * (time - seen->time)) {
        seen->anchor = place;
    } else if (cmb_distance(seen->anchor, place) >= SHORTEST_STRIDE) {
        wear_stride(self, seen->anchor, place, manner_of(object->category));
        seen->anchor = place;
    }
    seen->last = place, seen->time = time;
}

static void price_tile(tracer *self, const cmb_tile *worn)
{
    cmb_tile *tile = cmb_grid_touch(&self->costs->grid, worn->column, worn->row);
    float walkers = (float)((self->manner == ON_WHEELS ? self->other_manner : 1) / self->half_worn);
    float riders = (float)((self->manner == ON_FOOT ? self->other_manner : 1) / self->half_worn);
    const float *walked = worn->cells, *ridden = cmb_tile_layer(worn, CMB_MOVES);
    for (size_t i = 0; i < (size_t)CMB_MOVES * CMB_TILE_CELLS; i++)
        tile->cells[i] = 1 + (float)self->gain / (1 + walkers * walked[i] + riders * ridden[i]);
}

static cmb_status step(void *state, const cmb_host *host)
{
    tracer *self = state;
    const cmb_objects *objects = self->objects;
    size_t kept = 0;
    for (size_t i = 0; i < self->sighting_count; i++)
        if (objects->time - self->sightings[i].time <= LONGEST_GAP)
            self->sightings[kept++] = self->sightings[i];
    self->sighting_count = kept;
    for (size_t i = 0; i < objects->count && host->fresh(host, objects); i++)
        follow(self, &objects->items[i], objects->time);

    int manner = self->journey ? manner_of(self->journey->category) : ANY_MANNER;
    uint64_t since = manner == self->manner ? self->priced : 0;
    if (since && since == self->wear.revision)
        return CMB_IDLE;
    self->manner = manner;
    for (const cmb_tile *tile = NULL; (tile = cmb_grid_changed(&self->wear, since, tile));)
        price_tile(self, tile);
    self->priced = self->wear.revision;
    return CMB_OK;
}

static void destroy(void *state)
{
    tracer *self = state;
    cmb_grid_free(&self->costs->grid);
    cmb_grid_free(&self->wear);
    free(self->sightings);
}

CMB_PLUGIN(
    tracer, "behavior.traces", "What each move costs, by how many have made it there before.",
    CMB_PARAMS(CMB_REAL(tracer, gain, 0.7, 0, 20, "", "what fresh ground costs beyond well-worn ground's 1"),
               CMB_REAL(tracer, half_worn, 0.1, 0.01, 1000, "", "the passes that halve that"),
               CMB_REAL(tracer, blur, 1.25, 0.25, 5, "m", "the deviation of a trace's width"),
               CMB_REAL(tracer, focus, 3, 0, 20, "",
                        "how closely a trace's direction must agree, as von Mises's kappa"),
               CMB_REAL(tracer, crossing, 0.03, 0, 1, "", "what a trace counts for in any other direction"),
               CMB_REAL(tracer, other_manner, 0.4, 0, 1, "",
                        "what a rider's trace counts for a walker, and the reverse")),
    CMB_INPUTS(CMB_PORT(tracer, objects, cmb_objects), CMB_OPTIONAL(tracer, journey, cmb_journey)),
    CMB_OUTPUTS(CMB_PORT(tracer, costs, cmb_move_costs)), .start = start, .step = step, .destroy = destroy);

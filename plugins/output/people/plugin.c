#include "../common/maps/grid_map.h"

#include <camber/csv.h>
#include <camber/msg/people.h>
#include <camber/plugin.h>
#include <camber/prediction.h>
#include <camber/reflect.h>
#include <inttypes.h>

enum { BOXES, PREDICTIONS, DESTINATIONS, PERSONALITIES, TABLES };

static const struct {
    const char *name, *header;
} TABLE[TABLES] = {{"boxes.csv", "frame,id,left,top,width,height"},
                   {"predictions.csv", "t,id,ahead,x,y"},
                   {"destinations.csv", "t,id,x,y,probability"},
                   {"personalities.csv", "t,id,trait,personal_distance,social_distance"}};
static const char *const MAP_FILES[] = {"walkways.png", "walkways.yaml", "illegal.png", "illegal.yaml"};

typedef struct {
    double interval;
    int steps;
    const cmb_image_boxes *boxes;
    const cmb_predictions *predictions;
    const cmb_destinations *destinations;
    const cmb_personalities *personalities;
    const cmb_walkways *walkways;
    bool is_wired[TABLES];
    FILE *files[TABLES];
} writer;

static cmb_status start(void *state, const cmb_host *host)
{
    writer *self = state;
    const void *ports[TABLES] = {&self->boxes, &self->predictions, &self->destinations, &self->personalities};
    for (int i = 0; i < TABLES; i++)
        if ((self->is_wired[i] = host->wired(host, ports[i])))
            host->announce(host, TABLE[i].name);
    for (size_t i = 0; i < CMB_COUNT(MAP_FILES) && host->wired(host, &self->walkways); i++)
        host->announce(host, MAP_FILES[i]);
    return CMB_OK;
}

static bool open_tables(writer *self, const cmb_host *host)
{
    for (int i = 0; i < TABLES; i++) {
        if (!self->is_wired[i] || self->files[i])
            continue;
        if (!(self->files[i] = host->create(host, TABLE[i].name)))
            return false;
        fprintf(self->files[i], "%s\n", TABLE[i].header);
    }
    return true;
}

static void write_boxes(FILE *file, const cmb_image_boxes *boxes)
{
    for (const cmb_image_box *box = boxes->items; box < boxes->items + boxes->count; box++) {
        fprintf(file, "%" PRId64 ",%" PRId64 ",", boxes->frame, box->id);
        cmb_csv_write_row(file, (double[]){box->left, box->top, box->width, box->height}, 4);
    }
}

static void write_future(const writer *self, const cmb_prediction *future)
{
    cmb_object there;
    for (int k = 1; k <= self->steps && future->count; k++) {
        double now = future->states[0].time, ahead = k * self->interval;
        if (!cmb_prediction_at(future, now + ahead, &there))
            break;
        fprintf(self->files[PREDICTIONS], "%.6f,%" PRId64 ",", now, there.id);
        cmb_csv_write_row(self->files[PREDICTIONS], (double[]){ahead, there.pose.x, there.pose.y}, 3);
    }
}

/* Of an object's futures, which follow each other, the likeliest. */
static void write_predictions(const writer *self)
{
    const cmb_prediction *future = self->predictions->items, *end = future + self->predictions->count;
    while (future < end) {
        const cmb_prediction *likeliest = future;
        for (; future < end && future->object.id == likeliest->object.id; future++)
            likeliest = future->probability > likeliest->probability ? future : likeliest;
        write_future(self, likeliest);
    }
}

static void write_destinations(FILE *file, const cmb_destinations *list)
{
    for (const cmb_destination *it = list->items; it < list->items + list->count; it++) {
        fprintf(file, "%.6f,%" PRId64 ",", list->time, it->id);
        cmb_csv_write_row(file, (double[]){it->place.x, it->place.y, it->probability}, 3);
    }
}

static void write_personalities(FILE *file, const cmb_personalities *list)
{
    for (const cmb_personality *it = list->items; it < list->items + list->count; it++) {
        size_t length = 0;
        const char *trait = cmb_choice_name(CMB_TRAIT_NAMES, it->trait, &length);
        fprintf(file, "%.6f,%" PRId64 ",%.*s,", list->time, it->id, (int)length, trait ? trait : "");
        cmb_csv_write_row(file, (double[]){it->personal_distance, it->social_distance}, 2);
    }
}

static cmb_status step(void *state, const cmb_host *host)
{
    writer *self = state;
    if (!host->output_folder)
        return CMB_OK;
    if (!open_tables(self, host))
        return CMB_FAILED;
    if (host->fresh(host, self->boxes))
        write_boxes(self->files[BOXES], self->boxes);
    if (host->fresh(host, self->predictions))
        write_predictions(self);
    if (host->fresh(host, self->destinations))
        write_destinations(self->files[DESTINATIONS], self->destinations);
    if (host->fresh(host, self->personalities))
        write_personalities(self->files[PERSONALITIES], self->personalities);
    return CMB_OK;
}

static cmb_status finish(void *state, const cmb_host *host)
{
    writer *self = state;
    if (!host->output_folder)
        return CMB_OK;
    if (!open_tables(self, host))
        return CMB_FAILED;
    if (!self->walkways)
        return CMB_OK;
    const cmb_grid *grid = &self->walkways->grid;
    if (grid->layer_count != CMB_WALKWAY_LAYERS)
        return cmb_fail(host, "the walkways have %zu layers, not %d", grid->layer_count, CMB_WALKWAY_LAYERS);
    cmb_status status = grid_map_write(grid, CMB_WALKED, "walkways", host);
    return status == CMB_OK ? grid_map_write(grid, CMB_CROSSED_ILLEGALLY, "illegal", host) : status;
}

CMB_PLUGIN(writer, "output.people",
           "Writes boxes.csv, predictions.csv, destinations.csv, personalities.csv and the maps walkways.png "
           "and illegal.png, for the inputs that it has.",
           CMB_PARAMS(CMB_REAL(writer, interval, 0.4, 0.01, 60, "s", "between the rows of a prediction"),
                      CMB_INT(writer, steps, 12, 1, 1000, "", "rows of a prediction")),
           CMB_INPUTS(CMB_OPTIONAL(writer, boxes, cmb_image_boxes),
                      CMB_OPTIONAL(writer, predictions, cmb_predictions),
                      CMB_OPTIONAL(writer, destinations, cmb_destinations),
                      CMB_OPTIONAL(writer, personalities, cmb_personalities),
                      CMB_OPTIONAL(writer, walkways, cmb_walkways)),
           .start = start, .step = step, .finish = finish);

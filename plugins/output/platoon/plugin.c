#include <camber/csv.h>
#include <camber/msg/truth.h>
#include <camber/plugin.h>

typedef struct {
    const cmb_true_world *rows;
    FILE *file;
} table;

static cmb_status start(void *state, const cmb_host *host)
{
    (void)state;
    host->announce(host, "platoon.csv");
    return CMB_OK;
}

static cmb_status step(void *state, const cmb_host *host)
{
    table *self = state;
    if (!host->output_folder)
        return CMB_OK;
    if (!self->file) {
        if (!(self->file = host->create(host, "platoon.csv")))
            return CMB_FAILED;
        fputs("t,vehicle,x,speed\n", self->file);
    }
    const cmb_objects *cars = &self->rows->objects;
    for (size_t i = 1; i < cars->count; i++) {
        const cmb_object *car = &cars->items[i];
        fprintf(self->file, "%.6f,%zu,", cars->time, i);
        cmb_csv_write_row(self->file, (double[]){car->pose.x + car->length / 2, car->speed}, 2);
    }
    return CMB_OK;
}

CMB_PLUGIN(table, "output.platoon", "Writes platoon.csv: each follower's front bumper and speed.",
           CMB_INPUTS(CMB_TRUTH(table, rows, cmb_true_world)), .start = start, .step = step);

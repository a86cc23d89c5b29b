#include <camber/csv.h>
#include <camber/msg/features.h>
#include <camber/plugin.h>

typedef struct {
    const cmb_features *moving;
    FILE *file;
} writer;

static cmb_status start(void *state, const cmb_host *host)
{
    (void)state;
    host->announce(host, "moving.csv");
    return CMB_OK;
}

static cmb_status open_table(void *state, const cmb_host *host)
{
    writer *self = state;
    if (self->file || !host->output_folder)
        return CMB_OK;
    self->file = host->create(host, "moving.csv");
    if (self->file)
        fputs("t,u,v,id\n", self->file);
    return self->file ? CMB_OK : CMB_FAILED;
}

static cmb_status step(void *state, const cmb_host *host)
{
    writer *self = state;
    cmb_status status = open_table(self, host);
    for (size_t i = 0; self->file && i < self->moving->count; i++) {
        const cmb_feature *it = &self->moving->items[i];
        if (it->lens == 0)
            cmb_csv_write_row(self->file, (double[]){self->moving->time, it->u, it->v, (double)it->id}, 4);
    }
    return status;
}

CMB_PLUGIN(writer, "output.moving_points", "Writes moving.csv: the points that the first camera sees.",
           CMB_INPUTS(CMB_PORT(writer, moving, cmb_features)), .start = start, .step = step,
           .finish = open_table);

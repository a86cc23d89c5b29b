#include <camber/csv.h>
#include <camber/msg/objects.h>
#include <camber/plugin.h>
#include <camber/reflect.h>

typedef struct {
    const cmb_objects *objects;
    FILE *file;
} table;

static cmb_status start(void *state, const cmb_host *host)
{
    (void)state;
    host->announce(host, "objects.csv");
    return CMB_OK;
}

static cmb_status open_table(void *state, const cmb_host *host)
{
    table *self = state;
    if (self->file || !host->output_folder)
        return CMB_OK;
    self->file = host->create(host, "objects.csv");
    if (!self->file)
        return CMB_FAILED;
    fputs("t,id,class,x,y,yaw,speed,length,width\n", self->file);
    return CMB_OK;
}

static cmb_status step(void *state, const cmb_host *host)
{
    table *self = state;
    cmb_status status = open_table(self, host);
    for (size_t i = 0; self->file && i < self->objects->count; i++) {
        const cmb_object *it = &self->objects->items[i];
        size_t length;
        const char *class = cmb_choice_name(CMB_CATEGORIES, it->category, &length);
        if (!class)
            return cmb_fail(host, "object %lld has no known class", (long long)it->id);
        fprintf(self->file, "%.6f,%lld,%.*s,", self->objects->time, (long long)it->id, (int)length, class);
        cmb_csv_write_row(self->file,
                          (double[]){it->pose.x, it->pose.y, it->pose.yaw, it->speed, it->length, it->width},
                          6);
    }
    return status;
}

CMB_PLUGIN(table, "output.objects", "Writes objects.csv, as a drive folder has it.",
           CMB_INPUTS(CMB_PORT(table, objects, cmb_objects)), .start = start, .step = step,
           .finish = open_table);

#include "later.h"

#include <camber/csv.h>
#include <camber/memory.h>

static double number(cmb_csv *csv, const char *column)
{
    return cmb_csv_number(csv, cmb_csv_column(csv, column), CMB_MAX_COORDINATE);
}

cmb_status later_tracks_read(later_tracks *self, const cmb_host *host)
{
    char *path = cmb_find_in_folder(self->path, "truth.csv");
    cmb_error error = {0};
    if (cmb_file_exists(path)) {
        cmb_csv csv;
        for (bool open = cmb_csv_open(&csv, path, "id,x,y,yaw,speed", &error); open && cmb_csv_next(&csv);)
            CMB_PUSH(self->rows, self->count,
                     (cmb_object){.id = (int64_t)number(&csv, "id"),
                                  .pose = {number(&csv, "x"), number(&csv, "y"), number(&csv, "yaw")},
                                  .speed = number(&csv, "speed")});
        cmb_csv_close(&csv);
    }
    free(path);
    return cmb_failed(&error) ? cmb_refuse(host, "%s", error.text) : CMB_OK;
}

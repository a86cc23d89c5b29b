#include <camber/csv.h>
#include <camber/curve.h>
#include <camber/msg/itinerary.h>
#include <camber/plugin.h>

static const double LONGEST_ROUTE = 1e6; /* m */

typedef struct {
    const char *path;
    cmb_itinerary *route;
    cmb_curve corners;
} route_file;

static bool read_corners(cmb_curve *corners, const char *path, cmb_error *error)
{
    cmb_csv csv;
    if (cmb_csv_open(&csv, path, "x|x_m,y|y_m", error)) {
        int x = cmb_csv_column(&csv, "x|x_m"), y = cmb_csv_column(&csv, "y|y_m");
        while (cmb_csv_next(&csv)) {
            double east = cmb_csv_number(&csv, x, CMB_MAX_COORDINATE);
            cmb_curve_add(corners, cmb_xy(east, cmb_csv_number(&csv, y, CMB_MAX_COORDINATE)));
            if (cmb_curve_length(corners) > LONGEST_ROUTE)
                cmb_error_record(error, path, csv.line, "this point makes the route longer than 1,000 km");
        }
        if (corners->count < 2)
            cmb_error_record(error, path, 0, "a route needs two distinct points, and this has %zu",
                             corners->count);
    }
    cmb_csv_close(&csv);
    return !cmb_failed(error);
}

static cmb_status start(void *state, const cmb_host *host)
{
    route_file *self = state;
    cmb_error error = {0};
    return read_corners(&self->corners, self->path, &error) ? CMB_OK : cmb_refuse(host, "%s", error.text);
}

static cmb_status step(void *state, const cmb_host *host)
{
    (void)host;
    route_file *self = state;
    if (self->route->count)
        return CMB_IDLE;
    *self->route = (cmb_itinerary){self->corners.points, self->corners.count, self->path};
    return CMB_OK;
}

static void destroy(void *state)
{
    cmb_curve_free(&((route_file *)state)->corners);
}

CMB_PLUGIN(route_file, "source.route", "A navigator's coarse route, from a table of its corners.",
           CMB_PARAMS(CMB_PATH(route_file, path, CMB_REQUIRED, "a CSV file with the columns x and y")),
           CMB_OUTPUTS(CMB_PORT(route_file, route, cmb_itinerary)), .start = start, .step = step,
           .destroy = destroy);

#include <camber/plugin.h>
#include <camber/vehicle.h>
#include <stdlib.h>

typedef struct {
    const char *file;
    double widening;
    cmb_vehicle *vehicle;
} data_sheet;

static cmb_status start(void *state, const cmb_host *host)
{
    data_sheet *self = state;
    cmb_error error = {0};
    if (!cmb_vehicle_read(self->file, self->vehicle, &error))
        return cmb_refuse(host, "%s", error.text);
    self->vehicle->width += self->widening;
    return CMB_OK;
}

static cmb_status step(void *state, const cmb_host *host)
{
    (void)state;
    return host->tick == 0 ? CMB_OK : CMB_IDLE;
}

static void destroy(void *state)
{
    free((char *)((data_sheet *)state)->vehicle->name);
}

CMB_PLUGIN(data_sheet, "source.vehicle",
           "The vehicle's geometry and limits, for a recording that lacks them.",
           CMB_PARAMS(CMB_PATH(data_sheet, file, "vehicles/car.ini", "the vehicle's file"),
                      CMB_REAL(data_sheet, widening, 0, 0, 10, "m",
                               "of the body: twice the distance of the recorded poses from its centre line")),
           CMB_OUTPUTS(CMB_PORT(data_sheet, vehicle, cmb_vehicle)), .start = start, .step = step,
           .destroy = destroy);

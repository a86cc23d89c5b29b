#include "infer.h"

#include "../common/network/network.h"

#include <camber/memory.h>

static bool run_on(network *net, const inference *given, planes *result, cmb_error *error,
                   const cmb_host *host)
{
    const planes *in = &given->input;
    int channels = network_input(net).channels;
    if (in->channels != channels || in->rows < 1 || in->columns < 1 ||
        (double)in->count != (double)channels * in->rows * in->columns)
        return cmb_error_at(error, given->model, 0,
                            "it takes %d channels, but got %zu numbers for %d x %d x %d", channels, in->count,
                            in->channels, in->rows, in->columns);
    if (!network_plan(net, in->rows, in->columns, host->threads, error))
        return false;
    size_t pixels = in->count / (size_t)channels;
    for (size_t i = 0; i < in->count; i++)
        network_input(net).values[i % pixels * channels + i / pixels] = in->values[i];
    network_run(net, host);

    network_picture out = network_output(net);
    pixels = (size_t)out.rows * out.columns;
    *result = (planes){out.channels, out.rows, out.columns, CMB_NEW(float, pixels *out.channels),
                       pixels * out.channels};
    for (size_t i = 0; i < result->count; i++)
        result->values[i] = out.values[i % pixels * out.channels + i / pixels];
    return true;
}

cmb_status infer(const void *argument, void *result, const cmb_host *host)
{
    const inference *given = argument;
    cmb_error error = {0};
    network *net = network_open(given->model ? given->model : "", given->xnnpack, &error);
    bool ran = net && run_on(net, given, result, &error, host);
    network_close(net);
    return ran ? CMB_OK : cmb_refuse(host, "%s", error.text);
}

/* A network's raw output for a script, to hold beside its trainer's. */
#ifndef INFER_H
#define INFER_H

#include <camber/host.h>

typedef struct {
    int32_t channels, rows, columns;
    float *values;
    size_t count;
} planes;

CMB_TYPE(planes, "camber.planes/1", "A picture of numbers, in PyTorch's order.",
         CMB_FIELD(planes, channels, "", ""), CMB_FIELD(planes, rows, "", ""),
         CMB_FIELD(planes, columns, "", ""),
         CMB_ARRAY(planes, values, count, "", "channel by channel, each row by row"));

typedef struct {
    const char *model;
    planes input;
    bool xnnpack;
} inference;

CMB_TYPE(inference, "camber.inference/1", "A network and its input.",
         CMB_FIELD(inference, model, "", "an ONNX file"), CMB_NESTED(inference, input, planes, ""),
         CMB_FIELD(inference, xnnpack, "", "as the parameter"));

cmb_status infer(const void *argument, void *result, const cmb_host *host);

#endif

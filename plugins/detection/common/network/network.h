/* Runs a convolutional network from an ONNX file on one picture at a time. */
#ifndef NETWORK_H
#define NETWORK_H

#include <camber/error.h>
#include <camber/host.h>

typedef struct network network;

typedef struct {
    int channels, rows, columns;
    float *values; /* pixel by pixel, each with all its channels */
} network_picture;

/* NULL if the file is unsound, or has an operator that is not supported. A build without XNNPACK ignores
 * `by_library`. */
network *network_open(const char *path, bool by_library, cmb_error *error);
void network_close(network *self);

/* The size that the file asks for, with 0 where it leaves one open. Once planned, the picture to fill. */
network_picture network_input(const network *self);

/* Whether the output has been through a sigmoid or a softmax. */
bool network_gives_probabilities(const network *self);

/* Makes ready for inputs of that size. It costs nothing if the size is as before. */
bool network_plan(network *self, int rows, int columns, unsigned threads, cmb_error *error);

/* Of a planned network. Its values hold from one run to the next. */
network_picture network_output(const network *self);

/* With no host, on this thread. False if the output is not finite. */
bool network_run(network *self, const cmb_host *host);

#endif

/* The graph in an ONNX file, as onnx.proto describes it. Numbers of every type become floats. */
#ifndef ONNX_H
#define ONNX_H

#include <camber/error.h>

enum { MOST_AXES = 6 };

typedef struct {
    const char *name;
    int rank;
    int64_t size[MOST_AXES]; /* of the graph's input: 0 where the file leaves it open */
    float *values;
    size_t count;
    bool whole; /* the type is an integer's */
} onnx_array;

typedef struct {
    const char *name, *text;
    onnx_array numbers; /* a number, a list or a tensor */
} onnx_attribute;

typedef struct {
    const char **items;
    size_t count;
} onnx_names;

typedef struct {
    const char *name, *type;
    onnx_names inputs, outputs; /* "" for one that is left out */
    onnx_attribute *attributes;
    size_t attribute_count;
} onnx_node;

typedef struct {
    int64_t opset;
    onnx_node *nodes; /* each after those that it reads */
    onnx_array *weights, input;
    size_t node_count, weight_count;
    const char *output; /* the first */
    char **texts;
    size_t text_count;
} onnx_graph;

/* Free the graph after a failure too. */
bool onnx_read(onnx_graph *graph, const char *path, cmb_error *error);
void onnx_free(onnx_graph *graph);

#endif

/* ONNX's operators, each as the steps that it adds to a program. */
#ifndef OPERATORS_H
#define OPERATORS_H

#include "program.h"

/* One node, while it is translated. */
typedef struct {
    program *program;
    const onnx_node *node;
    int64_t opset;
    const tensor *inputs;
    size_t output;            /* which of its outputs is asked for */
    arithmetic *function;     /* from the operator's entry */
    bool follows_convolution; /* and is all that reads it */
} operation;

typedef struct {
    const char *type;
    tensor (*translate)(const operation *op);
    arithmetic *function;
} operator_entry;

/* Each ends with a zeroed entry. */
extern const operator_entry number_operators[], shape_operators[], window_operators[], resize_operators[];

/* Refused if it is left out. */
tensor input(const operation *op, size_t index);
tensor picture_input(const operation *op);

/* A constant that newer operator sets pass as that input, and older ones as the attribute of that name;
 * dense. It has no data if it is not given, or is empty. */
enum { NO_INPUT = 1000 };
tensor setting(const operation *op, const char *name, size_t index);

/* An entry of a setting, or the default if the setting is not given. */
float real_at(const operation *op, tensor list, int64_t index, float otherwise);
int64_t whole_at(const operation *op, tensor list, int64_t index, int64_t otherwise);

float real_attribute(const operation *op, const char *name, float otherwise);
int64_t whole_attribute(const operation *op, const char *name, int64_t otherwise);

/* The place in "a|b|c" of a text attribute, whose default is the first. Another text is refused. */
int choice_attribute(const operation *op, const char *name, const char *choices);

/* Counts a negative one from the end. */
int axis_among(const operation *op, int64_t axis, int rank);

/* A bit for each axis in the list. */
unsigned axes_among(const operation *op, tensor list, int rank);

tensor array_as_tensor(program *self, const onnx_array *array);

/* With so many entries of that value around an axis; a negative count cuts. */
tensor padded(program *self, tensor a, int axis, int64_t before, int64_t after, float value);

#endif

#include "onnx.h"

#include "protobuf.h"

#include <camber/memory.h>
#include <camber/text.h>
#include <math.h>

/* The fields' numbers in onnx.proto. */
enum { MODEL_GRAPH = 7, MODEL_OPSET = 8, OPSET_DOMAIN = 1, OPSET_VERSION = 2 };
enum { GRAPH_NODE = 1, GRAPH_WEIGHTS = 5, GRAPH_INPUT = 11, GRAPH_OUTPUT = 12 };
enum { NODE_INPUT = 1, NODE_OUTPUT, NODE_NAME, NODE_TYPE, NODE_ATTRIBUTE };
enum { ATTRIBUTE_NAME = 1, ATTRIBUTE_FLOAT, ATTRIBUTE_INT, ATTRIBUTE_TEXT, ATTRIBUTE_TENSOR };
enum { ATTRIBUTE_FLOATS = 7, ATTRIBUTE_INTS };
enum { TENSOR_SIZE = 1, TENSOR_TYPE, TENSOR_FLOATS = 4, TENSOR_INT32S, TENSOR_INT64S = 7, TENSOR_NAME };
enum { TENSOR_RAW = 9, TENSOR_DOUBLES, TENSOR_EXTERNAL = 13 };
enum { VALUE_NAME = 1, VALUE_TYPE, TYPE_TENSOR = 1, TYPE_SHAPE = 2, SHAPE_AXIS = 1, AXIS_SIZE = 1 };
enum { FLOAT = 1, INT32 = 6, INT64 = 7, BOOLEAN = 9, DOUBLE = 11 };

typedef struct {
    onnx_graph *graph;
    const char *path;
    cmb_error *error;
} reader;

static const char *text_of(reader *self, wire_message bytes)
{
    char *text = CMB_NEW(char, (size_t)(bytes.end - bytes.at) + 1);
    for (size_t i = 0; bytes.at + i < bytes.end; i++)
        text[i] = (char)(bytes.at[i] < ' ' ? '?' : bytes.at[i]);
    return CMB_PUSH(self->graph->texts, self->graph->text_count, text);
}

/* The first field of that number, or an empty one. */
static wire_field field_of(wire_message message, uint64_t number)
{
    for (wire_field field; wire_next(&message, &field);)
        if (field.number == number)
            return field;
    return (wire_field){.content = {message.end, message.end, message.fault}};
}

static void add_varints(onnx_array *array, wire_message bytes)
{
    array->whole = true;
    for (uint64_t value; wire_varint(&bytes, &value);)
        CMB_PUSH(array->values, array->count, (float)(int64_t)value);
}

/* False for a type that it does not know. */
static bool add_packed(onnx_array *array, wire_message bytes, uint64_t type)
{
    size_t width = type == FLOAT || type == INT32 ? 4 : type == DOUBLE || type == INT64 ? 8 : type == BOOLEAN;
    if (!width)
        return false;
    CMB_RESERVE(array->values, array->count + (size_t)(bytes.end - bytes.at) / width);
    for (; (size_t)(bytes.end - bytes.at) >= width; bytes.at += width) {
        union {
            int64_t int64;
            int32_t int32;
            float single;
            double twice;
        } number = {0};
        memcpy(&number, bytes.at, width);
        array->values[array->count++] = type == FLOAT    ? number.single
                                        : type == DOUBLE ? (float)number.twice
                                        : type == INT64  ? (float)number.int64
                                                         : (float)number.int32;
    }
    return true;
}

static void add_axis(reader *self, onnx_array *array, uint64_t size)
{
    if (array->rank < MOST_AXES && size <= INT32_MAX)
        array->size[array->rank++] = (int64_t)size;
    else
        cmb_error_record(self->error, self->path, 0, "tensor '%s' has over %d axes, or one of an absurd size",
                         array->name, MOST_AXES);
}

static void read_tensor(reader *self, wire_message message, onnx_array *array)
{
    uint64_t type = field_of(message, TENSOR_TYPE).integer;
    array->name = text_of(self, field_of(message, TENSOR_NAME).content);
    bool known = true, external = false;
    for (wire_field field; wire_next(&message, &field);) {
        if (field.number == TENSOR_SIZE)
            for (uint64_t size; wire_varint(&field.content, &size);)
                add_axis(self, array, size);
        else if (field.number == TENSOR_INT32S || field.number == TENSOR_INT64S)
            add_varints(array, field.content);
        else if (field.number == TENSOR_RAW || field.number == TENSOR_FLOATS ||
                 field.number == TENSOR_DOUBLES)
            known &= add_packed(array, field.content, type);
        external |= field.number == TENSOR_EXTERNAL;
    }
    array->whole = type == INT32 || type == INT64 || type == BOOLEAN;
    double count = 1;
    for (int axis = 0; axis < array->rank; axis++)
        count *= (double)array->size[axis];
    const char *fault = external ? "lies in another file; export the network as one file"
                        : !known || !(array->whole || type == FLOAT || type == DOUBLE)
                            ? "has a type that is not supported; export the network in 32-bit floats"
                        : count != (double)array->count ? "has too few or too many numbers for its shape"
                                                        : NULL;
    for (size_t i = 0; i < array->count; i++)
        fault = isnan(array->values[i]) ? "holds a NaN" : fault;
    if (fault && !*message.fault)
        cmb_error_record(self->error, self->path, 0, "tensor '%s' %s", array->name, fault);
}

static onnx_attribute read_attribute(reader *self, wire_message message)
{
    onnx_attribute attribute = {.name = "", .text = ""};
    onnx_array *numbers = &attribute.numbers;
    bool is_list = false;
    wire_field tensor = field_of(message, ATTRIBUTE_TENSOR);
    if (tensor.number)
        read_tensor(self, tensor.content, numbers);
    for (wire_field field; wire_next(&message, &field);) {
        if (field.number == ATTRIBUTE_NAME)
            attribute.name = text_of(self, field.content);
        else if (field.number == ATTRIBUTE_TEXT)
            attribute.text = text_of(self, field.content);
        else if (!tensor.number && (field.number == ATTRIBUTE_FLOAT || field.number == ATTRIBUTE_FLOATS))
            add_packed(numbers, field.content, FLOAT);
        else if (!tensor.number && (field.number == ATTRIBUTE_INT || field.number == ATTRIBUTE_INTS))
            add_varints(numbers, field.content);
        is_list |= field.number == ATTRIBUTE_FLOATS || field.number == ATTRIBUTE_INTS;
    }
    if (!tensor.number && (is_list || numbers->count != 1))
        add_axis(self, numbers, numbers->count);
    return attribute;
}

static onnx_node read_node(reader *self, wire_message message)
{
    onnx_node node = {.name = text_of(self, field_of(message, NODE_NAME).content),
                      .type = text_of(self, field_of(message, NODE_TYPE).content)};
    for (wire_field field; wire_next(&message, &field);) {
        if (field.number == NODE_INPUT)
            CMB_PUSH(node.inputs.items, node.inputs.count, text_of(self, field.content));
        else if (field.number == NODE_OUTPUT)
            CMB_PUSH(node.outputs.items, node.outputs.count, text_of(self, field.content));
        else if (field.number == NODE_ATTRIBUTE)
            CMB_PUSH(node.attributes, node.attribute_count, read_attribute(self, field.content));
    }
    if (!*node.name && node.outputs.count)
        node.name = node.outputs.items[0];
    return node;
}

/* Older files list their weights among the inputs. */
static void read_input(reader *self, wire_message message)
{
    onnx_graph *graph = self->graph;
    const char *name = text_of(self, field_of(message, VALUE_NAME).content);
    for (size_t i = 0; i < graph->weight_count; i++)
        if (!strcmp(graph->weights[i].name, name))
            return;
    if (graph->input.name) {
        cmb_error_record(self->error, self->path, 0, "the network has a second input, '%s'; it must have one",
                         name);
        return;
    }
    graph->input.name = name;
    wire_message type = field_of(field_of(message, VALUE_TYPE).content, TYPE_TENSOR).content;
    wire_message shape = field_of(type, TYPE_SHAPE).content;
    for (wire_field axis; wire_next(&shape, &axis);) {
        uint64_t size = field_of(axis.content, AXIS_SIZE).integer;
        if (axis.number == SHAPE_AXIS)
            add_axis(self, &graph->input, (int64_t)size < 0 ? 0 : size);
    }
}

static void read_graph(reader *self, wire_message whole)
{
    onnx_graph *graph = self->graph;
    wire_field field;
    for (wire_message message = whole; wire_next(&message, &field);) {
        if (field.number == GRAPH_NODE) {
            CMB_PUSH(graph->nodes, graph->node_count, read_node(self, field.content));
        } else if (field.number == GRAPH_WEIGHTS) {
            CMB_PUSH(graph->weights, graph->weight_count, (onnx_array){0});
            read_tensor(self, field.content, &graph->weights[graph->weight_count - 1]);
        }
    }
    for (wire_message message = whole; wire_next(&message, &field);)
        if (field.number == GRAPH_INPUT)
            read_input(self, field.content);
    graph->output = text_of(self, field_of(field_of(whole, GRAPH_OUTPUT).content, VALUE_NAME).content);
}

bool onnx_read(onnx_graph *graph, const char *path, cmb_error *error)
{
    *graph = (onnx_graph){0};
    size_t size;
    uint8_t *bytes = (uint8_t *)cmb_read_file(path, &size, error);
    if (!bytes)
        return false;
    const uint8_t *fault = NULL;
    wire_message model = {bytes, bytes + size, &fault};
    read_graph(&(reader){graph, path, error}, field_of(model, MODEL_GRAPH).content);
    for (wire_field field; wire_next(&model, &field);) {
        if (field.number != MODEL_OPSET)
            continue;
        wire_message domain = field_of(field.content, OPSET_DOMAIN).content;
        if (domain.at == domain.end || (domain.end - domain.at == 7 && !memcmp(domain.at, "ai.onnx", 7)))
            graph->opset = (int64_t)field_of(field.content, OPSET_VERSION).integer;
    }
    if (fault)
        cmb_error_record(error, path, 0, "byte %td of %zu: the file is cut short, or is not ONNX",
                         fault - bytes, size);
    else if (!graph->input.name || !*graph->output || graph->opset <= 0)
        cmb_error_record(error, path, 0, "the file is cut short, or is not ONNX: it has no %s",
                         !graph->input.name ? "graph with an input"
                         : !*graph->output  ? "output"
                                            : "operator set");
    free(bytes);
    return !cmb_failed(error);
}

void onnx_free(onnx_graph *graph)
{
    for (size_t i = 0; i < graph->node_count; i++) {
        onnx_node *node = &graph->nodes[i];
        for (size_t j = 0; j < node->attribute_count; j++)
            free(node->attributes[j].numbers.values);
        free(node->attributes);
        free(node->inputs.items);
        free(node->outputs.items);
    }
    for (size_t i = 0; i < graph->weight_count; i++)
        free(graph->weights[i].values);
    for (size_t i = 0; i < graph->text_count; i++)
        free(graph->texts[i]);
    free(graph->nodes);
    free(graph->weights);
    free(graph->texts);
    *graph = (onnx_graph){0};
}

/* 1. Read the graph, and keep the nodes that the output depends on.
 * 2. For a size of input, translate them in order into a program.
 * 3. Run the program for each picture. */
#include "network.h"

#include "operators.h"

#include <camber/memory.h>
#include <math.h>

enum { MOST_NODES = 20000 }; /* names are found by search */

typedef struct {
    const char *name;
    tensor value;
} named_tensor;

struct network {
    char *path;
    bool by_library;
    onnx_graph graph;
    bool *needed; /* of each node */
    program program;
    named_tensor *known;
    size_t known_count;
    tensor *inputs; /* of the node that is being translated */
    network_picture input, output;
};

static const operator_entry *operator_of(const onnx_node *node)
{
    const operator_entry *tables[] = {window_operators, number_operators, shape_operators, resize_operators};
    for (size_t i = 0; i < sizeof tables / sizeof(void *); i++)
        for (const operator_entry *entry = tables[i]; entry->type; entry++)
            if (!strcmp(entry->type, node->type))
                return entry;
    return NULL;
}

static bool lists(onnx_names names, const char *name)
{
    for (size_t i = 0; i < names.count; i++)
        if (*name && !strcmp(names.items[i], name))
            return true;
    return false;
}

/* The node before `reader` that gives that tensor, or NULL. */
static const onnx_node *producer(const onnx_graph *graph, const onnx_node *reader, const char *name)
{
    while (reader > graph->nodes)
        if (lists((--reader)->outputs, name))
            return reader;
    return NULL;
}

static const onnx_node *last_node(const onnx_graph *graph)
{
    return graph->node_count ? producer(graph, graph->nodes + graph->node_count, graph->output) : NULL;
}

static bool find_needed(network *self, cmb_error *error)
{
    const onnx_graph *graph = &self->graph;
    const onnx_node *source = last_node(graph);
    if (!source || graph->node_count + graph->weight_count > MOST_NODES)
        return cmb_error_at(error, self->path, 0,
                            source ? "the network has too many nodes" : "no node gives the output");
    self->needed = CMB_NEW(bool, graph->node_count);
    self->needed[source - graph->nodes] = true;
    for (size_t i = graph->node_count; i-- > 0;)
        for (size_t j = 0; self->needed[i] && j < graph->nodes[i].inputs.count; j++)
            if ((source = producer(graph, &graph->nodes[i], graph->nodes[i].inputs.items[j])))
                self->needed[source - graph->nodes] = true;
    for (size_t i = 0; i < graph->node_count; i++)
        if (self->needed[i] && !operator_of(&graph->nodes[i]))
            return cmb_error_at(error, self->path, 0, "node '%s': the operator %s is not supported",
                                graph->nodes[i].name, graph->nodes[i].type);
    return true;
}

static bool read_input_size(network *self, cmb_error *error)
{
    const onnx_array *input = &self->graph.input;
    if (input->rank != PICTURE_RANK || !input->size[CHANNEL])
        return cmb_error_at(error, self->path, 0, "the input '%s' must be batch x channels x rows x columns",
                            input->name);
    self->input =
        (network_picture){(int)input->size[CHANNEL], (int)input->size[ROW], (int)input->size[COLUMN], NULL};
    return true;
}

network *network_open(const char *path, bool by_library, cmb_error *error)
{
    network *self = CMB_NEW(network, 1);
    self->by_library = by_library;
    self->path = cmb_copy_text(path);
    if (onnx_read(&self->graph, path, error) && find_needed(self, error) && read_input_size(self, error))
        return self;
    network_close(self);
    return NULL;
}

static bool is_one_of(const onnx_node *node, const char *types)
{
    char word[32];
    snprintf(word, sizeof word, " %s ", node->type);
    return strstr(types, word);
}

bool network_gives_probabilities(const network *self)
{
    const onnx_node *node = last_node(&self->graph);
    while (node && node->inputs.count &&
           is_one_of(node,
                     " Identity Cast Transpose Reshape Squeeze Unsqueeze Slice Gather Pad Resize Upsample "))
        node = producer(&self->graph, node, node->inputs.items[0]);
    return node && is_one_of(node, " Sigmoid HardSigmoid Softmax ");
}

static void remember(network *self, const char *name, tensor value)
{
    CMB_PUSH(self->known, self->known_count, (named_tensor){name, value});
}

static tensor recall(network *self, const char *name)
{
    for (size_t i = self->known_count; i-- > 0;)
        if (!strcmp(self->known[i].name, name))
            return self->known[i].value;
    refuse(&self->program, "nothing before it gives '%s'", name);
}

static bool alone_reads_convolution(const network *self, const onnx_node *node)
{
    const onnx_graph *graph = &self->graph;
    const onnx_node *source = node->inputs.count ? producer(graph, node, node->inputs.items[0]) : NULL;
    if (!source || !is_one_of(source, " Conv "))
        return false;
    for (size_t i = 0; i < graph->node_count; i++)
        if (&graph->nodes[i] != node && lists(graph->nodes[i].inputs, node->inputs.items[0]))
            return false;
    return true;
}

static void translate_node(network *self, const onnx_node *node)
{
    const operator_entry *entry = operator_of(node);
    self->program.node = node;
    CMB_RESERVE(self->inputs, node->inputs.count);
    for (size_t i = 0; i < node->inputs.count; i++)
        self->inputs[i] = *node->inputs.items[i] ? recall(self, node->inputs.items[i]) : (tensor){0};
    operation op = {&self->program,
                    node,
                    self->graph.opset,
                    self->inputs,
                    0,
                    entry->function,
                    alone_reads_convolution(self, node)};
    for (size_t count = is_one_of(node, " Split ") ? node->outputs.count : 1; op.output < count; op.output++)
        remember(self, node->outputs.items[op.output], entry->translate(&op));
    self->program.node = NULL;
}

static network_picture as_picture(tensor of)
{
    return (network_picture){(int)of.size[CHANNEL], (int)of.size[ROW], (int)of.size[COLUMN], of.data};
}

static void translate(network *self, int rows, int columns)
{
    const onnx_graph *graph = &self->graph;
    program *steps = &self->program;
    tensor in =
        allocate(steps, (tensor){.rank = PICTURE_RANK, .size = {1, self->input.channels, rows, columns}});
    remember(self, graph->input.name, in);
    for (size_t i = 0; i < graph->weight_count; i++)
        remember(self, graph->weights[i].name, array_as_tensor(steps, &graph->weights[i]));
    for (size_t i = 0; i < graph->node_count; i++)
        if (self->needed[i])
            translate_node(self, &graph->nodes[i]);

    tensor out = recall(self, graph->output);
    out = out.rank == PICTURE_RANK - 1 ? tensor_with_axis(out, 0) : out;
    if (out.rank != PICTURE_RANK || out.size[BATCH] != 1 || !tensor_count(out))
        refuse(steps, "the output '%s' is %s, not 1 x channels x rows x columns", graph->output,
               tensor_shape(out).text);
    self->output = as_picture(laid_out(steps, out, tensor_channels_last));
    self->input = as_picture(in);
}

bool network_plan(network *self, int rows, int columns, unsigned threads, cmb_error *error)
{
    if (self->input.values && rows == self->input.rows && columns == self->input.columns)
        return true;
    program_free(&self->program);
    self->input.values = NULL;
    self->known_count = 0;
    self->program.path = self->path;
    self->program.error = error;
    if (setjmp(self->program.refused))
        return false;
    translate(self, rows, columns);
    for (size_t i = 0; i < self->program.step_count; i++)
        if (self->program.steps[i].convolution)
            convolution_prepare(self->program.steps[i].convolution, threads, self->by_library);
    return true;
}

network_picture network_input(const network *self)
{
    return self->input;
}

network_picture network_output(const network *self)
{
    return self->output;
}

bool network_run(network *self, const cmb_host *host)
{
    program_run(&self->program, host);
    network_picture out = self->output;
    bool finite = true;
    for (size_t i = 0; i < (size_t)out.channels * out.rows * out.columns; i++)
        finite &= isfinite(out.values[i]) != 0;
    return finite;
}

void network_close(network *self)
{
    if (!self)
        return;
    program_free(&self->program);
    onnx_free(&self->graph);
    free(self->path);
    free(self->needed);
    free(self->known);
    free(self->inputs);
    free(self);
}

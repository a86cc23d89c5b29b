#include "maximum.h"

#include "clique.h"

#include <camber/memory.h>
#include <camber/text.h>

enum { MOST_VERTICES = 1 << 24 };
#define BLANKS " \t"

/* Returns what is wrong with it, or NULL. */
static const char *add_edge(sparse_graph *graph, int64_t a, int64_t b)
{
    if (a < 1 || b < 1 || (size_t)a > graph->vertex_count || (size_t)b > graph->vertex_count)
        return "the edge names a missing vertex";
    if (a != b)
        CMB_PUSH(graph->edges, graph->edge_count, (graph_edge){(uint32_t)a - 1, (uint32_t)b - 1});
    return NULL;
}

static bool next_integer(char **rest, int64_t *value)
{
    const char *word = cmb_next_word(rest, BLANKS);
    return word && cmb_parse_integer(word, value);
}

static const char *read_line(sparse_graph *graph, char *rest, int64_t *promised, int64_t *met)
{
    const char *tag = cmb_next_word(&rest, BLANKS);
    int64_t a, b;
    if (!tag || strchr("cndvx%#", *tag))
        return NULL;
    if (!strcmp(tag, "e")) {
        ++*met;
        return next_integer(&rest, &a) && next_integer(&rest, &b) ? add_edge(graph, a, b)
                                                                  : "an edge needs two whole numbers";
    }
    if (strcmp(tag, "p") != 0 || *promised >= 0)
        return "the line is no comment, no edge, and not the first `p` line";
    if (!cmb_next_word(&rest, BLANKS) || !next_integer(&rest, &a) || !next_integer(&rest, promised) ||
        a < 0 || a > MOST_VERTICES || *promised < 0)
        return "needs `p edge VERTICES EDGES`, with at most 16,777,216 vertices";
    graph->vertex_count = (size_t)a;
    return NULL;
}

static void read_dimacs(sparse_graph *graph, const char *path, cmb_error *error)
{
    cmb_text text;
    int64_t promised = -1, met = 0;
    cmb_text_open(&text, path, error);
    for (char *line; !cmb_failed(error) && (line = cmb_text_line(&text));) {
        const char *fault = read_line(graph, line, &promised, &met);
        if (fault)
            cmb_error_record(error, path, text.line, "%s", fault);
    }
    if (promised < 0)
        cmb_error_record(error, path, 0, "has no line `p edge VERTICES EDGES`");
    if (met < promised && 2 * met != promised) /* some files count each edge both ways */
        cmb_error_record(error, path, text.line, "ends after %lld of its %lld edges", (long long)met,
                         (long long)promised);
    cmb_text_close(&text);
}

static void take_list(sparse_graph *graph, const clique_problem *given, cmb_error *error)
{
    graph->vertex_count = given->vertices;
    if (given->edge_count % 2 || given->vertices > MOST_VERTICES)
        cmb_error_record(error, NULL, 0, "needs two vertices for each edge, and at most %d in all",
                         MOST_VERTICES);
    for (size_t i = 0; i < given->edge_count / 2; i++)
        if (add_edge(graph, given->edges[2 * i], given->edges[2 * i + 1]))
            cmb_error_record(error, NULL, 0, "edge %zu names a missing vertex", i + 1);
}

static void drop_repeated_edges(sparse_graph *graph)
{
    graph_link(graph);
    uint32_t *met_from = CMB_NEW(uint32_t, graph->vertex_count);
    graph->edge_count = 0;
    for (uint32_t vertex = 0; vertex < graph->vertex_count; vertex++) {
        for (uint32_t at = graph->starts[vertex]; at < graph->starts[vertex + 1]; at++) {
            uint32_t other = graph->neighbours[at];
            if (other > vertex && met_from[other] != vertex + 1)
                graph->edges[graph->edge_count++] = (graph_edge){vertex, other};
            met_from[other] = vertex + 1;
        }
    }
    free(met_from);
    graph_link(graph);
}

static void answer_with(clique_answer *answer, const clique_search *search)
{
    answer->exact = search->exact;
    answer->vertices = CMB_NEW(uint32_t, answer->count = search->count);
    for (size_t i = 0; i < search->count; i++) {
        size_t place = 0;
        for (size_t k = 0; k < search->count; k++)
            place += search->members[k] < search->members[i];
        answer->vertices[place] = search->members[i] + 1;
    }
}

cmb_status maximum_clique(const void *argument, void *result, const cmb_host *host)
{
    const clique_problem *given = argument;
    sparse_graph graph = {0};
    clique_search search = {0};
    cmb_error error = {0};
    if (given->path && *given->path)
        read_dimacs(&graph, given->path, &error);
    else
        take_list(&graph, given, &error);
    if (!cmb_failed(&error)) {
        drop_repeated_edges(&graph);
        find_maximum_clique(&search, &graph, 1, given->steps > 0 ? given->steps : INT64_MAX);
        answer_with(result, &search);
    }
    clique_search_free(&search);
    graph_free(&graph);
    return cmb_failed(&error) ? cmb_refuse(host, "%s", error.text) : CMB_OK;
}

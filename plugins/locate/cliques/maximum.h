/* The clique search as a function for scripts. */
#ifndef MAXIMUM_H
#define MAXIMUM_H

#include <camber/host.h>

typedef struct {
    const char *path;
    uint32_t vertices;
    uint32_t *edges;
    size_t edge_count;
    int64_t steps;
} clique_problem;

CMB_TYPE(clique_problem, "camber.clique_problem/1", "A graph, in a file or in a list.",
         CMB_FIELD(clique_problem, path, "", "a graph in DIMACS's text format"),
         CMB_FIELD(clique_problem, vertices, "", "or else how many there are"),
         CMB_ARRAY(clique_problem, edges, edge_count, "", "and two of them for each edge, from 1"),
         CMB_FIELD(clique_problem, steps, "", "at most; 0 for no limit"));

typedef struct {
    uint32_t *vertices;
    size_t count;
    bool exact;
} clique_answer;

CMB_TYPE(clique_answer, "camber.clique_answer/1", "The largest clique that was found.",
         CMB_ARRAY(clique_answer, vertices, count, "", "from 1, rising"),
         CMB_FIELD(clique_answer, exact, "", "none is larger; false if the steps ran out"));

cmb_status maximum_clique(const void *argument, void *result, const cmb_host *host);

#endif

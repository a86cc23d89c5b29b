/* What the graphs of the plane and of space share. */
#ifndef EDGES_H
#define EDGES_H

#include <camber/host.h>

enum { USUAL_ITERATIONS = 100 };
#define PRECISION 1e-6 /* m or rad */

static inline const char *edge_fault(uint32_t from, uint32_t to, size_t vertices, bool is_definite)
{
    if (from > vertices || to > vertices || !to)
        return "names a missing vertex";
    if (from == to)
        return "joins a vertex to itself";
    return is_definite ? NULL : "has an information matrix that is not positive definite";
}

static inline cmb_status refuse_edge(const char *fault, const char *place, size_t number,
                                     const cmb_host *host)
{
    return place && *place ? cmb_refuse(host, "%s: the edge %s", place, fault)
                           : cmb_refuse(host, "edge %zu %s", number, fault);
}

#endif

/* Disjoint sets of indices. Each index starts as its own parent; a set's root is its lowest index. */
#ifndef PICTURE_GROUPS_H
#define PICTURE_GROUPS_H

#include <stddef.h>

static inline size_t root_of(size_t *parents, size_t index)
{
    while (parents[index] != index)
        index = parents[index] = parents[parents[index]];
    return index;
}

static inline void unite(size_t *parents, size_t a, size_t b)
{
    a = root_of(parents, a);
    b = root_of(parents, b);
    parents[a > b ? a : b] = a > b ? b : a;
}

#endif

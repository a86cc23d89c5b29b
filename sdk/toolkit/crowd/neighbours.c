/* A hash table of cells as wide as the reach. Its chains hold the points' numbers, counted from 1. */
#include <camber/crowd.h>
#include <camber/grid.h>
#include <camber/memory.h>

enum { FEWEST_BUCKETS = 64 };

/* Nine cells that touch never share a bucket, so no point is found twice. */
static size_t bucket_of(const cmb_neighbours *index, int64_t x, int64_t y)
{
    uint64_t block = (uint64_t)(x >> 2) * 73856093 ^ (uint64_t)(y >> 2) * 19349663;
    return (block << 4 | (uint64_t)(x & 3) << 2 | (uint64_t)(y & 3)) & (index->buckets - 1);
}

static void chain(cmb_neighbours *index, size_t number)
{
    cmb_point point = index->points[number];
    size_t bucket = bucket_of(index, cmb_cell_of(point.x, index->reach), cmb_cell_of(point.y, index->reach));
    index->next[number] = index->first[bucket];
    index->first[bucket] = number + 1;
}

static void make_buckets(cmb_neighbours *index, size_t buckets)
{
    index->buckets = buckets;
    CMB_RESERVE_ZEROED(index->first, buckets);
    CMB_RESERVE(index->next, buckets);
    for (size_t i = 0; i < index->count; i++)
        chain(index, i);
}

void cmb_neighbours_clear(cmb_neighbours *index, double reach)
{
    index->reach = reach;
    index->count = 0;
    make_buckets(index, index->buckets ? index->buckets : FEWEST_BUCKETS);
}

void cmb_neighbours_free(cmb_neighbours *index)
{
    free(index->points);
    free(index->first);
    free(index->next);
}

void cmb_neighbours_add(cmb_neighbours *index, cmb_point point)
{
    if (2 * index->count >= index->buckets)
        make_buckets(index, 2 * index->buckets);
    CMB_PUSH(index->points, index->count, point);
    chain(index, index->count - 1);
}

static double squared_distance(const cmb_neighbours *index, size_t number, cmb_point place)
{
    cmb_point offset = cmb_sub(index->points[number], place);
    return cmb_dot(offset, offset);
}

size_t cmb_neighbours_find(const cmb_neighbours *index, cmb_point place, size_t *found, size_t most)
{
    if (!index->count)
        return 0;
    int64_t x = cmb_cell_of(place.x, index->reach), y = cmb_cell_of(place.y, index->reach);
    size_t count = 0;
    for (int cell = 0; cell < 9; cell++) {
        size_t link = index->first[bucket_of(index, x + cell % 3 - 1, y + cell / 3 - 1)];
        for (; link; link = index->next[link - 1]) {
            double squared = squared_distance(index, link - 1, place);
            if (squared > cmb_square(index->reach))
                continue;
            size_t at = count;
            for (; at > 0 && squared_distance(index, found[at - 1], place) > squared; at--)
                if (at < most)
                    found[at] = found[at - 1];
            if (at < most)
                found[at] = link - 1;
            count += count < most;
        }
    }
    return count;
}

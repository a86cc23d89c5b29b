#include "reach.h"

#include <camber/memory.h>

static const float SEED_REACH = 12; /* m ahead and behind, within which the first smooth ground is road */
static const float WAY_BACK =
    2; /* m towards the sensor: a curb that is missed far off opens no pavement near by */

static inline float least(float a, float b)
{
    return a < b ? a : b;
}

/* Borgefors's chamfer transform: each value becomes its distance from the nearest 0. */
static void spread_distances(float *values, int side)
{
    const float diagonal = SQUARE * (float)M_SQRT2;
    for (int way = 1; way >= -1; way -= 2)
        for (int i = 1; i < side; i++) {
            float *restrict row = values + (way > 0 ? i : side - 1 - i) * side;
            const float *restrict before = row - way * side;
            for (int at = 1; at < side - 1; at++)
                row[at] = least(least(row[at], before[at] + SQUARE),
                                least(before[at - 1], before[at + 1]) + diagonal);
            for (int k = 1, at = way > 0 ? 1 : side - 2; k < side; k++, at += way)
                row[at] = least(row[at], row[at - way] + SQUARE);
        }
}

/* Returns the queue's new length. The grid's rim is hidden, so no neighbour lies outside it. */
static int enter(reach *self, const surface *ground, visit next, int queued, double half_width)
{
    int at = next.at;
    int kind = ground->squares[at].kind;
    if (self->distances[at] == 0 || kind == HIDDEN || self->clearances[at] < half_width)
        return queued;
    int range = (int)(ground->ray_of[at] % (uint32_t)ground->side);
    if ((float)(next.farthest - range) * SQUARE > WAY_BACK)
        return queued;
    self->distances[at] = 0;
    self->queue[queued] = (visit){at, range > next.farthest ? range : next.farthest};
    return queued + 1;
}

/* The lidar is blind close by, so the road begins at the first ground ahead of the vehicle and behind it. */
static int sow(reach *self, const surface *ground, int own_row, double half_width)
{
    int queued = 0, middle = own_row * ground->side + ground->side / 2;
    int steps = (int)least(SEED_REACH / SQUARE, (float)ground->side / 2 - 1);
    for (int way = -1; way <= 1; way += 2)
        for (int i = 0, before = queued; i < steps && queued == before; i++) {
            if (ground->squares[middle + way * i].kind == CURB)
                break;
            queued = enter(self, ground, (visit){middle + way * i, 0}, queued, half_width);
        }
    return queued;
}

void find_reach(reach *self, const surface *ground, int own_row, double half_width)
{
    int side = ground->side;
    size_t count = (size_t)side * (size_t)side;
    CMB_RESERVE(self->distances, count);
    CMB_RESERVE(self->clearances, count);
    CMB_RESERVE(self->queue, count);
    for (size_t i = 0; i < count; i++) {
        self->clearances[i] = ground->squares[i].kind >= CURB ? 0 : INFINITY;
        self->distances[i] = INFINITY;
    }
    spread_distances(self->clearances, side);
    const int neighbours[] = {-1, 1, -side, side};
    int queued = own_row > 0 && own_row < side - 1 ? sow(self, ground, own_row, half_width) : 0;
    for (int next = 0; next < queued; next++)
        for (size_t i = 0; i < CMB_COUNT(neighbours); i++)
            queued =
                enter(self, ground, (visit){self->queue[next].at + neighbours[i], self->queue[next].farthest},
                      queued, half_width);
    spread_distances(self->distances, side);
}

void free_reach(reach *self)
{
    free(self->distances);
    free(self->clearances);
    free(self->queue);
}

#include "field.h"

#include <camber/memory.h>

enum { STRAIGHT = 5, DIAGONAL = 7, FAR = UINT8_MAX };
#define STRAY_SHARE 0.05 /* of a hit's likelihood, that a point has anywhere: people, doors, cars */
#define NEAR_SHARE 0.1   /* likewise, that it has near a wall; this guides particles that are far off */
#define NEAR_SIGMAS 5
#define HIT_SIGMAS 3

/* One pass of Borgefors's chamfer transform: forwards for a step of 1, backwards for -1. */
static void sweep(uint8_t *cells, int width, int height, int step)
{
    for (int y = 0; y < height; y++) {
        uint8_t *row = cells + (ptrdiff_t)(step > 0 ? y : height - 1 - y) * width;
        const uint8_t *done = y > 0 ? row - (ptrdiff_t)step * width : row;
        for (int k = 0, left = FAR; k < width; k++) {
            int x = step > 0 ? k : width - 1 - k;
            int straight = (done[x] < left ? done[x] : left) + STRAIGHT;
            int west = done[x - (x > 0)], east = done[x + (x + 1 < width)];
            int diagonal = (west < east ? west : east) + DIAGONAL;
            int least = straight < diagonal ? straight : diagonal;
            left = row[x] = (uint8_t)(least < row[x] ? least : row[x]);
        }
    }
}

void field_build(likelihood_field *self, const cmb_occupancy_map *map, double sigma)
{
    size_t width = map->cells.width, height = map->cells.height;
    self->origin = map->origin, self->resolution = map->resolution;
    self->width = (int)width, self->height = (int)height;
    CMB_RESERVE(self->distances, width * height);
    for (size_t y = 0; y < height; y++)
        for (size_t x = 0; x < width; x++)
            self->distances[y * width + x] =
                map->cells.pixels[(height - 1 - y) * width + x] == CMB_CELL_OCCUPIED ? 0 : FAR;
    sweep(self->distances, self->width, self->height, 1);
    sweep(self->distances, self->width, self->height, -1);
    for (int i = 0; i <= FAR; i++) {
        double sigmas = i < FAR ? i * map->resolution / STRAIGHT / fmax(sigma, map->resolution) : INFINITY;
        self->log_likelihoods[i] =
            (float)log(exp(-cmb_square(sigmas) / 2) +
                       NEAR_SHARE * exp(-cmb_square(sigmas / NEAR_SIGMAS) / 2) + STRAY_SHARE);
        self->hits[i] = sigmas <= HIT_SIGMAS;
    }
}

double field_mean(const likelihood_field *self, const float *table, cmb_pose pose, const cmb_point *points,
                  size_t count)
{
    cmb_frame frame = cmb_frame_of(cmb_pose_relative(self->origin, pose));
    frame = (cmb_frame){cmb_scale(frame.origin, 1 / self->resolution),
                        cmb_scale(frame.forward, 1 / self->resolution)};
    float sum = 0;
    for (size_t i = 0; i < count; i++) {
        cmb_point at = cmb_to_world(frame, points[i]);
        bool inside = at.x >= 0 && at.y >= 0 && at.x < self->width && at.y < self->height;
        sum += table[inside ? self->distances[(int)at.y * self->width + (int)at.x] : FAR];
    }
    return sum / (double)count;
}

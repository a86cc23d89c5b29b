#include "terrain.h"

#include <camber/memory.h>

static const float NEAREST = 1.5F; /* m from the sensor; what is nearer is the vehicle itself */
static const float HIGHEST = 30;   /* m above or below the vehicle */
static const float LEAST_DARK_SHARE = 0.01F;
static const float ROUGH_FROM = 0.2F; /* m above a cell's lowest point: more than a curb or a slope gives */
static const float ROUGH_UP_TO = 2;   /* m; what is higher hangs over the ground */

static void place_points(terrain *self, const cmb_point_cloud *cloud, const cmb_ego *ego)
{
    float m[CMB_COUNT(cloud->to_vehicle)];
    for (size_t i = 0; i < CMB_COUNT(m); i++)
        m[i] = (float)cloud->to_vehicle[i];
    size_t count = cmb_point_count(cloud), dark_count = 0;
    const float *delays = ego && cloud->delay_count == count ? cloud->delays : NULL;
    float speed = ego ? (float)ego->speed : 0, yaw_rate = ego ? (float)ego->yaw_rate : 0;
    float middle = (float)self->side / 2, reach = (middle - 1) * TERRAIN_CELL, brightest = 0, steepest = 0;
    terrain_point *next = CMB_RESERVE(self->points, count);
    for (size_t i = 0; i < count; i++) {
        const float *p = cloud->values + CMB_POINT_VALUES * i;
        float x = m[0] * p[0] + m[1] * p[1] + m[2] * p[2] + m[3],
              y = m[4] * p[0] + m[5] * p[1] + m[6] * p[2] + m[7];
        float z = m[8] * p[0] + m[9] * p[1] + m[10] * p[2] + m[11], delay = delays ? delays[i] : 0;
        terrain_point point = {x + delay * (speed - yaw_rate * y), y + delay * yaw_rate * x, z,
                               .reflectance = p[CMB_POINT_REFLECTANCE]};
        float ahead = point.x - m[3], left = point.y - m[7];
        if (!(fabsf(ahead) < reach && fabsf(left) < reach && fabsf(z) < HIGHEST) ||
            p[0] * p[0] + p[1] * p[1] + p[2] * p[2] < NEAREST * NEAREST)
            continue;
        point.cell = (uint32_t)((int)(left / TERRAIN_CELL + middle) * self->side +
                                (int)(ahead / TERRAIN_CELL + middle));
        float *lowest = &self->cells[point.cell].lowest;
        *lowest = z < *lowest ? z : *lowest;
        brightest = point.reflectance > brightest ? point.reflectance : brightest;
        float rise = z - m[11], level = ahead * ahead + left * left;
        if (rise > 0 && rise * rise > steepest * level)
            steepest = rise * rise / level;
        dark_count += point.reflectance < DARK_ECHO;
        *next++ = point;
    }
    self->count = (size_t)(next - self->points);
    self->sensor_height = m[11];
    self->steepest = sqrtf(steepest);
    self->has_reflectance = brightest > 0;
    self->has_dark_echoes =
        self->has_reflectance && (float)dark_count > LEAST_DARK_SHARE * (float)self->count;
}

void terrain_survey(terrain *self, const cmb_point_cloud *cloud, const cmb_ego *ego, double range)
{
    self->side = 2 * (int)(range / TERRAIN_CELL) + 3;
    self->sensor = cmb_xy(cloud->to_vehicle[3], cloud->to_vehicle[7]);
    size_t cell_count = (size_t)self->side * (size_t)self->side;
    CMB_RESERVE(self->cells, cell_count);
    for (size_t i = 0; i < cell_count; i++)
        self->cells[i] = (terrain_cell){.lowest = INFINITY};
    place_points(self, cloud, ego);
    for (const terrain_point *point = self->points; point < self->points + self->count; point++) {
        terrain_cell *cell = &self->cells[point->cell];
        float above = point->z - cell->lowest;
        cell->is_rough |= (above > ROUGH_FROM) & (above < ROUGH_UP_TO);
    }
    self->has_ground = find_ground(self);
    for (terrain_point *point = self->points; point < self->points + self->count; point++)
        point->height = point->z - self->cells[point->cell].level;
}

void terrain_free(terrain *self)
{
    free(self->points);
    free(self->cells);
    free(self->sums);
    free(self->weights);
}

#include "clusters.h"

#include <camber/memory.h>

enum { LINK_SQUARES = 3 };
static const float SQUARE = 0.2F;       /* m */
static const float BODY_FROM = 0.25F;   /* m; curbs and grass are lower */
static const float BODY_UP_TO = 1.9F;   /* m; crowns and eaves would join what stands under them */
static const float LINK = 0.3F;         /* m between the columns of one thing, at the sensor */
static const float LINK_GROWTH = 0.01F; /* m for each m of range, as the rays part */

static void gather_columns(clusters *self, const terrain *scene)
{
    int side = (int)((float)scene->side * TERRAIN_CELL / SQUARE) + 2 * LINK_SQUARES + 2;
    if (side != self->side)
        CMB_RESERVE_ZEROED(self->column_at, (size_t)side * (size_t)side);
    self->side = side;
    self->column_count = 0;
    CMB_RESERVE(self->columns, scene->count);
    float west = (float)scene->sensor.x - (float)side * SQUARE / 2;
    float south = (float)scene->sensor.y - (float)side * SQUARE / 2;
    for (const terrain_point *point = scene->points; point < scene->points + scene->count; point++) {
        if (point->height < BODY_FROM || point->height >= SLICES * SLICE)
            continue;
        uint32_t square =
            (uint32_t)((int)((point->y - south) / SQUARE) * side + (int)((point->x - west) / SQUARE));
        if (!self->column_at[square]) {
            self->columns[self->column_count++] = (column){.z = point->z - point->height, .square = square};
            self->column_at[square] = (uint32_t)self->column_count;
        }
        column *own = &self->columns[self->column_at[square] - 1];
        own->slices |= 1U << (int)(point->height / SLICE);
        if (point->height < BODY_UP_TO) {
            own->x += point->x;
            own->y += point->y;
            own->reflectance += point->reflectance;
            own->count++;
            own->dark_count += point->reflectance < DARK_ECHO;
        }
    }
    for (column *own = self->columns; own < self->columns + self->column_count; own++) {
        float share = own->count ? 1 / (float)own->count : 0;
        own->x *= share;
        own->y *= share;
        own->reflectance *= share;
        own->is_taken = !own->count;
    }
}

/* Appends the free neighbours of a column at `end`, and returns the new end. */
static column *take_neighbours(clusters *self, const column *from, cmb_point sensor, column *end)
{
    float link = LINK + LINK_GROWTH * (float)cmb_distance(sensor, cmb_xy(from->x, from->y));
    for (int row = -LINK_SQUARES; row <= LINK_SQUARES; row++) {
        const uint32_t *numbers = self->column_at + from->square + row * self->side;
        for (int i = -LINK_SQUARES; i <= LINK_SQUARES; i++) {
            column *other = numbers[i] ? &self->columns[numbers[i] - 1] : NULL;
            if (!other || other->is_taken)
                continue;
            float dx = other->x - from->x, dy = other->y - from->y;
            if (dx * dx + dy * dy < link * link) {
                other->is_taken = true;
                *end++ = *other;
            }
        }
    }
    return end;
}

void find_clusters(clusters *self, const terrain *scene)
{
    gather_columns(self, scene);
    self->count = 0;
    column *end = CMB_RESERVE(self->grouped, self->column_count);
    for (column *seed = self->columns; seed < self->columns + self->column_count; seed++) {
        if (seed->is_taken)
            continue;
        seed->is_taken = true;
        column *first = end;
        *end++ = *seed;
        for (const column *next = first; next < end; next++)
            end = take_neighbours(self, next, scene->sensor, end);
        CMB_PUSH(self->items, self->count, (cluster){first, (size_t)(end - first)});
    }
    for (size_t i = 0; i < self->column_count; i++)
        self->column_at[self->columns[i].square] = 0;
}

void free_clusters(clusters *self)
{
    free(self->items);
    free(self->columns);
    free(self->grouped);
    free(self->column_at);
}

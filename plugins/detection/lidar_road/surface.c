#include "surface.h"

#include <camber/memory.h>

static const float WIDENING =
    13; /* m of range for each further square around: a far ring climbs a curb slowly */
enum { RIM = 3 /* squares */, BEARINGS = 360, SLOPE_SPAN = 4 /* terrain cells to each side */ };
static const float OBSTACLE_FROM = 0.25F, OBSTACLE_UP_TO = 2; /* m; a car passes under what is higher */
static const double OBJECT_MARGIN = 0.4;                      /* m around a moving box */

static const float UNEVENNESS = 0.012F; /* by which a road's slope may change from ring to ring */
static const float SLOPE_MEMORY = 4;    /* m */

static float mean_of(const square *own)
{
    return own->sum / (float)own->count;
}

static void lay_out(surface *self, int side)
{
    size_t count = (size_t)side * (size_t)side;
    CMB_RESERVE_ZEROED(self->squares, count);
    CMB_RESERVE_ZEROED(self->rays, (size_t)BEARINGS * (size_t)side);
    if (side == self->side)
        return;
    self->side = side;
    CMB_RESERVE(self->ray_of, count);
    for (int row = 0; row < side; row++)
        for (int column = 0; column < side; column++) {
            cmb_point at = cmb_xy(column + 0.5 - side / 2.0, row + 0.5 - side / 2.0);
            int bearing = (int)((atan2(at.y, at.x) / (2 * CMB_PI) + 1) * BEARINGS) % BEARINGS;
            self->ray_of[row * side + column] = (uint32_t)(bearing * side + (int)cmb_norm(at));
        }
}

static square *square_at(const surface *self, const terrain *scene, float x, float y)
{
    float middle = (float)self->side / 2;
    int column = (int)((x - (float)scene->sensor.x) / SQUARE + middle);
    int row = (int)((y - (float)scene->sensor.y) / SQUARE + middle);
    bool is_within = column > 0 && column < self->side - 1 && row > 0 && row < self->side - 1;
    return is_within ? &self->squares[row * self->side + column] : NULL;
}

static void drop_points(surface *self, const terrain *scene)
{
    for (const terrain_point *point = scene->points; point < scene->points + scene->count; point++) {
        square *under = square_at(self, scene, point->x, point->y);
        if (!under || point->height > OBSTACLE_UP_TO || point->height < -OBSTACLE_FROM)
            continue;
        if (point->height > OBSTACLE_FROM) {
            under->kind = OBSTACLE;
        } else {
            under->sum += point->z;
            under->count++;
        }
    }
}

static void lift_movers(surface *self, const terrain *scene, const cmb_objects *objects, cmb_pose vehicle)
{
    for (size_t i = 0; objects && i < objects->count; i++) {
        const cmb_object *it = &objects->items[i];
        cmb_frame box = cmb_frame_of(cmb_pose_relative(vehicle, it->pose));
        double step = SQUARE / 2, size = fmax(it->length, it->width) + cmb_norm(box.origin);
        if (it->speed == 0 || !(size < 2 * SQUARE * self->side))
            continue;
        int ahead = (int)((it->length / 2 + OBJECT_MARGIN) / step),
            left = (int)((it->width / 2 + OBJECT_MARGIN) / step);
        for (int x = -ahead; x <= ahead; x++)
            for (int y = -left; y <= left; y++) {
                cmb_point at = cmb_to_world(box, cmb_xy(x * step, y * step));
                square *under = square_at(self, scene, (float)at.x, (float)at.y);
                if (under)
                    *under = (square){.kind = TRAFFIC};
            }
    }
}

/* The ground's rise for each square, along the columns or the rows. */
static float slope_at(const terrain *scene, int column, int row, bool along_rows)
{
    int place = along_rows ? row : column, stride = along_rows ? scene->side : 1;
    int back = place < SLOPE_SPAN ? place : SLOPE_SPAN;
    int ahead = scene->side - 1 - place < SLOPE_SPAN ? scene->side - 1 - place : SLOPE_SPAN;
    const terrain_cell *cell = &scene->cells[row * scene->side + column];
    return (cell[ahead * stride].level - cell[-back * stride].level) / (float)(ahead + back) * SQUARE /
           TERRAIN_CELL;
}

/* How much the heights around a square differ, beyond the ground's slope. */
static float step_at(const surface *self, const terrain *scene, int column, int row)
{
    int ratio = (int)(TERRAIN_CELL / SQUARE);
    float east = slope_at(scene, column / ratio, row / ratio, false);
    float north = slope_at(scene, column / ratio, row / ratio, true), lowest = INFINITY, highest = -INFINITY;
    int radius = 1 + (int)((float)(self->ray_of[row * self->side + column] % (uint32_t)self->side) * SQUARE /
                           WIDENING);
    radius = radius < RIM ? radius : RIM;
    for (int dy = -radius; dy <= radius; dy++)
        for (int dx = -radius; dx <= radius; dx++) {
            const square *near = &self->squares[(row + dy) * self->side + column + dx];
            if (!near->count || near->kind == OBSTACLE)
                continue;
            float height = mean_of(near) - east * (float)dx - north * (float)dy;
            lowest = height < lowest ? height : lowest;
            highest = height > highest ? height : highest;
        }
    return highest - lowest;
}

static void find_curbs(surface *self, const terrain *scene, double curb)
{
    for (int row = RIM; row < self->side - RIM; row++)
        for (int column = RIM; column < self->side - RIM; column++) {
            square *own = &self->squares[row * self->side + column];
            if (own->count && own->kind != OBSTACLE)
                own->kind = step_at(self, scene, column, row) > curb ? CURB : SMOOTH;
        }
}

/* Along a bearing, the gap from smooth ground to the next thing seen is smooth too, as the rays passed over
 * it. But if the ground beyond it does not continue the slope so far, a curb lies in it. */
static void bridge_ray(square *ray, int length, float curb)
{
    float slope = 0; /* m for each square */
    for (int range = 1, last = 0; range < length; range++) {
        if (ray[range].kind == HIDDEN)
            continue;
        float gap = (float)(range - last);
        bool is_step = false;
        if (ray[last].kind == SMOOTH && ray[range].kind == SMOOTH) {
            float surprise = mean_of(&ray[range]) - mean_of(&ray[last]) - slope * gap;
            is_step = fabsf(surprise) > curb + UNEVENNESS * SQUARE * gap;
            slope += is_step ? 0 : surprise / (gap + SLOPE_MEMORY / SQUARE);
        }
        for (int at = last + 1; at < range && ray[last].kind < CURB; at++)
            ray[at].kind = is_step && at == range - 1 ? CURB : ray[last].kind;
        last = range;
    }
}

static void bridge_rings(surface *self, float curb)
{
    for (int i = 0; i < self->side * self->side; i++) {
        const square *own = &self->squares[i];
        uint8_t kind = own->kind;
        square *bin = &self->rays[self->ray_of[i]];
        if (kind != HIDDEN)
            *bin = (square){bin->sum + own->sum, bin->count + own->count,
                            .kind = kind > bin->kind ? kind : bin->kind};
    }
    for (int bearing = 0; bearing < BEARINGS; bearing++)
        bridge_ray(&self->rays[bearing * self->side], self->side, curb);
    for (int row = 1; row < self->side - 1; row++)
        for (int i = row * self->side + 1; i < (row + 1) * self->side - 1; i++) {
            const square *bin = &self->rays[self->ray_of[i]];
            if (self->squares[i].kind == HIDDEN && bin->kind != OBSTACLE)
                self->squares[i].kind = bin->kind;
        }
}

void survey_surface(surface *self, const terrain *scene, double curb, const cmb_objects *objects,
                    cmb_pose vehicle)
{
    lay_out(self, scene->side * (int)(TERRAIN_CELL / SQUARE));
    drop_points(self, scene);
    lift_movers(self, scene, objects, vehicle);
    find_curbs(self, scene, curb);
    bridge_rings(self, (float)curb);
}

void free_surface(surface *self)
{
    free(self->squares);
    free(self->rays);
    free(self->ray_of);
}

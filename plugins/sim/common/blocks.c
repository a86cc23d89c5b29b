#include "blocks.h"

#include <camber/memory.h>

static const material BODIES[] = {
    [CMB_CAR] = {0.2, 1.5, 0.15F},     [CMB_TRUCK] = {0.4, 3.4, 0.3F},   [CMB_BUS] = {0.3, 3.1, 0.2F},
    [CMB_MOTORCYCLE] = {0, 1.5, 0.2F}, [CMB_BICYCLE] = {0, 1.75, 0.25F}, [CMB_PEDESTRIAN] = {0, 1.75, 0.25F},
    [CMB_OTHER] = {0, 1, 0.3F}};
static const material FIXTURES[] = {[CMB_OBSTACLE] = {0, 1.5, 0.3F}, [CMB_BUILDING] = {0, 8, 0.4F}};
static const float ASPHALT = 0.2F, PAVING = 0.3F; /* reflectances */
static const double CURB_STEP = 0.5;              /* m; a narrower island may be missed */
enum { CURB_HALVINGS = 6 };

static void add_block(blocks *self, cmb_polygon outline, cmb_point velocity, material made_of)
{
    size_t block = self->wall_count;
    for (size_t i = 0, before = outline.count - 1; i < outline.count; before = i++)
        CMB_PUSH(self->walls, self->wall_count,
                 (wall){outline.points[before], outline.points[i], velocity, block, made_of});
}

void blocks_gather(blocks *self, const cmb_true_world *world, cmb_point centre, double range)
{
    self->wall_count = 0;
    for (size_t i = 0; i < world->obstacles.count; i++) {
        const cmb_obstacle *it = &world->obstacles.items[i];
        if (cmb_outline_distance(it->outline, centre) < range)
            add_block(self, it->outline, cmb_xy(0, 0), FIXTURES[it->kind == CMB_BUILDING]);
    }
    for (size_t i = 0; i < world->objects.count; i++) {
        const cmb_object *it = &world->objects.items[i];
        cmb_point corners[4];
        cmb_box_corners(it->pose, it->length / 2, it->length / 2, it->width, corners);
        if (cmb_distance(cmb_place(it->pose), centre) < range + it->length)
            add_block(self, (cmb_polygon){corners, 4}, cmb_scale(cmb_direction(it->pose.yaw), it->speed),
                      BODIES[(size_t)it->category < CMB_COUNT(BODIES) ? it->category : CMB_OTHER]);
    }
    CMB_RESERVE(self->crossings, self->wall_count);
}

static bool is_road(blocks *self, cmb_point origin, cmb_point direction, double distance)
{
    return cmb_pavement_holds(self->pavement, cmb_add(origin, cmb_scale(direction, distance)));
}

static void cut_curbs(blocks *self, cmb_point origin, cmb_point direction, double range)
{
    bool was_road = true;
    for (int step = 0; step * CURB_STEP < range; step++) {
        double far = step * CURB_STEP, near = fmax(far - CURB_STEP, 0);
        if (is_road(self, origin, direction, far) == was_road)
            continue;
        for (int i = 0; i < CURB_HALVINGS; i++)
            *(is_road(self, origin, direction, (near + far) / 2) == was_road ? &near : &far) =
                (near + far) / 2;
        if (was_road)
            CMB_PUSH(self->passages, self->passage_count, (passage){far, INFINITY, {0, self->curb, PAVING}});
        else
            self->passages[self->passage_count - 1].far = far;
        was_road = !was_road;
    }
}

void blocks_cut(blocks *self, cmb_point origin, cmb_point direction, double range, double seconds)
{
    self->passage_count = 0;
    if (self->pavement && self->curb > 0)
        cut_curbs(self, origin, direction, range);
    double *crossings = self->crossings;
    for (size_t i = 0, count = 0; i < self->wall_count; i++) {
        const wall *it = &self->walls[i];
        cmb_point shift = cmb_sub(cmb_scale(it->velocity, seconds), origin);
        cmb_point a = cmb_add(it->a, shift), b = cmb_add(it->b, shift);
        if ((cmb_cross(direction, a) > 0) != (cmb_cross(direction, b) > 0)) {
            double distance = cmb_cross(a, b) / cmb_cross(direction, cmb_sub(b, a));
            size_t at = count++;
            for (; at && crossings[at - 1] > distance; at--)
                crossings[at] = crossings[at - 1];
            crossings[at] = distance;
        }
        if (i + 1 < self->wall_count && it[1].block == it->block)
            continue;
        for (; count >= 2; count -= 2)
            if (crossings[count - 1] > 0)
                CMB_PUSH(self->passages, self->passage_count,
                         (passage){fmax(crossings[count - 2], 0), crossings[count - 1], it->made_of});
    }
}

double blocks_hit(const blocks *self, double height, double slope, float *reflectance)
{
    double nearest = slope < 0 ? -height / slope : INFINITY;
    *reflectance = ASPHALT;
    for (size_t i = 0; i < self->passage_count; i++) {
        const passage *it = &self->passages[i];
        double to_top = (it->made_of.top - height) / slope, to_bottom = (it->made_of.bottom - height) / slope;
        double enters = slope < 0 ? to_top : to_bottom, leaves = slope < 0 ? to_bottom : to_top;
        enters = enters > it->near ? enters : it->near;
        if (enters < nearest && enters <= leaves && enters <= it->far) {
            nearest = enters;
            *reflectance = it->made_of.reflectance;
        }
    }
    return nearest;
}

void blocks_free(blocks *self)
{
    cmb_pavement_free(self->pavement);
    free(self->walls);
    free(self->passages);
    free(self->crossings);
}

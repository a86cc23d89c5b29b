#include "scene.h"
#include <camber/reflect.h>
#include <camber/text.h>

#define PIECE_POINTS 12

cmb_polygon polygon_of(const cmb_point *points, size_t count)
{
    return (cmb_polygon){memcpy(CMB_NEW(cmb_point, count), points, count * sizeof *points), count};
}

cmb_polygon polygon_around(cmb_point centre, double radius)
{
    cmb_point corners[24];
    size_t count = CMB_COUNT(corners);
    for (size_t i = 0; i < count; i++)
        corners[i] = cmb_add(centre, cmb_scale(cmb_direction(2 * CMB_PI * i / count), radius));
    return polygon_of(corners, count);
}

void object_corners(const cmb_object *object, cmb_point corners[4])
{
    cmb_box_corners(object->pose, object->length / 2, object->length / 2, object->width, corners);
}

void scene_pave(scene *self, const cmb_point *left, const cmb_point *right, size_t count)
{
    for (size_t first = 0; first + 1 < count; first += PIECE_POINTS - 1) {
        size_t taken = count - first < PIECE_POINTS ? count - first : PIECE_POINTS;
        cmb_point outline[2 * PIECE_POINTS];
        for (size_t i = 0; i < taken; i++) {
            outline[i] = right[first + i];
            outline[2 * taken - 1 - i] = left[first + i];
        }
        CMB_PUSH(self->map.areas, self->map.area_count, polygon_of(outline, 2 * taken));
    }
}

/* A parking case is all numbers; a circuit names its columns. */
static bool has_header(const char *path, cmb_error *error)
{
    cmb_text text;
    bool named = false;
    if (cmb_text_open(&text, path, error))
        for (char *line; !named && (line = cmb_text_line(&text));)
            named = strpbrk(line, "xX") && strpbrk(line, "yY");
    cmb_text_close(&text);
    return named;
}

bool scene_load(scene *self, const cmb_value *source, const cmb_vehicle *vehicle, cmb_error *error)
{
    *self = (scene){.friction = 1, .visibility = 1, .map.lanes.ego_lane = -1};
    if (source->kind != CMB_VALUE_TEXT)
        return scene_from_table(self, source, vehicle, error);
    if (cmb_has_suffix(source->text, ".xml"))
        return scene_from_commonroad(self, source->text, vehicle, error);
    if (has_header(source->text, error))
        return scene_from_circuit(self, source->text, vehicle, error);
    return !cmb_failed(error) && scene_from_tpcap(self, source->text, error);
}

void scene_free(scene *self)
{
    cmb_message_free(&cmb_map_type, &self->map);
    cmb_message_free(&cmb_obstacles_type, &self->obstacles);
    cmb_message_free(&cmb_goal_type, &self->goal);
    cmb_network_free(&self->network);
    for (size_t i = 0; i < self->light_count; i++)
        free(self->lights[i].phases);
    for (size_t i = 0; i < self->actor_count; i++) {
        free(self->actors[i].samples);
        free(self->actors[i].costs);
        cmb_curve_free(&self->actors[i].path);
    }
    for (size_t i = 0; i < self->warning_count; i++)
        free(self->warnings[i]);
    cmb_message_free(&cmb_benchmark_type, &self->benchmark);
    free(self->warnings);
    free(self->lights);
    free(self->actors);
    free(self->route.points);
    *self = (scene){0};
}

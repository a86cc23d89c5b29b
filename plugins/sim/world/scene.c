#include "scene.h"
#include <camber/reflect.h>

void object_corners(const cmb_object *object, cmb_point corners[4])
{
    cmb_box_corners(object->pose, object->length / 2, object->length / 2, object->width, corners);
}

scene scene_empty(void)
{
    return (scene){.friction = 1, .visibility = 1, .map.lanes.ego_lane = -1};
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
        cmb_message_free(&cmb_recorded_actor_type, &self->actors[i].recording);
        free(self->actors[i].costs);
        cmb_curve_free(&self->actors[i].path);
    }
    cmb_message_free(&cmb_benchmark_type, &self->benchmark);
    free(self->room);
    free(self->lights);
    free(self->actors);
    free(self->route.points);
    *self = (scene){0};
}

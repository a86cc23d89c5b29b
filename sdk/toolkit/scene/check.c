#include "private.h"
#include <camber/reflect.h>

static bool are_lanes(const cmb_scene *scene, const int32_t *lanes, size_t count, int32_t least)
{
    for (size_t i = 0; i < count; i++)
        if (lanes[i] < least || lanes[i] >= (int64_t)scene->map.lanes.count)
            return false;
    return true;
}

const char *cmb_scene_flaw_(const cmb_scene *scene)
{
    const cmb_lanes *lanes = &scene->map.lanes;
    for (const cmb_lane *lane = lanes->items; lane < lanes->items + lanes->count; lane++) {
        if (lane->count < 2)
            return "a lane has fewer than two points";
        if (!are_lanes(scene, lane->successors, lane->successor_count, 0) ||
            !are_lanes(scene, (int32_t[]){lane->left, lane->right, lane->oncoming}, 3, -1))
            return "a lane's successor or neighbour is no lane";
    }
    for (size_t i = 0; i < scene->light_count; i++)
        if (!are_lanes(scene, &scene->lights[i].signal.lane, 1, -1))
            return "a light rules a lane that is missing";
    for (size_t i = 0; i < scene->actor_count; i++)
        if (!scene->actors[i].sample_count)
            return "an actor has no sample";
    if (!are_lanes(scene, scene->task.goal_lanes, scene->task.goal_lane_count, 0))
        return "a goal's lane is missing";
    if (scene->lane_source_count && scene->lane_source_count != lanes->count)
        return "lane_sources has not one entry a lane";
    if (cmb_message_nonfinite(&cmb_map_type, &scene->map) ||
        cmb_message_nonfinite(&cmb_ego_type, &scene->task.start) ||
        cmb_message_nonfinite(&cmb_path_type, &scene->task.route))
        return "the map, the start or the route holds a NaN or an infinity";
    return NULL;
}

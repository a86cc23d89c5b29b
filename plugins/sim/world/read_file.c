/* A scene from a file, which a plugin of the family `format` reads. */
#include "scene.h"
#include <camber/format.h>
#include <camber/reflect.h>
#include <camber/text.h>

/* Hands a part over to the simulator's scene, which frees it from then on. */
#define MOVE(target, source) ((target) = (source), memset(&(source), 0, sizeof(source)))

static void take_actors(scene *self, cmb_scene *file)
{
    for (cmb_recorded_actor *given = file->actors; given < file->actors + file->actor_count; given++) {
        scene_actor actor = {.kind = RECORDED, .object = given->object};
        MOVE(actor.recording, *given);
        CMB_PUSH(self->actors, self->actor_count, actor);
    }
}

static void find_route(scene *self, const cmb_scene_task *task, const cmb_vehicle *vehicle)
{
    double *ends = task->goal_lane_count ? CMB_NEW(double, self->network.count) : NULL;
    for (size_t i = 0; ends && i < self->network.count; i++)
        ends[i] = INFINITY;
    for (size_t i = 0; ends && i < task->goal_lane_count; i++)
        ends[task->goal_lanes[i]] = 0;
    scene_plan_route(self, task->cruise > 0 ? task->cruise : vehicle->max_speed, ends);
    free(ends);
}

static void take_task(scene *self, cmb_scene_task *task, const cmb_vehicle *vehicle)
{
    self->has_ego = task->has_ego;
    self->has_goal = task->has_goal;
    self->start = task->start;
    self->place_tolerance = task->place_tolerance;
    self->yaw_tolerance = task->yaw_tolerance;
    self->end_time = task->end_time;
    self->route.closed = task->route.closed;
    MOVE(self->route.points, task->route.points);
    MOVE(self->route.count, task->route.count);
    MOVE(self->goal, task->goal);
    if (self->has_ego && !self->route.count && self->network.count)
        find_route(self, task, vehicle);
}

static void take_roads(scene *self, cmb_scene *file)
{
    MOVE(self->map, file->map);
    MOVE(self->obstacles, file->obstacles);
    MOVE(self->lights, file->lights);
    MOVE(self->light_count, file->light_count);
    cmb_network_build(&self->network, &self->map.lanes);
    self->from_map = true;
}

cmb_status read_map(scene *self, const cmb_scene_request *request, const cmb_host *host)
{
    cmb_scene file;
    cmb_status status = cmb_scene_read(host, request, &file);
    if (status == CMB_OK)
        take_roads(self, &file);
    cmb_message_free(&cmb_scene_type, &file);
    return status;
}

/* A bare map is driven as a Lua scene would be whose ego starts anywhere and has a goal anywhere. */
static cmb_status seed_task(scene *self, const cmb_scene_request *request, const cmb_host *host)
{
    const cmb_value places[] = {{.kind = CMB_VALUE_TEXT, .key = "goal", .text = "anywhere"},
                                {.kind = CMB_VALUE_TEXT, .key = "start", .text = "anywhere"}};
    const cmb_value ego = {.kind = CMB_VALUE_TABLE,
                           .file = request->path,
                           .key = "ego",
                           .members = places,
                           .member_count = CMB_COUNT(places)};
    cmb_error error = {0};
    self->end_time = NAN;
    scene_time_lights(self, GREEN);
    read_ego(self, &ego, &request->vehicle, host->seed, &error);
    return cmb_failed(&error) ? cmb_refuse(host, "%s", error.text) : CMB_OK;
}

/* A folder stands for its tasks.csv. */
static cmb_status read_file_or_tasks(cmb_scene_request request, cmb_scene *file, const cmb_host *host)
{
    char *tasks = cmb_is_folder(request.path) ? cmb_find_in_folder(request.path, "tasks.csv") : NULL;
    request.path = tasks ? tasks : request.path;
    cmb_status status = cmb_scene_read(host, &request, file);
    free(tasks);
    return status;
}

cmb_status scene_from_file(scene *self, const cmb_scene_request *request, const cmb_host *host)
{
    cmb_scene file;
    cmb_status status = read_file_or_tasks(*request, &file, host);
    if (status == CMB_OK) {
        self->friction = file.friction > 0 ? file.friction : self->friction;
        take_roads(self, &file);
        take_actors(self, &file);
        take_task(self, &file.task, &request->vehicle);
        MOVE(self->benchmark, file.benchmark);
    }
    cmb_message_free(&cmb_scene_type, &file);
    bool is_bare_map = status == CMB_OK && !self->has_ego && !self->actor_count && self->benchmark.step == 0;
    return is_bare_map ? seed_task(self, request, host) : status;
}

/* Plays a site's earlier tracks, and then each task as one tick with an ego at its start and a goal at its
 * end. So any planner can be asked for the way between two places. */
#include "../common/category.h"
#include "../common/frames.h"

#include <camber/csv.h>
#include <camber/geometry.h>
#include <camber/memory.h>
#include <camber/msg/flows.h>
#include <camber/msg/motion.h>
#include <camber/plugin.h>
#include <camber/reflect.h>

#define TASK_INTERVAL 1.0 /* s */
#define LARGEST_TASK 1e15
#define GOAL_X "goal_x|goal x"
#define GOAL_Y "goal_y|goal y"

typedef struct {
    cmb_journey journey;
    cmb_point start, goal;
} task;

typedef struct {
    const char *path;
    bool tracks;
    cmb_objects *objects;
    cmb_journey *journey;
    cmb_ego *ego;
    cmb_goal *goal;

    track_frames earlier;
    task *tasks;
    size_t task_count;
} player;

static cmb_point point_in(cmb_csv *csv, const char *x, const char *y)
{
    double east = cmb_csv_number(csv, cmb_csv_column(csv, x), CMB_MAX_COORDINATE);
    return cmb_xy(east, cmb_csv_number(csv, cmb_csv_column(csv, y), CMB_MAX_COORDINATE));
}

static int32_t category_in(const char *class)
{
    return !*class ? CMB_PEDESTRIAN : category_named(class) < 0 ? CMB_OTHER : category_named(class);
}

static bool read_tasks(player *self, const char *path, cmb_error *error)
{
    cmb_csv csv;
    for (bool open = cmb_csv_open(&csv, path, "task,x,y," GOAL_X "," GOAL_Y, error);
         open && cmb_csv_next(&csv);) {
        const char *name = cmb_csv_text(&csv, cmb_csv_column(&csv, "task"));
        const char *class = cmb_csv_text(&csv, cmb_csv_column(&csv, "class"));
        task next = {{0, category_in(class)}, point_in(&csv, "x", "y"), point_in(&csv, GOAL_X, GOAL_Y)};
        double number = cmb_csv_number(&csv, cmb_csv_column(&csv, "task"), LARGEST_TASK);
        next.journey.id = (int64_t)number;
        if (number != floor(number))
            cmb_error_record(error, path, csv.line, "the task '%s' is not a whole number", name);
        for (size_t i = 0; i < self->task_count; i++)
            if (self->tasks[i].journey.id == next.journey.id)
                cmb_error_record(error, path, csv.line, "the task %s occurs twice", name);
        CMB_PUSH(self->tasks, self->task_count, next);
    }
    cmb_csv_close(&csv);
    return !cmb_failed(error);
}

static cmb_status start(void *state, const cmb_host *host)
{
    player *self = state;
    cmb_error error = {0};
    char *objects = cmb_find_in_folder(self->path, "objects.csv"),
         *tasks = cmb_find_in_folder(self->path, "tasks.csv");
    bool has_tasks = cmb_file_exists(tasks);
    cmb_status status = CMB_OK;
    if (!has_tasks)
        cmb_inform(host, "%s has no tasks.csv, so no route is planned", self->path);
    if (has_tasks && !read_tasks(self, tasks, &error))
        status = cmb_refuse(host, "%s", error.text);
    else if (self->tracks && (cmb_file_exists(objects) || !has_tasks))
        status = host->call(host, "source.tracks.read", &track_folder_type, &(track_folder){self->path},
                            &track_frames_type, &self->earlier);
    free(objects);
    free(tasks);
    return status;
}

static cmb_status advance(void *state, const cmb_host *host, double *time)
{
    const player *self = state;
    size_t frames = self->earlier.count;
    if (host->tick < frames)
        *time = self->earlier.frames[host->tick].time;
    else
        *time = (frames ? self->earlier.frames[frames - 1].time : 0) +
                (double)(host->tick - frames + 1) * TASK_INTERVAL;
    return !host->tick || host->tick < frames + self->task_count ? CMB_OK : CMB_END;
}

static cmb_status step(void *state, const cmb_host *host)
{
    player *self = state;
    size_t frames = self->earlier.count, ticks = frames + self->task_count;
    host->progress(host, (double)host->tick / fmax(1, (double)ticks));
    if (host->tick < frames)
        cmb_message_copy(&cmb_objects_type, self->objects, &self->earlier.frames[host->tick]);
    else if (host->tick > frames)
        host->withhold(host, self->objects);
    else
        self->objects->time = host->time, self->objects->count = 0;

    if (host->tick < frames || host->tick >= ticks) {
        host->withhold(host, self->journey);
        host->withhold(host, self->ego);
        host->withhold(host, self->goal);
        return CMB_OK;
    }
    const task *now = &self->tasks[host->tick - frames];
    double yaw = cmb_bearing(now->start, now->goal);
    *self->journey = now->journey;
    *self->ego = (cmb_ego){.time = host->time, .pose = {now->start.x, now->start.y, yaw}};
    self->goal->pose = (cmb_pose){now->goal.x, now->goal.y, yaw};
    return CMB_OK;
}

static void destroy(void *state)
{
    player *self = state;
    cmb_message_free(&track_frames_type, &self->earlier);
    cmb_message_free(&cmb_objects_type, self->objects);
    free(self->tasks);
}

CMB_PLUGIN(player, "source.journeys",
           "Plays a folder's tracks, and then each row of its tasks.csv as a start and a goal. Either may be "
           "missing.",
           CMB_PARAMS(CMB_PATH(player, path, CMB_REQUIRED, "the folder"),
                      CMB_FLAG(player, tracks, true, "play the tracks")),
           CMB_OUTPUTS(CMB_PORT(player, objects, cmb_objects), CMB_PORT(player, journey, cmb_journey),
                       CMB_PORT(player, ego, cmb_ego), CMB_PORT(player, goal, cmb_goal)),
           .start = start, .advance = advance, .step = step, .destroy = destroy);

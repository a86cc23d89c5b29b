/* Crossings of a recorded crowd: tasks.csv, and beside it objects.csv and perhaps area.csv and obstacles.csv.
 */
#include "recording.h"

#include <camber/csv.h>

#define TASK_COLUMNS "task,t,x,y,yaw,goal_x,goal_y"

static const double TIME_ALLOWED = 40;                      /* s */
static const double GOAL_RADIUS = 0.5, THICKEST_WALL = 1e3; /* m */

enum { CAP_POINTS = 7 }; /* of the half circle at a thick wall's end */

static double number_in(cmb_csv *csv, const char *column, double limit)
{
    return cmb_csv_number(csv, cmb_csv_column(csv, column), limit);
}

static cmb_point point_in(cmb_csv *csv, const char *x, const char *y)
{
    double first = number_in(csv, x, CMB_MAX_COORDINATE);
    return cmb_xy(first, number_in(csv, y, CMB_MAX_COORDINATE));
}

static bool is_named(const char *name, const char *wanted)
{
    double a, b;
    return strcmp(name, wanted) == 0 ||
           (cmb_parse_number(name, &a) && cmb_parse_number(wanted, &b) && a == b);
}

static void take_task(cmb_csv *csv, cmb_scene_task *task)
{
    cmb_point start = point_in(csv, "x", "y"), goal = point_in(csv, "goal_x", "goal_y");
    *task = (cmb_scene_task){.has_ego = true,
                             .has_goal = true,
                             .goal.pose = {goal.x, goal.y, cmb_bearing(start, goal)},
                             .place_tolerance = GOAL_RADIUS,
                             .yaw_tolerance = CMB_PI};
    task->start.pose = (cmb_pose){start.x, start.y, cmb_wrap(number_in(csv, "yaw", 2 * CMB_PI + 0.01))};
    task->start.time = number_in(csv, "t", LATEST_TIME);
    task->end_time = task->start.time + TIME_ALLOWED;
}

static bool read_task(const cmb_scene_request *request, cmb_scene_task *task, cmb_error *error)
{
    const char *wanted = request->problem ? request->problem : "";
    char first[32] = "", last[32] = "";
    cmb_csv csv;
    for (bool is_open = cmb_csv_open(&csv, request->path, TASK_COLUMNS, error);
         is_open && cmb_csv_next(&csv);) {
        const char *name = cmb_csv_text(&csv, cmb_csv_column(&csv, "task"));
        snprintf(*first ? last : first, sizeof last, "%s", name);
        if (task->has_ego && *wanted && is_named(name, wanted))
            cmb_error_record(error, request->path, csv.line, "task '%s' is there twice", wanted);
        if (!task->has_ego && (!*wanted || is_named(name, wanted)))
            take_task(&csv, task);
    }
    cmb_csv_close(&csv);
    if (!task->has_ego && *first)
        cmb_error_record(error, request->path, 0, "it has no task '%s', only %s%s%s", wanted, first,
                         *last ? " to " : "", last);
    else if (!task->has_ego)
        cmb_error_record(error, request->path, 0, "it has no task");
    return !cmb_failed(error);
}

static bool read_area(cmb_scene *scene, const char *path, cmb_error *error)
{
    cmb_csv csv;
    cmb_polygon area = {0};
    for (bool is_open = cmb_csv_open(&csv, path, "x,y", error); is_open && cmb_csv_next(&csv);)
        CMB_PUSH(area.points, area.count, point_in(&csv, "x", "y"));
    cmb_csv_close(&csv);
    CMB_PUSH(scene->map.areas, scene->map.area_count, area);
    if (area.count < 3)
        cmb_error_record(error, path, 0, "an area needs three corners or more");
    return !cmb_failed(error);
}

static cmb_polygon wall_outline(const cmb_point ends[2], double radius)
{
    if (radius <= 0)
        return cmb_polygon_of(ends, 2);
    cmb_polygon outline = {0};
    for (int end = 0; end < 2; end++) {
        for (int i = 0; i < CAP_POINTS; i++) {
            double angle =
                cmb_bearing(ends[0], ends[1]) + CMB_PI * (0.5 + end + (double)i / (CAP_POINTS - 1));
            CMB_PUSH(outline.points, outline.count,
                     cmb_add(ends[end], cmb_scale(cmb_direction(angle), radius)));
        }
    }
    return outline;
}

static bool read_obstacles(cmb_scene *scene, const char *path, cmb_error *error)
{
    cmb_csv csv;
    for (bool is_open = cmb_csv_open(&csv, path, "x1,y1,x2,y2", error); is_open && cmb_csv_next(&csv);) {
        cmb_point ends[2];
        ends[0] = point_in(&csv, "x1", "y1");
        ends[1] = point_in(&csv, "x2", "y2");
        bool is_thick = *cmb_csv_text(&csv, cmb_csv_column(&csv, "radius"));
        CMB_PUSH(scene->obstacles.items, scene->obstacles.count,
                 (cmb_obstacle){CMB_OBSTACLE,
                                wall_outline(ends, is_thick ? number_in(&csv, "radius", THICKEST_WALL) : 0)});
    }
    cmb_csv_close(&csv);
    return !cmb_failed(error);
}

static char *file_beside(const char *path, const char *name, const cmb_host *host)
{
    const char *slash = strrchr(path, '/');
    char *folder = slash ? cmb_format("%.*s", (int)(slash - path), path) : cmb_copy_text(".");
    char *file = cmb_find_in_folder(folder, name);
    free(folder);
    if (cmb_file_exists(file))
        host->reads(host, file);
    return file;
}

static cmb_status read_crossing(const cmb_scene_request *request, cmb_scene *scene, const cmb_host *host)
{
    cmb_error error = {0};
    char *objects = file_beside(request->path, "objects.csv", host),
         *area = file_beside(request->path, "area.csv", host);
    char *obstacles = file_beside(request->path, "obstacles.csv", host);
    if (read_task(request, &scene->task, &error) && recording_read(scene, objects, host, &error) &&
        (!cmb_file_exists(area) || read_area(scene, area, &error)) && cmb_file_exists(obstacles))
        read_obstacles(scene, obstacles, &error);
    free(objects);
    free(area);
    free(obstacles);
    return status_of(&error, host);
}

static double recognise(const cmb_file_head *head)
{
    if (!is_plain_text(head))
        return 0;
    return strcasestr(head->text, "goal_x") || cmb_has_suffix(head->path, "/tasks.csv") ? SURE : 0;
}

CMB_FORMAT("format.crossings", "Crossings of a recorded crowd: tasks.csv, with objects.csv beside it.",
           recognise, read_crossing);

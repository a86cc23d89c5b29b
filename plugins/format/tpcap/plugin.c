/* A case of the parking competition TPCAP: the start, the goal, the number of obstacles, the number of
 * corners of each, and then all the corners. */
#include "../common/numbers.h"

enum { OBSTACLE_COUNT_AT = 6, CORNER_COUNTS_AT };

static bool is_count(double value, double least)
{
    return value >= least && value == floor(value);
}

static bool check_counts(const numbers *list, cmb_error *error)
{
    if (list->count < CORNER_COUNTS_AT)
        return cmb_error_at(error, list->path, list->count ? list->items[list->count - 1].line : 1,
                            "a parking case starts with 7 numbers (the start, the goal and the obstacle "
                            "count), but this has %zu",
                            list->count);
    number obstacles = list->items[OBSTACLE_COUNT_AT];
    size_t rest = list->count - CORNER_COUNTS_AT;
    if (!is_count(obstacles.value, 0) || obstacles.value > (double)rest)
        return cmb_error_at(error, list->path, obstacles.line,
                            "the obstacle count (number 7) is %g, but %zu numbers follow it", obstacles.value,
                            rest);
    double corners = 0;
    for (size_t i = 0; i < (size_t)obstacles.value; i++) {
        number count = list->items[CORNER_COUNTS_AT + i];
        if (!is_count(count.value, 2))
            return cmb_error_at(error, list->path, count.line,
                                "the corner count of obstacle %zu is %g, not a whole number from 2; is the "
                                "obstacle count, %g, right?",
                                i + 1, count.value, obstacles.value);
        corners += count.value;
    }
    if (2 * corners != (double)rest - obstacles.value)
        return cmb_error_at(error, list->path, obstacles.line,
                            "the corner counts of the %g obstacles add up to %g, which takes %g coordinates, "
                            "but there are %g",
                            obstacles.value, corners, 2 * corners, (double)rest - obstacles.value);
    return true;
}

static void fill(cmb_scene *self, const number *items)
{
    size_t obstacles = (size_t)items[OBSTACLE_COUNT_AT].value;
    const number *next = items + CORNER_COUNTS_AT + obstacles;
    for (size_t i = 0; i < obstacles; i++) {
        cmb_polygon outline = {0};
        for (size_t left = (size_t)items[CORNER_COUNTS_AT + i].value; left > 0; left--, next += 2)
            CMB_PUSH(outline.points, outline.count, cmb_xy(next[0].value, next[1].value));
        CMB_PUSH(self->obstacles.items, self->obstacles.count, (cmb_obstacle){CMB_OBSTACLE, outline});
    }
    self->task.has_ego = self->task.has_goal = true;
    self->task.start.pose = (cmb_pose){items[0].value, items[1].value, cmb_wrap(items[2].value)};
    self->task.goal.pose = (cmb_pose){items[3].value, items[4].value, cmb_wrap(items[5].value)};
    self->task.place_tolerance = 0.05;
    self->task.yaw_tolerance = CMB_DEGREE;
    self->task.end_time = 900;
}

static cmb_status read_case(const cmb_scene_request *request, cmb_scene *self, const cmb_host *host)
{
    numbers list = {.path = request->path};
    cmb_error error = {0};
    if (read_numbers(&list, &error) && check_counts(&list, &error))
        fill(self, list.items);
    free(list.items);
    return status_of(&error, host);
}

/* Bare numbers bear no sign of their format but that the counts add up. */
static double recognise(const cmb_file_head *head)
{
    numbers list = {.path = head->path};
    cmb_error error = {0};
    bool adds_up = is_plain_text(head) && read_numbers(&list, &error) && check_counts(&list, &error);
    free(list.items);
    return adds_up ? SURE : is_plain_text(head) ? GUESS : 0;
}

CMB_FORMAT("format.tpcap", "A case of the parking competition TPCAP.", recognise, read_case);

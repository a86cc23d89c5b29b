#include "../common/maps/grid_map.h"

#include <camber/csv.h>
#include <camber/msg/road.h>
#include <camber/msg/truth.h>
#include <camber/plugin.h>

typedef struct {
    const cmb_road *road;
    const cmb_lanes *lanes;
    const cmb_path *plan;
    const cmb_ego *ego;
    const cmb_true_ego *truth;
    FILE *ego_file, *trajectory_file;
} files;

static FILE *create_table(const cmb_host *host, const char *name, const char *header)
{
    FILE *file = host->create(host, name);
    if (file)
        fprintf(file, "%s\n", header);
    return file;
}

static bool log_state(FILE **file, const cmb_ego *ego, bool is_truth, const cmb_host *host)
{
    if (!*file)
        *file = is_truth ? create_table(host, "trajectory.csv", "t,x,y,yaw,speed,steer")
                         : create_table(host, "ego.csv", "t,x,y,yaw,speed");
    const double row[] = {ego->time, ego->pose.x, ego->pose.y, ego->pose.yaw, ego->speed, ego->steer};
    if (*file)
        cmb_csv_write_row(*file, row, is_truth ? 6 : 5);
    return *file;
}

static cmb_status start(void *state, const cmb_host *host)
{
    const files *self = state;
    const struct {
        const void *port;
        const char *file;
    } all[] = {{&self->road, "road.png"}, {&self->road, "road.yaml"}, {&self->lanes, "lanes.csv"},
               {&self->plan, "plan.csv"}, {&self->ego, "ego.csv"},    {&self->truth, "trajectory.csv"}};
    for (size_t i = 0; i < CMB_COUNT(all); i++)
        if (host->wired(host, all[i].port))
            host->announce(host, all[i].file);
    return CMB_OK;
}

static cmb_status step(void *state, const cmb_host *host)
{
    files *self = state;
    if (!host->output_folder)
        return CMB_OK;
    if (host->fresh(host, self->ego) && !log_state(&self->ego_file, self->ego, false, host))
        return CMB_FAILED;
    if (host->fresh(host, self->truth) && !log_state(&self->trajectory_file, &self->truth->ego, true, host))
        return CMB_FAILED;
    return CMB_OK;
}

static bool write_lanes(const cmb_lanes *lanes, const cmb_host *host)
{
    FILE *file = create_table(host, "lanes.csv", "lane,x,y,width");
    for (size_t i = 0; file && i < lanes->count; i++) {
        const cmb_lane *lane = &lanes->items[i];
        for (const cmb_lane_point *point = lane->points; point < lane->points + lane->count; point++) {
            fprintf(file, "%zu,", i);
            cmb_csv_write_row(file, (double[]){point->x, point->y, point->width}, 3);
        }
    }
    return file;
}

static bool write_plan(const cmb_path *plan, const cmb_host *host)
{
    FILE *file = create_table(host, "plan.csv", "x,y,yaw,speed");
    for (size_t i = 0; file && i < plan->count; i++) {
        const cmb_waypoint *point = &plan->points[i];
        cmb_csv_write_row(file, (double[]){point->x, point->y, point->yaw, point->speed}, 4);
    }
    return file;
}

static cmb_status finish(void *state, const cmb_host *host)
{
    const files *self = state;
    if (!host->output_folder)
        return CMB_OK;
    if ((self->lanes && !write_lanes(self->lanes, host)) || (self->plan && !write_plan(self->plan, host)))
        return CMB_FAILED;
    return self->road ? grid_map_write(&self->road->grid, 0, "road", host) : CMB_OK;
}

CMB_PLUGIN(files, "output.files",
           "Writes road.png and road.yaml, lanes.csv, plan.csv, ego.csv and trajectory.csv, for the inputs "
           "that it has.",
           CMB_INPUTS(CMB_OPTIONAL(files, road, cmb_road), CMB_OPTIONAL(files, lanes, cmb_lanes),
                      CMB_OPTIONAL(files, plan, cmb_path), CMB_OPTIONAL(files, ego, cmb_ego),
                      CMB_OPTIONAL_TRUTH(files, truth, cmb_true_ego)),
           .start = start, .step = step, .finish = finish);

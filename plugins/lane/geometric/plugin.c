#include "keeping.h"
#include "layout.h"
#include "segments.h"

#include <camber/msg/road.h>
#include <camber/plugin.h>

#define EGO_REACH 4.0 /* m from a lane's centre */

typedef struct {
    double range;
    int budget;
    const cmb_road *road;
    const cmb_objects *objects;
    const cmb_ego *ego;
    cmb_lanes *lanes;
    cmb_road_layout *layout;
    surveyor surveyor;
    segmenter segmenter;
    lane_keeper keeper;
    double objects_time, ego_time;
} geometric;

static cmb_status start(void *state, const cmb_host *host)
{
    (void)host;
    geometric *self = state;
    surveyor_init(&self->surveyor, &self->layout->grid);
    self->segmenter.layout = &self->layout->grid;
    segmenter_init(&self->segmenter, self->lanes);
    self->objects_time = self->ego_time = NAN;
    return CMB_OK;
}

static void note_traffic(geometric *self, const cmb_host *host)
{
    if (self->objects && host->fresh(host, self->objects)) {
        watch_traffic(&self->segmenter.plan, self->objects, host->time - self->objects_time);
        self->objects_time = host->time;
    }
    if (self->ego && host->fresh(host, self->ego)) {
        add_traffic(&self->segmenter.plan, self->ego->pose, self->ego->speed, host->time - self->ego_time);
        self->ego_time = host->time;
    }
}

static void locate_ego(geometric *self)
{
    cmb_lane_foot foot = {0};
    self->lanes->ego_lane = self->ego ? cmb_lanes_locate(self->lanes, self->ego->pose, EGO_REACH, &foot) : -1;
    self->lanes->ego_offset = foot.offset;
}

static cmb_status step(void *state, const cmb_host *host)
{
    geometric *self = state;
    const cmb_grid *road = &self->road->grid;
    if (!road->layer_count || road->background[0] >= self->surveyor.levels.threshold)
        return cmb_refuse(host, "the threshold must exceed the road's prior, or all that is unknown is road");
    note_traffic(self, host);
    notice_changes(&self->surveyor, road, false);
    survey_blocks(&self->surveyor, road, &self->layout->grid, (size_t)self->budget);
    self->segmenter.since = cmb_lanes_focus(&self->segmenter.focus, self->ego, self->range, self->objects);
    find_lanes(&self->segmenter);
    keep_lanes(&self->keeper, &self->segmenter.plan.builder, road, host->time);
    locate_ego(self);
    return CMB_OK;
}

/* Gives the whole network. */
static cmb_status finish(void *state, const cmb_host *host)
{
    (void)host;
    geometric *self = state;
    if (!self->road)
        return CMB_OK;
    notice_changes(&self->surveyor, &self->road->grid, true);
    survey_blocks(&self->surveyor, &self->road->grid, &self->layout->grid, SIZE_MAX);
    self->segmenter.since = 0;
    find_lanes(&self->segmenter);
    locate_ego(self);
    return CMB_OK;
}

static void destroy(void *state)
{
    geometric *self = state;
    surveyor_free(&self->surveyor);
    keeper_free(&self->keeper);
    segmenter_free(&self->segmenter);
    cmb_grid_free(&self->layout->grid);
}

CMB_PLUGIN(
    geometric, "lane.geometric",
    "Lanes from the shape of any road grid, with directions that the traffic corrects.",
    CMB_PARAMS(CMB_REAL(geometric, surveyor.levels.threshold, 0.57, 0.01, 1, "",
                        "the probability from which a cell is road"),
               CMB_REAL(geometric, surveyor.levels.sure, 0.88, 0.01, 1, "",
                        "the same where no detector has ruled out any ground nearby"),
               CMB_REAL(geometric, surveyor.patch, 1, 0.5, 2, "m", "a patch's side; rays reach 24 of them"),
               CMB_REAL(geometric, segmenter.lane_width, 3.2, 2, 6, "m",
                        "the least that a road of several lanes gives each, Omega"),
               CMB_REAL(geometric, segmenter.width_change, 1.6, 0.1, 10, "m", "that ends a segment, m"),
               CMB_REAL(geometric, segmenter.shortest, 8, 2, 100, "m", "of a segment with lanes"),
               CMB_CHOICE(geometric, segmenter.plan.keep, "right", "right|left",
                          "the side of the road that traffic keeps to"),
               CMB_REAL(geometric, segmenter.plan.bias, 0.25, 0, 1000, "vehicles",
                        "that must go against a lane's default direction, Xi"),
               CMB_REAL(geometric, range, 50, 10, 300, "m", "around the ego, in which lanes are given"),
               CMB_REAL(geometric, keeper.lasting, 3, 0, 60, "s",
                        "for which a lane is kept that is no longer found"),
               CMB_INT(geometric, budget, 6, 1, 1e6, "",
                       "blocks of 16 x 16 patches that are measured in a frame")),
    CMB_INPUTS(CMB_PORT(geometric, road, cmb_road), CMB_OPTIONAL(geometric, objects, cmb_objects),
               CMB_OPTIONAL(geometric, ego, cmb_ego)),
    CMB_OUTPUTS(CMB_PORT(geometric, lanes, cmb_lanes), CMB_PORT(geometric, layout, cmb_road_layout)),
    .start = start, .step = step, .finish = finish, .destroy = destroy);

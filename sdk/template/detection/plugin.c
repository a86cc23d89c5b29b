#include <camber/msg/motion.h>
#include <camber/msg/road.h>
#include <camber/plugin.h>

enum { COLUMNS = 30, ROWS = 8 };

typedef struct {
    double confidence;
    const cmb_ego *ego;
    cmb_road_view *view;
    cmb_view_cell cells[ROWS * COLUMNS];
} detector;

static cmb_status step(void *state, const cmb_host *host)
{
    (void)host;
    detector *self = state;
    for (size_t i = 0; i < CMB_COUNT(self->cells); i++)
        self->cells[i] = (cmb_view_cell){(float)self->confidence, .visibility = 1, .reliability = 0.8F};
    *self->view =
        (cmb_road_view){self->ego->pose, {4, -2}, 0.5, COLUMNS, ROWS, self->cells, CMB_COUNT(self->cells)};
    return CMB_OK;
}

CMB_PLUGIN(detector, "detection.example", "Takes the ground straight ahead for road.",
           CMB_PARAMS(CMB_REAL(detector, confidence, 0.8, 0, 1, "", "that it is")),
           CMB_INPUTS(CMB_PORT(detector, ego, cmb_ego)), CMB_OUTPUTS(CMB_PORT(detector, view, cmb_road_view)),
           .step = step);

/* A curb is a step in height across the road that goes on along it, and is too low to be an obstacle. */
#include <camber/cue_lines.h>
#include <camber/msg/motion.h>
#include <camber/plugin.h>

enum { STEP_COLUMNS = 2, ALONG_ROWS = 3 };

typedef struct {
    double lowest, highest;
    const cmb_cue *surface;
    const cmb_ground *ground;
    const cmb_ego *ego;
    cmb_cue *cue;
    cmb_markings *curbs;
    float *curb, *rise;
    float smooth[CMB_CUE_CELLS];
} curb_finder;

static cmb_status start(void *state, const cmb_host *host)
{
    (void)host;
    curb_finder *self = state;
    self->curb = cmb_cue_add(self->cue, "curb", 0, 0.2f);
    self->rise = cmb_cue_add(self->cue, "rise", -0.2f, 0.2f);
    return CMB_OK;
}

static void find_steps(curb_finder *self, const float *height)
{
    cmb_cue_blur(self->smooth, height, ALONG_ROWS, 0);
    for (int row = 0; row < CMB_CUE_ROWS; row++)
        for (int column = 0; column < CMB_CUE_COLUMNS; column++) {
            int outwards = column < CMB_CUE_COLUMNS / 2 ? -1 : 1, cell = row * CMB_CUE_COLUMNS + column;
            float inner = 0, outer = 0;
            for (int i = 1; i <= STEP_COLUMNS; i++) {
                inner += cmb_cue_at(self->smooth, row, column - outwards * i) / STEP_COLUMNS;
                outer += cmb_cue_at(self->smooth, row, column + outwards * i) / STEP_COLUMNS;
            }
            self->rise[cell] = outer - inner;
            bool low = fabsf(outer) < self->highest && fabsf(inner) < self->highest;
            self->curb[cell] = low && outer > inner ? outer - inner : 0;
        }
}

static cmb_status step(void *state, const cmb_host *host)
{
    curb_finder *self = state;
    if (!host->fresh(host, self->surface)) /* the ego has moved on from an old picture */
        return CMB_IDLE;
    const float *height = cmb_cue_layer(self->surface, "height");
    if (!height && self->surface->present)
        return cmb_refuse(host, "its cue has no layer 'height', as that of detection.surface has");
    self->cue->present = height != NULL;
    self->curbs->count = 0;
    if (!height)
        return CMB_OK;
    find_steps(self, height);
    cmb_line_search search = {.threshold = self->lowest, .shortest = 5, .longest_gap = 2, .kind = CMB_CURB};
    cmb_cue_lines(self->curbs, self->curb, &search, self->ground,
                  self->ego ? self->ego->pose : (cmb_pose){0});
    return CMB_OK;
}

static void destroy(void *state)
{
    curb_finder *self = state;
    cmb_cue_free(self->cue);
    cmb_cue_lines_free(self->curbs);
}

CMB_PLUGIN(curb_finder, "detection.curbs",
           "Curbs from the heights of detection.surface, as a cue and as lines.",
           CMB_PARAMS(CMB_REAL(curb_finder, lowest, 0.04, 0.01, 0.3, "m", "the least step that makes a line"),
                      CMB_REAL(curb_finder, highest, 0.35, 0.05, 1, "m", "anything higher is an obstacle")),
           CMB_INPUTS(CMB_PORT(curb_finder, surface, cmb_cue), CMB_PORT(curb_finder, ground, cmb_ground),
                      CMB_OPTIONAL(curb_finder, ego, cmb_ego)),
           CMB_OUTPUTS(CMB_PORT(curb_finder, cue, cmb_cue), CMB_PORT(curb_finder, curbs, cmb_markings)),
           .start = start, .step = step, .destroy = destroy);

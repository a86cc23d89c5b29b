#include "trellis.h"

#include <camber/curve.h>
#include <camber/hypotheses.h>
#include <camber/memory.h>
#include <camber/msg/motion.h>
#include <camber/plugin.h>
#include <camber/reflect.h>

enum { INDEPENDENT, COUPLED };
enum { EXITS_RIGHT, EXITS_LEFT };

typedef struct {
    int tracking, exits;
    slicing slicing;
    tracker tracker;
    trellis trellis;
    cmb_messages markings;
    const cmb_ego *ego;
    cmb_road_hypotheses *hypotheses;
    cmb_curve thru; /* the centre of the likeliest thru lane, in the last frame */
} builder;

static cmb_status start(void *state, const cmb_host *host)
{
    (void)host;
    builder *self = state;
    self->slicing.mirror = self->exits == EXITS_RIGHT ? 1 : -1;
    self->slicing.lane_width = self->trellis.model.lane_width;
    self->trellis.model.coupled = self->tracking == COUPLED;
    return CMB_OK;
}

static cmb_point in_world(const builder *self, int at, double offset)
{
    return cmb_to_world(self->tracker.frame, cmb_xy(at * SLICE_LENGTH, self->slicing.mirror * offset));
}

static const int8_t *lines_of(const trellis *found, size_t hypothesis, int at)
{
    return found->readings[at][found->chains[hypothesis][at]].lines;
}

/* Lines that cross within a slice are laid together from there on. `places` gets each one's place from the
 * left. */
static void add_segment(const builder *self, int at, int32_t *places)
{
    const slice *cut = &self->trellis.slices[at];
    bool used[MOST_LINES] = {false};
    for (size_t i = 0; i < self->trellis.count * READING_LINES; i++)
        if (lines_of(&self->trellis, i / READING_LINES, at)[i % READING_LINES] != NO_LINE)
            used[lines_of(&self->trellis, i / READING_LINES, at)[i % READING_LINES]] = true;
    cmb_boundary boundaries[MOST_LINES];
    int32_t count = 0;
    double mirror = self->slicing.mirror, start = INFINITY, end = INFINITY;
    for (int i = 0; i < cut->count; i++) {
        int own = mirror > 0 ? i : cut->count - 1 - i;
        if (!used[own])
            continue;
        start = fmin(start, mirror * cut->lines[own].start);
        end = fmin(end, mirror * cut->lines[own].end);
        boundaries[count] = (cmb_boundary){in_world(self, at, mirror * start),
                                           in_world(self, at + 1, mirror * end), cut->lines[own].kind, 0};
        places[own] = count++;
    }
    cmb_hypotheses_add_segment(self->hypotheses, boundaries, (size_t)count);
}

static void add_roadway(const builder *self, size_t hypothesis, int at, const int32_t *places)
{
    const int32_t meanings[] = {CMB_THRU_LANE, CMB_NO_LANE,
                                is_exit_passed(&self->trellis, hypothesis) ? CMB_NO_LANE : CMB_EXIT_LANE};
    const int8_t *lines = lines_of(&self->trellis, hypothesis, at);
    bool mirrored = self->slicing.mirror < 0;
    cmb_strip strips[CMB_COUNT(meanings)];
    size_t count = 0;
    for (size_t i = 0; i < CMB_COUNT(meanings); i++) {
        size_t own = mirrored ? CMB_COUNT(meanings) - 1 - i : i;
        if (lines[own + 1] != NO_LINE && lines[own] != lines[own + 1])
            strips[count++] =
                (cmb_strip){places[lines[own + mirrored]], places[lines[own + !mirrored]], meanings[own], 0};
    }
    cmb_hypotheses_add_roadway(self->hypotheses, hypothesis, strips, count);
}

static void publish(builder *self)
{
    const trellis *found = &self->trellis;
    cmb_hypotheses_begin(self->hypotheses, found->probabilities, found->count);
    self->thru.count = 0;
    for (int at = 0; found->count && at < found->slice_count; at++) {
        int32_t places[MOST_LINES] = {0};
        add_segment(self, at, places);
        for (size_t i = 0; i < found->count; i++)
            add_roadway(self, i, at, places);
        const line *lines = found->slices[at].lines;
        const int8_t *best = lines_of(found, 0, at);
        cmb_curve_add(&self->thru,
                      in_world(self, at, (lines[best[THRU_FAR]].start + lines[best[THRU_NEAR]].start) / 2));
    }
}

static void recall_thru_lane(builder *self)
{
    for (int at = 0; at < self->trellis.slice_count; at++)
        self->trellis.slices[at].known_thru = NAN;
    for (size_t i = 1; i < self->thru.count; i++) {
        cmb_point near = cmb_to_local(self->tracker.frame, self->thru.points[i - 1]);
        cmb_point far = cmb_to_local(self->tracker.frame, self->thru.points[i]);
        double at = floor(far.x / SLICE_LENGTH), share = (at * SLICE_LENGTH - near.x) / (far.x - near.x);
        if (at >= 0 && at < self->trellis.slice_count)
            self->trellis.slices[(int)at].known_thru = self->slicing.mirror * cmb_mix(near.y, far.y, share);
    }
    if (self->thru.count > 1 && self->trellis.slice_count && isnan(self->trellis.slices[0].known_thru))
        self->trellis.slices[0].known_thru =
            self->slicing.mirror * cmb_to_local(self->tracker.frame, self->thru.points[0]).y;
}

static cmb_status step(void *state, const cmb_host *host)
{
    builder *self = state;
    bool has_news = false;
    for (size_t i = 0; i < self->markings.count; i++)
        has_news |= self->markings.items[i].fresh;
    if (!has_news)
        return CMB_IDLE;
    tracker_move(&self->tracker, self->ego->pose, host->time);
    for (const cmb_message *source = self->markings.items;
         source < self->markings.items + self->markings.count; source++) {
        const cmb_markings *seen = source->data;
        for (size_t i = 0; source->fresh && i < seen->count; i++)
            tracker_observe(&self->tracker, &seen->items[i]);
    }
    self->trellis.slice_count = cut_slices(self->trellis.slices, &self->tracker, &self->slicing);
    recall_thru_lane(self);
    find_hypotheses(&self->trellis);
    publish(self);
    host->metric(host, "hypotheses", (double)self->trellis.count);
    return CMB_OK;
}

static void destroy(void *state)
{
    builder *self = state;
    tracker_free(&self->tracker);
    cmb_curve_free(&self->thru);
    free(self->trellis.links);
    cmb_message_free(&cmb_road_hypotheses_type, self->hypotheses);
}

CMB_PLUGIN(
    builder, "lane.hypotheses",
    "Tracks markings and curbs, and gives the consistent readings of the vehicle's lane and of an exit "
    "beside it.",
    CMB_PARAMS(CMB_REAL(builder, tracker.threshold, 0.1, 0, 1, "",
                        "of confidence, from which a marking starts a boundary"),
               CMB_CHOICE(builder, tracking, "independent", "independent|coupled",
                          "coupled takes only parallel pairs, as a lane tracker does"),
               CMB_CHOICE(builder, exits, "right", "right|left", "the side on which exits lie"),
               CMB_REAL(builder, trellis.model.lane_width, 3.5, 2.2, 6, "m", "the usual one"),
               CMB_REAL(builder, trellis.model.width_deviation, 0.5, 0.05, 5, "m", "of a lane's width"),
               CMB_REAL(builder, trellis.model.least_odds, 0.0001, 1e-9, 1, "",
                        "of a hypothesis against the likeliest"),
               CMB_REAL(builder, slicing.horizon, 80, 10, MOST_SLICES *SLICE_LENGTH, "m", "how far ahead")),
    CMB_INPUTS(CMB_MANY(builder, markings, cmb_markings), CMB_PORT(builder, ego, cmb_ego)),
    CMB_OUTPUTS(CMB_PORT(builder, hypotheses, cmb_road_hypotheses)),
    CMB_METRICS(CMB_METRIC("hypotheses", "", "that are kept")), .start = start, .step = step,
    .destroy = destroy);

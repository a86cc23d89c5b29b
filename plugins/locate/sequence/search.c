/* A node pairs a query with a reference frame, and only the nodes that are reached are compared.
 * 1. Expand the ends of the best few paths by the fan-out, also from their twins.
 * 2. A node that is little more alike than chance is hidden: it carries a path on at a fixed cost.
 * 3. When the best node is hidden, or the search is lost, the hash's candidates enter from off the map.
 * 4. The search is lost while being off the map is likelier than every path. */
#include "search.h"

#include <camber/geometry.h>
#include <camber/memory.h>

/* Costs are in nats. */
#define HIDDEN_COST 2.0
#define MOST_EVIDENCE 9.0     /* of one node */
#define EVIDENCE_SLOPE 2.0    /* for each standard deviation above the level of hidden nodes */
#define SPEED_COST 2.0        /* for each frame by which a step differs from the one before */
#define ENTRY_COST 5.0        /* of coming onto the map, or of a jump */
#define LEAVING_COST 6.0      /* so a path's odds never exceed this */
#define HIDDEN_CLAIM_ODDS 3.0 /* that a path needs for a hidden node to be claimed */
#define HOPELESS 12.0         /* behind the best, where a path is given up */
enum { LONG_LOST = 20 };      /* queries */
enum { BLIND_PICKS = 3, FIRST_BLIND_PICKS = 40, PICK_STRIDE = 7919 };
#define BORROWED_FRAMES 20 /* that the reference's mean counts as, in the query's */

static double compare(place_search *self, size_t frame)
{
    self->comparisons++;
    return similarity(self->query, reference_frame(&self->reference, frame), self->reference.size);
}

/* In standard deviations of chance, no threshold depends on the kind of features. */
static void sample_chance(place_search *self)
{
    for (int i = self->chance_count > 0 ? BLIND_PICKS : FIRST_BLIND_PICKS; i > 0; i--)
        self->chance_squares +=
            cmb_square(compare(self, (size_t)self->chance_count++ * PICK_STRIDE % self->reference.count));
}

static search_node *node_at(place_search *self, int32_t frame, bool blank)
{
    for (size_t i = 0; i < self->row_count; i++)
        if (self->row[i].frame == frame)
            return &self->row[i];
    search_node node = {.frame = frame, .merit = -INFINITY};
    if (!blank) {
        node.similarity = compare(self, (size_t)frame);
        double sigmas = node.similarity / fmax(sqrt(self->chance_squares / self->chance_count), 1e-9);
        node.evidence =
            cmb_clamp(EVIDENCE_SLOPE * (sigmas - self->hidden_below), -HIDDEN_COST, MOST_EVIDENCE);
    }
    CMB_PUSH(self->row, self->row_count, node);
    return &self->row[self->row_count - 1];
}

static void reach(place_search *self, int32_t frame, int32_t step, double merit, bool blank)
{
    if (frame < 0 || (size_t)frame >= self->reference.count)
        return;
    search_node *node = node_at(self, frame, blank);
    if (merit + node->evidence > node->merit)
        node->merit = merit + node->evidence, node->step = step;
}

/* Equation (7), for the twins. */
static void expand(place_search *self, search_node end, bool blank)
{
    const twin_frames *twins = &self->reference.twins[end.frame];
    for (uint32_t i = 0; i <= twins->count; i++)
        for (int32_t step = -self->fan_out; step <= self->fan_out; step++)
            reach(self, (i ? (int32_t)twins->frames[i - 1] : end.frame) + step, step,
                  end.merit - SPEED_COST * abs(step - end.step), blank);
}

static int by_merit(const void *first, const void *second)
{
    const search_node *a = first, *b = second;
    return a->merit != b->merit ? (a->merit < b->merit) - (a->merit > b->merit) : a->frame - b->frame;
}

static const search_node *rank_row(place_search *self)
{
    if (self->row_count == 0)
        return NULL;
    qsort(self->row, self->row_count, sizeof *self->row, by_merit);
    return self->row;
}

/* Equation (1). */
static void re_enter(place_search *self)
{
    size_t most = (size_t)self->candidates;
    size_t count = hash_look_up(&self->reference.hash, self->query, CMB_RESERVE(self->found, most), most);
    for (size_t i = 0; i < count; i++)
        reach(self, (int32_t)self->found[i], 1, -ENTRY_COST, false);
    self->look_ups++;
}

static void keep_ends(place_search *self)
{
    double excess = self->row_count ? fmax(self->row->merit - LEAVING_COST, 0) : 0;
    self->end_count = 0;
    for (size_t i = 0; i < self->row_count && i < (size_t)self->paths; i++) {
        search_node end = self->row[i];
        end.merit -= excess;
        if (end.merit > -ENTRY_COST && self->row[i].merit > self->row->merit - HOPELESS)
            CMB_PUSH(self->ends, self->end_count, end);
    }
}

static bool take_query(place_search *self, const float *features)
{
    size_t size = self->reference.size;
    if (!self->mean.mean) {
        self->mean.size = size;
        mean_add(&self->mean, self->reference.mean.mean);
        self->mean.weight = BORROWED_FRAMES;
    }
    centre(&self->mean, features, CMB_RESERVE(self->query, size));
    whiten(&self->reference.damping, self->query);
    mean_add(&self->mean, features);
    return !is_blank(self->query, size);
}

/* Over many queries off the map, some frame fits by chance. Then only a path beyond doubt counts. */
static bool is_claimed(const place_search *self, const search_node *best)
{
    if (self->unsure > LONG_LOST)
        return false;
    return best->merit > (best->evidence > -HIDDEN_COST ? 0 : HIDDEN_CLAIM_ODDS);
}

cmb_frame_match search_next(place_search *self, const float *features)
{
    bool blank = !take_query(self, features);
    if (!blank)
        sample_chance(self);
    self->row_count = 0;
    for (size_t i = 0; i < self->end_count; i++)
        expand(self, self->ends[i], blank);
    const search_node *best = rank_row(self);
    if (!blank && (!best || best->merit <= 0 || best->evidence <= 0 || self->lost)) {
        re_enter(self);
        best = rank_row(self);
    }
    keep_ends(self);
    self->lost = !best || best->merit <= 0;
    self->unsure = best && best->merit >= LEAVING_COST ? 0 : self->unsure + 1;
    cmb_frame_match match = {.query = (int64_t)self->queries++, .reference = -1};
    if (best)
        match =
            (cmb_frame_match){match.query, best->frame, best->similarity, !blank && is_claimed(self, best)};
    return match;
}

void search_free(place_search *self)
{
    reference_free(&self->reference);
    free(self->mean.mean);
    free(self->query);
    free(self->ends);
    free(self->row);
    free(self->found);
}

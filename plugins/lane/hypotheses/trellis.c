#include "trellis.h"

#include <camber/memory.h>
#include <camber/reflect.h>

/* All are log-likelihoods. Evidence along one line is far from independent, so a slice counts for little. */
static const double EVIDENCE = 0.22, SUPPOSED_LINE = -0.25, STRANGE_WIDTH = 0.6, TAPER_WEIGHT = 1.5,
                    GAP_WEIGHT = 3;
static const double WALLED_OFF = -0.6, DASHED_EDGE = -0.5, EXIT_APPEARS = -0.5, EXIT_VANISHES = -2, BEAM = 14;
static const double NARROWEST = 2.2, WIDEST = 6.5, OPENING = 0.8, NARROWEST_GORE = 0.3,
                    PARALLEL = 0.12; /* m */

static const double UNSEEN_TAPER_WEIGHT = 6; /* a supposed line is no evidence that a lane narrows */
static const double LEAVES_PAINT = -4;       /* for a supposed line, where a seen one goes on */
static const double OTHER_LANE = -0.8, STALLED_WEDGE = -0.5, LEAST_WIDENING = 0.04 /* m a slice */;
static const double USUAL_OFFSET = 1.3, OFFSET_DEVIATION = 0.25; /* m, of a vehicle that keeps its lane */

static bool has_exit(const reading *self)
{
    return self->lines[EXIT_OUTER] != NO_LINE;
}

static double line_score(const line *self)
{
    return self->strength > 0 ? EVIDENCE * self->strength : SUPPOSED_LINE;
}

static double width_between(const slice *cut, int far, int near)
{
    return (cut->lines[far].start + cut->lines[far].end - cut->lines[near].start - cut->lines[near].end) / 2 /
           hypot(1, cut->slope);
}

static double lane_score(const road_model *model, const slice *cut, int far, int near)
{
    const line *a = &cut->lines[far], *b = &cut->lines[near];
    double width = width_between(cut, far, near), taper = fabs(a->end - a->start - b->end + b->start);
    double deviations = (width - model->lane_width) / model->width_deviation;
    if (width < NARROWEST || width > WIDEST || (model->coupled && (taper > PARALLEL || fabs(deviations) > 2)))
        return -INFINITY;
    double weight = a->strength > 0 && b->strength > 0 ? TAPER_WEIGHT : UNSEEN_TAPER_WEIGHT;
    return -STRANGE_WIDTH * (1 - exp(-deviations * deviations / 2)) - weight * fmax(0, taper - PARALLEL / 2);
}

/* A gore widens, and so does an exit lane that is not yet open. Two lines that stay close are old and new
 * paint. */
static double wedge_score(const slice *cut, int far, int near)
{
    const line *a = &cut->lines[far], *b = &cut->lines[near];
    return a->end - b->end - (a->start - b->start) < LEAST_WIDENING ? STALLED_WEDGE : 0;
}

static double reading_score(const road_model *model, const slice *cut, const int8_t *lines)
{
    double score = lane_score(model, cut, lines[THRU_FAR], lines[THRU_NEAR]) +
                   line_score(&cut->lines[lines[THRU_FAR]]) + line_score(&cut->lines[lines[THRU_NEAR]]);
    double centre = (cut->lines[lines[THRU_FAR]].start + cut->lines[lines[THRU_NEAR]].start) / 2;
    score += fabs(centre - cut->known_thru) > model->lane_width / 2 ? OTHER_LANE : 0;
    if (lines[EXIT_OUTER] == NO_LINE)
        return score + (cut->lines[lines[THRU_NEAR]].kind == CMB_DASHED_LINE ? DASHED_EDGE : 0);
    if (model->coupled || lines[EXIT_INNER] < lines[THRU_NEAR] || lines[EXIT_OUTER] <= lines[EXIT_INNER])
        return -INFINITY;
    const line *inner = &cut->lines[lines[EXIT_INNER]];
    score += line_score(&cut->lines[lines[EXIT_OUTER]]);
    if (width_between(cut, lines[THRU_NEAR], lines[EXIT_INNER]) > NARROWEST_GORE)
        return score + line_score(inner) + lane_score(model, cut, lines[EXIT_INNER], lines[EXIT_OUTER]) +
               wedge_score(cut, lines[THRU_NEAR], lines[EXIT_INNER]);
    double width = width_between(cut, lines[EXIT_INNER], lines[EXIT_OUTER]);
    if (width > WIDEST)
        return -INFINITY;
    score += width < NARROWEST ? wedge_score(cut, lines[EXIT_INNER], lines[EXIT_OUTER]) : 0;
    return score + (inner->kind == CMB_SOLID_LINE || inner->kind == CMB_CURB ? WALLED_OFF : 0);
}

static int16_t *slot_of(trellis *self, int at, const int8_t *lines)
{
    for (uint64_t place = cmb_hash(CMB_HASH_START, lines, READING_LINES);; place++) {
        int16_t *slot = &self->slots[place % READING_SLOTS];
        if (!*slot || memcmp(self->readings[at][*slot - 1].lines, lines, READING_LINES) == 0)
            return slot;
    }
}

/* Finds or adds a reading, and offers it a chain from `from`, which is -1 in the first slice. */
static void offer(trellis *self, int at, const int8_t *lines, int from, double cost)
{
    reading *all = self->readings[at];
    int16_t *slot = slot_of(self, at, lines);
    int found = *slot ? *slot - 1 : self->reading_counts[at];
    if (!*slot) {
        double own = reading_score(&self->model, &self->slices[at], lines);
        if (isinf(own) || found == MOST_READINGS)
            return;
        all[found] = (reading){.own = own, .before = -INFINITY, .after = -INFINITY, .next = -1};
        memcpy(all[self->reading_counts[at]++].lines, lines, READING_LINES);
        *slot = (int16_t)(found + 1);
    }
    double total = (from < 0 ? 0 : self->readings[at - 1][from].before) + cost + all[found].own;
    if (total > all[found].before) {
        all[found].before = total;
        all[found].previous = (int16_t)from;
    }
    if (from >= 0)
        CMB_PUSH(self->links, self->link_count, (step_link){(int16_t)from, (int16_t)found, (float)cost});
}

static bool holds_vehicle(const slice *cut, int far, int near)
{
    return cut->lines[far].start > 0 && cut->lines[near].start <= 0;
}

/* The vehicle is in the thru lane, unless it has moved over into an exit lane that was known. */
static void start_chains(trellis *self)
{
    const slice *cut = &self->slices[0];
    const int8_t count = (int8_t)cut->count;
    for (int8_t far = 0; far < count; far++) {
        for (int8_t near = (int8_t)(far + 1); near < count; near++) {
            double centre = (cut->lines[far].start + cut->lines[near].start) / 2;
            bool in_thru = holds_vehicle(cut, far, near),
                 is_known = self->knew_exit && fabs(centre - cut->known_thru) < self->model.lane_width / 2;
            if ((!in_thru && !is_known) || isinf(lane_score(&self->model, cut, far, near)))
                continue;
            double astray =
                is_known ? 0 : -cmb_square(fmax(0, fabs(centre) - USUAL_OFFSET) / OFFSET_DEVIATION) / 2;
            if (in_thru)
                offer(self, 0, (int8_t[]){far, near, NO_LINE, NO_LINE}, -1, astray);
            for (int8_t inner = near; inner < count; inner++)
                for (int8_t outer = (int8_t)(inner + 1); outer < count; outer++)
                    if (cut->lines[outer].strength > 0 && (in_thru || holds_vehicle(cut, near, outer)))
                        offer(self, 0, (int8_t[]){far, near, inner, outer}, -1,
                              astray + (in_thru ? EXIT_APPEARS : 0));
        }
    }
}

typedef struct {
    int8_t lines[MOST_LINES];
    double costs[MOST_LINES];
    int count;
} successors;

static successors successors_of(const line *last, const slice *next)
{
    successors found = {.count = 0};
    bool is_painted = false;
    for (int i = 0; i < next->count; i++)
        is_painted |= last->strength > 0 && next->lines[i].strength > 0 && continues(last, &next->lines[i]);
    for (int8_t i = 0; i < next->count; i++) {
        if (continues(last, &next->lines[i])) {
            found.costs[found.count] = -GAP_WEIGHT * cmb_square(next->lines[i].start - last->end) +
                                       (is_painted && next->lines[i].strength == 0 ? LEAVES_PAINT : 0);
            found.lines[found.count++] = i;
        }
    }
    return found;
}

static bool is_new(const trellis *self, int at, const line *own)
{
    for (int i = 0; i < self->slices[at - 1].count; i++)
        if (self->slices[at - 1].lines[i].strength > 0 && continues(&self->slices[at - 1].lines[i], own))
            return false;
    return true;
}

/* An exit lane opens from the thru lane's edge or where its outer line is first seen, and ends with its
 * lines. */
static void offer_exits(trellis *self, int at, int from, const successors *onward, int8_t *lines, double cost)
{
    const reading *last = &self->readings[at - 1][from];
    const slice *cut = &self->slices[at];
    lines[EXIT_INNER] = lines[EXIT_OUTER] = NO_LINE;
    if (!has_exit(last)) {
        offer(self, at, lines, from, cost);
        for (lines[EXIT_OUTER] = lines[EXIT_INNER] = lines[THRU_NEAR]; ++lines[EXIT_OUTER] < cut->count;) {
            const line *outer = &cut->lines[lines[EXIT_OUTER]];
            if (outer->strength > 0 &&
                (cut->lines[lines[THRU_NEAR]].start - outer->start < OPENING || is_new(self, at, outer)))
                offer(self, at, lines, from, cost + EXIT_APPEARS);
        }
        return;
    }
    const successors *inner = &onward[last->lines[EXIT_INNER]], *outer = &onward[last->lines[EXIT_OUTER]];
    if (!inner->count || !outer->count || self->slices[at - 1].lines[last->lines[EXIT_OUTER]].strength == 0)
        offer(self, at, lines, from, cost + EXIT_VANISHES);
    for (int i = 0; i < inner->count * outer->count; i++) {
        lines[EXIT_INNER] = inner->lines[i / outer->count];
        lines[EXIT_OUTER] = outer->lines[i % outer->count];
        offer(self, at, lines, from, cost + outer->costs[i % outer->count]);
    }
}

bool is_exit_passed(const trellis *self, size_t hypothesis)
{
    const int8_t *lines = self->readings[0][self->chains[hypothesis][0]].lines;
    return lines[EXIT_INNER] > lines[THRU_NEAR] &&
           holds_vehicle(&self->slices[0], lines[THRU_FAR], lines[THRU_NEAR]) &&
           width_between(&self->slices[0], lines[THRU_NEAR], lines[EXIT_INNER]) > NARROWEST_GORE;
}

static double best_before(const trellis *self, int at, int *which)
{
    double best = -INFINITY;
    for (int i = 0; i < self->reading_counts[at]; i++) {
        if (self->readings[at][i].before > best) {
            best = self->readings[at][i].before;
            *which = i;
        }
    }
    return best;
}

static void extend_chains(trellis *self, int at)
{
    successors onward[MOST_LINES];
    for (int i = 0; i < self->slices[at - 1].count; i++)
        onward[i] = successors_of(&self->slices[at - 1].lines[i], &self->slices[at]);
    int first = 0, count = self->reading_counts[at - 1];
    double best = best_before(self, at - 1, &first);
    for (int turn = 0; turn < count; turn++) { /* the best goes first, in case there is no room for all */
        int from = (first + turn) % count;
        const reading *last = &self->readings[at - 1][from];
        const successors *far = &onward[last->lines[THRU_FAR]], *near = &onward[last->lines[THRU_NEAR]];
        for (int i = 0; last->before > best - BEAM && i < far->count * near->count; i++) {
            int8_t lines[READING_LINES] = {far->lines[i / near->count], near->lines[i % near->count]};
            offer_exits(self, at, from, onward, lines,
                        far->costs[i / near->count] + near->costs[i % near->count]);
        }
    }
}

static bool is_seen(const trellis *self, int at, int which)
{
    const int8_t *lines = self->readings[at][which].lines;
    return self->slices[at].lines[lines[THRU_FAR]].strength > 0 ||
           self->slices[at].lines[lines[THRU_NEAR]].strength > 0;
}

/* Up to the last slice in which a line of the best chain's thru lane was seen. */
static void run_forward(trellis *self)
{
    int reached = 0, which = 0;
    self->link_count = 0;
    for (; reached < self->slice_count; reached++) {
        self->reading_counts[reached] = 0;
        memset(self->slots, 0, sizeof self->slots);
        self->first_link[reached] = self->link_count;
        if (reached)
            extend_chains(self, reached);
        else
            start_chains(self);
        self->first_link[reached + 1] = self->link_count;
        if (isinf(best_before(self, reached, &which)))
            break;
    }
    for (; reached > 0 && !is_seen(self, reached - 1, which); reached--)
        which = self->readings[reached - 1][which].previous;
    self->slice_count = reached;
}

static void run_backward(trellis *self)
{
    int last = self->slice_count - 1;
    for (int i = 0; i < self->reading_counts[last]; i++)
        self->readings[last][i].after = 0;
    for (int at = last; at > 0; at--) {
        for (size_t i = self->first_link[at]; i < self->first_link[at + 1]; i++) {
            const step_link *link = &self->links[i];
            reading *from = &self->readings[at - 1][link->from];
            double total = link->cost + self->readings[at][link->to].own + self->readings[at][link->to].after;
            if (total > from->after) {
                from->after = total;
                from->next = link->to;
            }
        }
    }
}

static bool is_novel(const trellis *self, int at, const reading *own)
{
    for (int role = 0; role < READING_LINES; role++)
        if (!self->used[at][role][own->lines[role] + 1])
            return true;
    return false;
}

static double best_unused(const trellis *self, int *slice_found, int *which)
{
    double best = -INFINITY;
    for (int at = 0; at < self->slice_count; at++) {
        for (int i = 0; i < self->reading_counts[at]; i++) {
            const reading *own = &self->readings[at][i];
            if (own->before + own->after > best && is_novel(self, at, own)) {
                best = own->before + own->after;
                *slice_found = at;
                *which = i;
            }
        }
    }
    return best;
}

static void take_chain(trellis *self, int through, int which)
{
    int16_t *chain = self->chains[self->count];
    chain[through] = (int16_t)which;
    for (int at = through; at > 0; at--)
        chain[at - 1] = self->readings[at][chain[at]].previous;
    for (int at = through + 1; at < self->slice_count; at++)
        chain[at] = self->readings[at - 1][chain[at - 1]].next;
    for (int at = 0; at < self->slice_count; at++)
        for (int role = 0; role < READING_LINES; role++)
            self->used[at][role][self->readings[at][chain[at]].lines[role] + 1] = true;
}

/* The best chains would differ only in trifles. So each hypothesis is the best chain that gives some line a
 * role that no likelier one does, and together they hold every line that is likely enough. */
void find_hypotheses(trellis *self)
{
    self->count = 0;
    run_forward(self);
    if (!self->slice_count)
        return;
    run_backward(self);
    memset(self->used, 0, sizeof self->used);
    int through = 0, which = 0;
    double best = best_unused(self, &through, &which), sum = 0;
    while (self->count < MOST_HYPOTHESES) {
        double odds = exp(best_unused(self, &through, &which) - best);
        if (odds < self->model.least_odds)
            break;
        take_chain(self, through, which);
        sum += self->probabilities[self->count++] = odds;
    }
    for (size_t i = 0; i < self->count; i++)
        self->probabilities[i] /= sum;
    self->knew_exit = has_exit(&self->readings[0][self->chains[0][0]]);
}

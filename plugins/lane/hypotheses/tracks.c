#include "tracks.h"

#include <camber/memory.h>

static const double NODE_SPACING = 2.5, BEHIND = 6;    /* m */
static const double GATE = 0.2, GATE_DEVIATIONS = 2.5; /* m, and what the marking's own deviation adds */
static const double STEEPEST = 1.2;                    /* dy/dx */
static const double PATIENCE = 0.35,
                    MOST_PATIENCE = 2; /* s for each sighting, that a track outlives its last */
enum { MEMORY = 8 };                   /* sightings over which a node averages */

static void move_track(track *self, cmb_frame frame)
{
    size_t kept = 0;
    for (size_t i = 0; i < self->count; i++) {
        track_node node = self->nodes[i];
        node.local = cmb_to_local(frame, node.place);
        if (node.local.x > -BEHIND &&
            (!kept || node.local.x > self->nodes[kept - 1].local.x + NODE_SPACING / 10))
            self->nodes[kept++] = node;
    }
    self->count = kept;
    self->matched = false;
}

void tracker_move(tracker *self, cmb_pose pose, double time)
{
    self->frame = cmb_frame_of(pose);
    self->time = time;
    for (size_t i = self->count; i-- > 0;) {
        track *own = &self->items[i];
        move_track(own, self->frame);
        if (own->count > 1 && time - own->last_seen <= fmin(MOST_PATIENCE, PATIENCE * own->sightings))
            continue;
        track spent = *own;
        *own = self->items[--self->count];
        self->items[self->count] = spent;
    }
}

track_node track_at(const track *self, double x)
{
    size_t low = 0, high = self->count - 1;
    while (high - low > 1)
        *(self->nodes[(low + high) / 2].local.x <= x ? &low : &high) = (low + high) / 2;
    const track_node *a = &self->nodes[low], *b = &self->nodes[high];
    double share = (x - a->local.x) / (b->local.x - a->local.x);
    track_node node = share < 0.5 ? *a : *b;
    node.local = cmb_between(a->local, b->local, share);
    return node;
}

static double seen_at(const tracker *self, double x)
{
    size_t high = 1;
    while (high + 1 < self->seen_count && self->seen[high].x < x)
        high++;
    cmb_point a = self->seen[high - 1], b = self->seen[high];
    return cmb_mix(a.y, b.y, (x - a.x) / (b.x - a.x));
}

/* The mean distance where both exist; INFINITY if they part anywhere, or hardly overlap. */
static double misfit(const tracker *self, const track *own, double gate)
{
    double from = fmax(self->seen[0].x, own->nodes[0].local.x);
    double to = fmin(self->seen[self->seen_count - 1].x, own->nodes[own->count - 1].local.x), sum = 0;
    if (own->matched || to - from < NODE_SPACING / 2)
        return INFINITY;
    int steps = (int)ceil((to - from) / (2 * NODE_SPACING));
    for (int i = 0; i <= steps; i++) {
        double x = cmb_mix(from, to, (double)i / steps),
               distance = fabs(track_at(own, x).local.y - seen_at(self, x));
        if (distance > gate)
            return INFINITY;
        sum += distance;
    }
    return sum / (steps + 1);
}

static void extend(track *own, double from, double to)
{
    double next = own->count ? own->nodes[own->count - 1].local.x + NODE_SPACING : from;
    for (int i = 0; next + i * NODE_SPACING <= to + NODE_SPACING / 4; i++)
        CMB_PUSH(own->nodes, own->count, (track_node){.local.x = next + i * NODE_SPACING});
    while (own->count && own->nodes[0].local.x - NODE_SPACING >= from - NODE_SPACING / 4) {
        CMB_RESERVE(own->nodes, own->count + 1);
        memmove(own->nodes + 1, own->nodes, own->count++ * sizeof(track_node));
        own->nodes[0] = (track_node){.local.x = own->nodes[1].local.x - NODE_SPACING};
    }
}

static void update(const tracker *self, track *own, const cmb_marking *marking)
{
    double from = self->seen[0].x, to = self->seen[self->seen_count - 1].x;
    if (marking->confidence >= self->threshold)
        extend(own, from, to);
    for (track_node *node = own->nodes; node < own->nodes + own->count; node++) {
        if (node->sightings &&
            (node->local.x < from - NODE_SPACING / 4 || node->local.x > to + NODE_SPACING / 4))
            continue;
        node->sightings += node->sightings < MEMORY;
        node->local.y += (seen_at(self, node->local.x) - node->local.y) / node->sightings;
        node->strength += (marking->confidence - node->strength) / node->sightings;
        node->place = cmb_to_world(self->frame, node->local);
        node->kind = marking->kind == CMB_UNKNOWN_LINE ? node->kind : marking->kind;
    }
    own->last_seen = self->time;
    own->sightings++;
    own->matched = true;
}

/* The first part of a marking that runs ahead. */
static bool take_marking(tracker *self, const cmb_marking *marking)
{
    self->seen_count = 0;
    for (size_t i = 0; i < marking->count; i++) {
        cmb_point local = cmb_to_local(self->frame, marking->points[i]);
        cmb_point step = self->seen_count ? cmb_sub(local, self->seen[self->seen_count - 1]) : cmb_xy(1, 0);
        if (!(fabs(step.y) < STEEPEST * step.x && fabs(local.x) < 1000))
            break;
        CMB_PUSH(self->seen, self->seen_count, local);
    }
    return self->seen_count > 1 && self->seen[self->seen_count - 1].x - self->seen[0].x >= 0.8 * NODE_SPACING;
}

void tracker_observe(tracker *self, const cmb_marking *marking)
{
    if (!take_marking(self, marking))
        return;
    track *best = NULL;
    double least = INFINITY;
    for (size_t i = 0; i < self->count; i++) {
        double distance = misfit(self, &self->items[i], GATE + GATE_DEVIATIONS * marking->deviation);
        if (distance < least) {
            least = distance;
            best = &self->items[i];
        }
    }
    if (!best && marking->confidence >= self->threshold) {
        if (self->count == self->made)
            CMB_PUSH(self->items, self->made, (track){0});
        best = &self->items[self->count++];
        *best = (track){.nodes = best->nodes};
    }
    if (best)
        update(self, best, marking);
}

void tracker_free(tracker *self)
{
    for (size_t i = 0; i < self->made; i++)
        free(self->items[i].nodes);
    free(self->items);
    free(self->seen);
}

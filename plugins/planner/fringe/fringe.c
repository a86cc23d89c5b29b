#include "fringe.h"

#include <camber/memory.h>

static const double YAW_RATE_STEP = 0.25;  /* rad/s */
static const double MOST_FINAL_FACTOR = 2; /* C_MAX of (5.9) */
static const double TARGET_RADIUS = 2;     /* deviations */
static const double THRESHOLD_STEP =
    0.5; /* the least rise, since real costs would need a pass for each node */
enum { CHILDREN = 5, HEADINGS = 64 };

double fringe_speed(const fringe_settings *settings, int32_t turning)
{
    return settings->speed - settings->slowing * abs(turning) * YAW_RATE_STEP * settings->step_time;
}

static double distance_to_target(const fringe *self, int32_t index)
{
    return cmb_distance(cmb_place(self->nodes[index].pose), self->target);
}

/* States that differ by under a third of a step, and by little in heading, count as one. */
static visit *visit_of(const fringe *self, cmb_pose pose)
{
    cmb_point offset = cmb_scale(cmb_sub(cmb_place(pose), self->target),
                                 3 / (self->settings.speed * self->settings.step_time));
    uint64_t heading = (uint64_t)llround(pose.yaw / (2 * CMB_PI) * HEADINGS) % HEADINGS;
    uint64_t state =
        (uint64_t)llround(offset.x) << 36 ^ ((uint64_t)llround(offset.y) & 0xfffffff) << 8 ^ heading;
    for (size_t at = (state ^ state >> 31) * UINT64_C(0x9e3779b97f4a7c15) >> 32;; at++) {
        visit *slot = &self->visits[at & (self->visit_slots - 1)];
        if (!slot->node || slot->state == state) {
            slot->state = state;
            return slot;
        }
    }
}

static void consider_as_end(fringe *self, int32_t index)
{
    double deviations = distance_to_target(self, index) / self->settings.target_deviation;
    double final_cost =
        (MOST_FINAL_FACTOR - exp(-deviations * deviations / 2)) * self->nodes[index].cost; /* (5.9) */
    if (deviations <= TARGET_RADIUS && final_cost < self->final_cost) {
        self->final_cost = final_cost;
        self->best = index;
    } else if (isinf(self->final_cost) &&
               distance_to_target(self, index) < distance_to_target(self, self->best)) {
        self->best = index;
    }
}

static void add_child(fringe *self, int32_t parent, int32_t turning)
{
    const fringe_settings *settings = &self->settings;
    const fringe_node from = self->nodes[parent];
    double speed = fringe_speed(settings, turning), yaw_rate = turning * YAW_RATE_STEP;
    if (speed <= 0 || fabs(yaw_rate) > settings->max_curvature * speed)
        return;
    fringe_node child = {.curvature = yaw_rate / speed,
                         .length = speed * settings->step_time,
                         .parent = parent,
                         .turning = turning};
    child.pose = cmb_pose_along_arc(from.pose, child.curvature, child.length);
    child.cost = from.cost + 1 + settings->turn_cost * fabs(yaw_rate) * settings->step_time; /* (5.8) */
    visit *slot = visit_of(self, child.pose);
    double rival = slot->node ? self->nodes[slot->node - 1].cost : INFINITY;
    if (child.cost >= rival)
        return;
    child.cost += self->ground(self->context, from.pose, child.curvature, child.length);
    if (child.cost >= rival)
        return;
    double remaining =
        cmb_distance(cmb_place(child.pose), self->target) - TARGET_RADIUS * settings->target_deviation;
    child.estimate = fmax(0, remaining) / (settings->speed * settings->step_time);
    if (slot->node)
        self->nodes[slot->node - 1].outdone = true;
    CMB_PUSH(self->nodes, self->node_count, child);
    slot->node = (int32_t)self->node_count;
    CMB_PUSH(self->now.items, self->now.count, slot->node - 1);
    consider_as_end(self, slot->node - 1);
}

/* Expands all under the threshold, and returns the least total above it. */
static double pass(fringe *self, double threshold)
{
    double least = INFINITY;
    while (self->now.count) {
        int32_t index = self->now.items[--self->now.count];
        const fringe_node node = self->nodes[index];
        double total = node.cost + node.estimate;
        if (node.outdone || total >= self->final_cost)
            continue;
        if (total > threshold || self->expansions >= self->settings.budget) {
            least = fmin(least, total);
            CMB_PUSH(self->later.items, self->later.count, index);
            continue;
        }
        self->expansions++;
        for (int32_t change = -CHILDREN / 2; change <= CHILDREN / 2; change++)
            add_child(self, index, node.turning + change);
    }
    node_list emptied = self->now;
    self->now = self->later;
    self->later = emptied;
    return least;
}

static void begin(fringe *self, cmb_pose start, double curvature, cmb_point target)
{
    const fringe_settings *settings = &self->settings;
    for (self->visit_slots = 64; self->visit_slots <= (size_t)CHILDREN * (size_t)settings->budget;)
        self->visit_slots *= 2;
    CMB_RESERVE_ZEROED(self->visits, self->visit_slots);
    self->node_count = self->now.count = self->later.count = 0;
    self->best = self->expansions = 0;
    self->final_cost = INFINITY;
    self->target = target;
    /* (5.4), solved for the yaw rate that has this curvature. */
    double yaw_rate =
        curvature * settings->speed / (1 + fabs(curvature) * settings->slowing * settings->step_time);
    fringe_node first = {start, curvature, .parent = -1,
                         .turning = (int32_t)lround(yaw_rate / YAW_RATE_STEP)};
    CMB_PUSH(self->nodes, self->node_count, first);
    CMB_PUSH(self->now.items, self->now.count, 0);
    if (distance_to_target(self, 0) < settings->target_deviation / 2)
        self->final_cost = 0;
}

fringe_outcome fringe_search(fringe *self, cmb_pose start, double curvature, cmb_point target)
{
    begin(self, start, curvature, target);
    for (double threshold = 0; self->now.count && self->expansions < self->settings.budget;)
        threshold = fmax(pass(self, threshold), threshold + THRESHOLD_STEP);
    if (isfinite(self->final_cost))
        return TARGET_REACHED;
    return self->node_count == 1 ? START_BLOCKED : self->now.count ? BUDGET_SPENT : ALL_DEAD_ENDS;
}

void fringe_free(fringe *self)
{
    free(self->nodes);
    free(self->now.items);
    free(self->later.items);
    free(self->visits);
}

#include "manoeuvre.h"
#include <camber/memory.h>
#include <camber/random.h>

#define CURVES_TRIED 3
#define SHORTCUTS 1200

void manoeuvre_add(manoeuvre *self, arc motion)
{
    arc *last = self->count ? &self->arcs[self->count - 1] : NULL;
    if (fabs(motion.length) < 1e-7)
        return;
    if (last && fabs(last->curvature - motion.curvature) < 1e-9) {
        last->length += motion.length;
        self->count -= fabs(last->length) < 1e-7;
    } else {
        CMB_PUSH(self->arcs, self->count, motion);
    }
}

static double change_cost(const tariff *prices, arc before, arc after)
{
    if (before.length == 0 || after.length == 0)
        return 0;
    if (before.length * after.length < 0)
        return prices->gear_cost;
    return prices->steer_cost * fabs(after.curvature - before.curvature) * prices->radius;
}

double arc_cost(const tariff *prices, arc before, arc motion)
{
    return change_cost(prices, before, motion) + fabs(motion.length);
}

double arcs_cost(const tariff *prices, arc before, const arc *arcs, size_t count, arc after)
{
    double cost = 0;
    for (size_t i = 0; i < count; before = arcs[i++])
        cost += arc_cost(prices, before, arcs[i]);
    return cost + change_cost(prices, before, after);
}

double find_curve(const space *world, const tariff *prices, cmb_pose from, cmb_pose to, arc before, arc after,
                  double most, rs_curve *found)
{
    rs_curve curves[RS_MOST_CURVES];
    double costs[RS_MOST_CURVES] = {0};
    size_t count = rs_curves(from, to, prices->radius, curves);
    for (size_t i = 0; i < count; i++)
        costs[i] = curves[i].length < most ? arcs_cost(prices, before, curves[i].arcs, curves[i].count, after)
                                           : most;
    double refused = -1;
    for (int tried = 0; tried < CURVES_TRIED; tried++) {
        size_t best = count;
        for (size_t i = 0; i < count; i++) /* several families may give one curve */
            if (costs[i] > refused + 1e-9 && costs[i] < (best < count ? costs[best] : most))
                best = i;
        if (best == count)
            break;
        if (space_lets_pass(world, from, curves[best].arcs, curves[best].count)) {
            *found = curves[best];
            return costs[best];
        }
        refused = costs[best];
    }
    return INFINITY;
}

/* Appends the part of a manoeuvre between two distances along it. */
static void add_part(manoeuvre *part, const manoeuvre *whole, double from, double to)
{
    double along = 0;
    for (size_t i = 0; i < whole->count; along += fabs(whole->arcs[i++].length)) {
        arc motion = whole->arcs[i];
        double length = fmin(along + fabs(motion.length), to) - fmax(along, from);
        if (length > 0)
            manoeuvre_add(part, (arc){motion.curvature, copysign(length, motion.length)});
    }
}

static cmb_pose end_of(const manoeuvre *self, cmb_pose pose)
{
    for (size_t i = 0; i < self->count; i++)
        pose = cmb_pose_along_arc(pose, self->arcs[i].curvature, self->arcs[i].length);
    return pose;
}

/* Half of the places are the ends of arcs, so that whole arcs can go. */
static double random_place(const manoeuvre *self, cmb_random *random)
{
    size_t end = cmb_random_below(random, self->count + 1);
    double to_end = 0, total = 0;
    for (size_t i = 0; i < self->count; i++) {
        total += fabs(self->arcs[i].length);
        to_end = i < end ? total : to_end;
    }
    return cmb_random_chance(random, 0.5) ? to_end : cmb_random_uniform(random, 0, total);
}

void manoeuvre_shorten(manoeuvre *self, const space *world, const tariff *prices, cmb_pose start)
{
    const double least_gain = 0.005; /* m */
    cmb_random random = {0};
    manoeuvre head = {0}, middle = {0}, tail = {0};
    for (int attempt = 0; attempt < SHORTCUTS && self->count > 1; attempt++) {
        double one = random_place(self, &random), other = random_place(self, &random);
        head.count = middle.count = tail.count = 0;
        add_part(&head, self, 0, fmin(one, other));
        add_part(&middle, self, fmin(one, other), fmax(one, other));
        add_part(&tail, self, fmax(one, other), INFINITY);
        if (middle.count < 2)
            continue;
        arc before = head.count ? head.arcs[head.count - 1] : (arc){0},
            after = tail.count ? tail.arcs[0] : (arc){0};
        cmb_pose from = end_of(&head, start);
        double cost = arcs_cost(prices, before, middle.arcs, middle.count, after);
        rs_curve curve;
        if (isinf(find_curve(world, prices, from, end_of(&middle, from), before, after, cost - least_gain,
                             &curve)))
            continue;
        self->count = 0;
        add_part(self, &head, 0, INFINITY);
        add_part(self, &(manoeuvre){curve.arcs, curve.count}, 0, INFINITY);
        add_part(self, &tail, 0, INFINITY);
    }
    free(head.arcs);
    free(middle.arcs);
    free(tail.arcs);
}

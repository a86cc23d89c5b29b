#include "ensemble.h"

#define SAFE_CLEARANCE 2.5  /* s; the cost of a shorter one starts here */
#define PLAN_B_BRAKING 0.55 /* share of the vehicle's */
#define RULY_BRAKING 3.0    /* m/s^2, that one who must give way is trusted to use */
#define REACTION 0.5        /* s */

passage passage_of(const profile *motion, cmb_interval zone)
{
    return (passage){motion, zone, profile_time_at(motion, zone.low), profile_time_at(motion, zone.high)};
}

double zone_clearance_time(const passage *one, const passage *other)
{
    const passage *first = one->enters <= other->enters ? one : other, *second = first == one ? other : one;
    if (isinf(first->leaves))
        return isinf(second->enters) ? INFINITY : 0;
    double distance, speed;
    profile_state_at(second->motion, first->leaves, &distance, &speed);
    return (second->zone.low - distance) / fmax(speed, 1e-3);
}

static bool can_stop(const passage *way, double time, double reaction, double braking)
{
    double distance, speed;
    profile_state_at(way->motion, time, &distance, &speed);
    return distance + speed * reaction + speed * speed / (2 * braking) < way->zone.low;
}

/* The last step at which the ego can still stop before the zone; -1 if it cannot now, INFINITY if it always
 * can. */
static double last_chance(const passage *own, double braking)
{
    for (int i = 0; i < STEPS; i++)
        if (!can_stop(own, i * STEP, 0, braking))
            return i ? (i - 1) * STEP : -1;
    return INFINITY;
}

/* From a time on, at full acceleration up to a top speed. */
static double time_to_pass(const passage *way, double time, double mark, double acceleration,
                           double top_speed)
{
    double distance, speed;
    profile_state_at(way->motion, time, &distance, &speed);
    double left = fmax(mark - distance, 0), top = fmax(top_speed, fmax(speed, 1));
    double reached = fmin(sqrt(speed * speed + 2 * acceleration * left), top);
    return (reached - speed) / acceleration +
           (left - (reached * reached - speed * speed) / (2 * acceleration)) / top;
}

static bool has_plan_b(const encounter *meeting, const driver *ego, const passage *own, const passage *other,
                       double chance)
{
    /* The other goes first and might brake in the zone, so the ego must be able to stop until it has left. */
    if (other->enters < own->enters || isinf(own->enters))
        return chance >= fmin(other->leaves, (STEPS - 1) * STEP);

    /* The ego goes first, and the other might speed up just as the ego can no longer stop. */
    if (!can_stop(own, 0, 0, ego->braking_limit))
        return true;
    double time = fmax(chance, 0), in_zone = ego->wanted[(int)cmb_clamp(own->zone.low, 0, WAY_LENGTH - 1)];
    double own_leaves = time_to_pass(own, time, own->zone.high, 1.5, in_zone);
    const driver *rival = &meeting->other;
    if (own_leaves + REACTION <
        time_to_pass(other, time, other->zone.low, rival->acceleration_limit, 1.1 * rival->wanted[0]))
        return true;
    return meeting->conflict.precedence >= 0 && can_stop(other, time, REACTION, RULY_BRAKING);
}

double encounter_cost(const encounter *meeting, const driver *ego, const profile *own, ensemble_rules rules)
{
    passage way = passage_of(own, meeting->conflict.own);
    double chance = last_chance(&way, PLAN_B_BRAKING * ego->braking_limit), least = INFINITY;
    int precedence = meeting->conflict.precedence;
    for (const passage *other = meeting->passages; other < meeting->passages + rules.profile_count; other++) {
        rating pair = other->motion->own;
        if (precedence != 0)
            pair.pleasantness +=
                rules.right_of_way * (precedence > 0 ? own : other->motion)->own.pleasantness;
        if (pair.pleasantness + pair.infeasibility >= least)
            continue;
        double clearance = zone_clearance_time(&way, other);
        rate(&pair, 2, SAFE_CLEARANCE - clearance, (zones){1, 0.5, SAFE_CLEARANCE, 0.5});
        double cost = pair.pleasantness + pair.infeasibility;
        if (clearance > 0 && cost < least && has_plan_b(meeting, ego, &way, other, chance))
            least = cost;
    }
    return least;
}

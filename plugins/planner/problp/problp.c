/* ProbLP (D'Arcy, Fazli and Simon 2017, section IV). At each step:
 *   1. the trajectory that is being driven is scored again, from the present state;
 *   2. others are drawn leg by leg, each direction from the distribution at its waypoint (directions.c);
 *   3. each is scored by its safety (danger.c) and its progress, and the best is driven.
 * The paper's robot has one speed. Here a leg also draws its speed, and half of the samples vary the best. */
#include "problp.h"
#include "danger.h"
#include "directions.h"

#define SHORTEST_LEG 0.4    /* s */
#define LONGEST_LEG 1.8     /* s */
#define STOPPING 0.15       /* the chance that a leg does */
#define REVERSING 0.1       /* likewise */
#define SLOWING 0.25        /* likewise; the rest cruise */
#define REVERSE_SPEED 0.6   /* share of the cruising speed, at most */
#define TURN_VARIATION 0.3  /* rad, standard deviation */
#define SPEED_VARIATION 0.3 /* share of the cruising speed, likewise */
#define LOYALTY 0.002       /* score by which a new trajectory must beat the one being driven */

enum { DRAWN_SAMPLES = 12, SAFE_COLOUR = 0x2e9e5b, UNSAFE_COLOUR = 0xd1495b };

static size_t state_at(const local_planner *world, double time)
{
    return (size_t)cmb_clamp(round((time - world->ego->time) / STEP_TIME), 0, STATES - 1);
}

static void drive_leg(manoeuvre *driven, const local_planner *world, const trajectory *plan, int leg)
{
    manoeuvre_extend(driven, world, plan->moves[leg],
                     leg == LEGS - 1 ? STATES : state_at(world, plan->ends[leg]) + 1);
}

static void drive(manoeuvre *driven, const local_planner *world, const trajectory *plan)
{
    manoeuvre_start(driven, world);
    for (int leg = 0; leg < LEGS; leg++)
        drive_leg(driven, world, plan, leg);
}

static double draw_speed(cmb_random *random, double cruise)
{
    double mark = cmb_random_uniform(random, 0, 1), share = cmb_random_uniform(random, 0, 1);
    if (mark < STOPPING)
        return 0;
    if (mark < STOPPING + REVERSING)
        return -share * REVERSE_SPEED * cruise;
    return mark < STOPPING + REVERSING + SLOWING ? share * cruise : cruise;
}

/* The last leg heads for the target, so that each sample is judged by where it leaves the vehicle. */
static trajectory draw(problp *self, const local_planner *world, const compass *around,
                       const directions *first, manoeuvre *driven)
{
    trajectory plan;
    manoeuvre_start(driven, world);
    for (int leg = 0; leg < LEGS; leg++) {
        size_t state = driven->count - 1;
        directions here =
            leg == 1 ? directions_at(around, world, driven->states[state].axle.origin, state) : *first;
        plan.moves[leg].aside = leg == LEGS - 1 ? 0 : directions_draw(&here, &self->random);
        plan.moves[leg].speed = draw_speed(&self->random, world->cruise);
        plan.ends[leg] = (leg ? plan.ends[leg - 1] : world->ego->time) +
                         cmb_random_uniform(&self->random, SHORTEST_LEG, LONGEST_LEG);
        drive_leg(driven, world, &plan, leg);
    }
    return plan;
}

static trajectory vary(problp *self, const local_planner *world)
{
    trajectory plan = self->chosen;
    size_t leg = cmb_random_below(&self->random, LEGS);
    move *it = &plan.moves[leg];
    it->aside += cmb_random_normal(&self->random, TURN_VARIATION);
    it->speed = cmb_clamp(it->speed + cmb_random_normal(&self->random, SPEED_VARIATION * world->cruise),
                          -REVERSE_SPEED * world->cruise, world->cruise);
    plan.ends[leg] += cmb_random_normal(&self->random, STEP_TIME);
    return plan;
}

/* One that is below the least safety ranks under all others, and by its safety alone. Returns if it leads. */
static bool consider(problp *self, const local_planner *world, const trajectory *plan,
                     const manoeuvre *driven, double bonus)
{
    double for_distance = (1 - self->caution) * manoeuvre_progress(driven, world) + bonus;
    double needed =
        self->safety < self->least_safety ? self->safety : (self->score - for_distance) / self->caution;
    if (needed >= 1)
        return false;
    double safety = safety_score(driven, world, needed);
    if (safety <= needed || (safety < self->least_safety && self->safety >= self->least_safety))
        return false;
    self->chosen = *plan;
    self->driven = *driven;
    self->safety = safety;
    self->score = self->caution * safety + for_distance;
    return true;
}

static trajectory without_past_legs(trajectory plan, double now)
{
    for (int passed = 0; passed < LEGS - 1 && plan.ends[0] < now + STEP_TIME / 2; passed++) {
        for (int leg = 0; leg < LEGS - 1; leg++) {
            plan.moves[leg] = plan.moves[leg + 1];
            plan.ends[leg] = leg < LEGS - 2 ? plan.ends[leg + 1] : plan.ends[leg] + LONGEST_LEG;
        }
    }
    return plan;
}

void problp_plan(problp *self, const local_planner *world, cmb_sketch *sketch)
{
    manoeuvre driven;
    trajectory plan = without_past_legs(self->chosen, world->ego->time);
    self->safety = -1;
    drive(&driven, world, &plan);
    consider(self, world, &plan, &driven, LOYALTY);
    self->has_replanned = false;

    for (int goes = 0; goes <= 1; goes++) { /* stopping, and going straight, are always among the samples */
        for (int leg = 0; leg < LEGS; leg++) {
            plan.moves[leg] = (move){0, goes * world->cruise};
            plan.ends[leg] = world->ego->time + (leg + 1) * LONGEST_LEG / 2;
        }
        drive(&driven, world, &plan);
        self->has_replanned |= consider(self, world, &plan, &driven, 0);
    }

    compass around = compass_of(self->deviation, self->range, self->cutoff);
    directions first = directions_at(&around, world, cmb_place(world->ego->pose), 0);
    for (int i = 0; i < self->samples; i++) {
        if (2 * i < self->samples) {
            plan = draw(self, world, &around, &first, &driven);
        } else {
            plan = vary(self, world);
            drive(&driven, world, &plan);
        }
        self->has_replanned |= consider(self, world, &plan, &driven, 0);
        if (sketch && i < DRAWN_SAMPLES)
            manoeuvre_draw(&driven, sketch,
                           safety_score(&driven, world, 0) >= self->safety ? SAFE_COLOUR : UNSAFE_COLOUR,
                           0.4);
    }
}

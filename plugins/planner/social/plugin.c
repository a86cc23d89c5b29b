/* PedLearn's planner (Bera and Manocha 2017, section IV-B), on generalised velocity obstacles (Wilkie, van
 * den Berg and Manocha 2009):
 *   1. each control of a fixed set is held, and the vehicle's model says where that leads;
 *   2. a control lies in an obstacle if it drives into a personal space, a body or a wall;
 *   3. the one nearest to the preferred velocity is taken, with a small cost for social spaces and a steep
 * one for obstacles. In a crowd every control may lie in one; then it is the least and latest intrusion. */
#include "../common/crowd/manoeuvre.h"

#include <camber/memory.h>
#include <camber/msg/people.h>
#include <camber/sketch.h>

#define BODY_MARGIN 0.2  /* m, kept from any mover whatever its personal distance */
#define WIDEST_SPACE 2.5 /* m, beyond which no social distance is heeded */
#define FORESIGHT 1.0    /* s, over which an intrusion's weight fades */
#define OBSTACLE_COST                                                                                        \
    20 /* of a second within a personal space, by the square of its depth, against a progress of 1 */
#define TOUCH_COST 5    /* how many times more an overlap of bodies counts */
#define WALL_COST 400   /* of a metre-second of intrusion */
#define WIDEST_TURN 1.6 /* rad */

enum { TURNS = 8, PERSONAL_COLOUR = 0xd1495b, SOCIAL_COLOUR = 0xe3b23c, RING_POINTS = 12 };
static const double SPEEDS[] = {0, 1, 0.75, 0.5, 0.25, -0.4}; /* shares of the cruising speed */

typedef struct {
    double personal, social; /* m, from a mover's outline */
} spaces;

typedef struct {
    local_planner world;
    double personal_distance, social_distance, courtesy;
    const cmb_personalities *personalities;
    cmb_sketch *proxemics;
    spaces *spaces; /* of each mover */
} node;

static spaces spaces_of(const node *self, const mover *it)
{
    if (!it->is_person)
        return (spaces){self->personal_distance, 0};
    spaces wanted = {self->personal_distance, self->social_distance};
    for (size_t i = 0; self->personalities && i < self->personalities->count; i++) {
        const cmb_personality *guess = &self->personalities->items[i];
        if (guess->id == it->object.id)
            wanted = (spaces){guess->personal_distance, guess->social_distance};
    }
    return (spaces){fmax(wanted.personal - it->reach, BODY_MARGIN),
                    fmin(wanted.social, WIDEST_SPACE) - it->reach};
}

/* A person who walks up to a vehicle that stands has chosen the distance. */
static double intrusion_at(const node *self, const manoeuvre *held, size_t state)
{
    const local_planner *world = &self->world;
    cmb_body body = manoeuvre_body(held, state, world->vehicle);
    bool moves = manoeuvre_speed(held, state) > STANDING;
    double cost = 0;
    for (size_t i = 0; i < world->mover_count; i++) {
        const mover *it = &world->movers[i];
        if (it->is_person && !moves)
            continue;
        double gap = mover_gap(it, state, &body);
        cost += it->probability * (OBSTACLE_COST * (cmb_square(fmax(self->spaces[i].personal - gap, 0)) +
                                                    TOUCH_COST * fmax(BODY_MARGIN - gap, 0)) +
                                   self->courtesy * fmax(self->spaces[i].social - gap, 0));
    }
    return cost;
}

static double cost_of(const node *self, const manoeuvre *held, double bound)
{
    double cost = -manoeuvre_progress(held, &self->world);
    for (size_t state = 0; state < STATES && cost < bound; state++)
        cost += STEP_TIME * exp(-(double)state * STEP_TIME / FORESIGHT) * intrusion_at(self, held, state);
    return cost < bound ? cost + WALL_COST * manoeuvre_wall_intrusion(held, &self->world) : cost;
}

static void draw_ring(cmb_sketch *sketch, cmb_point centre, double radius, uint32_t colour)
{
    cmb_sketch_begin(sketch, CMB_OUTLINE, colour, 0.5);
    for (int i = 0; i < RING_POINTS; i++)
        cmb_sketch_point(sketch,
                         cmb_add(centre, cmb_scale(cmb_direction(2 * CMB_PI * i / RING_POINTS), radius)));
}

static void find_spaces(node *self)
{
    CMB_RESERVE(self->spaces, self->world.mover_count);
    for (size_t i = 0; i < self->world.mover_count; i++) {
        const mover *it = &self->world.movers[i];
        self->spaces[i] = spaces_of(self, it);
        if (!it->is_person)
            continue;
        draw_ring(self->proxemics, it->at[0].origin, it->reach + self->spaces[i].personal, PERSONAL_COLOUR);
        draw_ring(self->proxemics, it->at[0].origin, it->reach + self->spaces[i].social, SOCIAL_COLOUR);
    }
}

static cmb_status step(void *state, const cmb_host *host)
{
    node *self = state;
    cmb_sketch_clear(self->proxemics);
    if (!local_look(&self->world, WIDEST_SPACE, host))
        return CMB_OK;
    find_spaces(self);
    double least = INFINITY;
    for (size_t i = 0; i < CMB_COUNT(SPEEDS); i++) {
        for (int turn = -TURNS; turn <= TURNS; turn++) {
            manoeuvre held;
            manoeuvre_start(&held, &self->world);
            manoeuvre_extend(&held, &self->world,
                             (move){WIDEST_TURN * turn / TURNS, SPEEDS[i] * self->world.cruise}, STATES);
            double cost = cost_of(self, &held, least);
            if (cost < least) {
                least = cost;
                manoeuvre_to_path(&held, &self->world);
            }
        }
    }
    return CMB_OK;
}

static void destroy(void *state)
{
    node *self = state;
    local_free(&self->world);
    free(self->spaces);
    if (self->proxemics)
        cmb_sketch_free(self->proxemics);
}

CMB_PLUGIN(
    node, "planner.social",
    "Follows a route at a walking pace, and keeps out of the personal and social spaces of predicted people.",
    CMB_PARAMS(
        CMB_REAL(node, personal_distance, 0.8, 0, 2.5, "m",
                 "from the centre of one with no personality, and from the outline of what is no person"),
        CMB_REAL(node, social_distance, 1.65, 0, 2.5, "m", "from the centre of one with no personality"),
        CMB_REAL(node, courtesy, 0.1, 0, 100, "1/(m s)",
                 "the share of its progress that it gives up to keep out of social spaces")),
    CMB_INPUTS(LOCAL_INPUTS, LOCAL_PREDICTIONS, CMB_OPTIONAL(node, personalities, cmb_personalities)),
    CMB_OUTPUTS(LOCAL_PATH, CMB_PORT(node, proxemics, cmb_sketch)), .flags = CMB_TUNABLE, .step = step,
    .destroy = destroy);

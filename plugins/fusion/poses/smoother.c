#include "smoother.h"

#include "marginal.h"

#include <camber/memory.h>

enum { WINDOW_ITERATIONS = 4, BATCH_ITERATIONS = 50 };
#define WINDOW_PRECISION 1e-3 /* m or rad */
#define BATCH_PRECISION 1e-6

/* Positions alone leave the roll about a straight road open. This holds it, and is too weak to do more. */
static const double LOOSE_SIGMAS[6] = {30, 30, 30, 0.1, 0.1, 0.1}; /* m, rad */

static cmb_constraint3 loose_prior(cmb_pose3 pose)
{
    cmb_constraint3 prior = {.from = CMB_WORLD, .measured = pose};
    for (int i = 0; i < 6; i++)
        prior.information[7 * i] = 1 / cmb_square(LOOSE_SIGMAS[i]);
    return prior;
}

void smoother_add_state(smoother *self, double time, cmb_pose3 pose)
{
    CMB_PUSH(self->states, self->count, (pose_state){.time = time, .pose = pose});
}

static void add_factor(smoother *self, size_t state, cmb_constraint3 factor)
{
    if (state >= self->first || self->keeps_all)
        CMB_PUSH(self->states[state].factors, self->states[state].factor_count, factor);
}

void smoother_add_step(smoother *self, size_t state, cmb_constraint3 factor)
{
    factor.from = 0;
    add_factor(self, state, factor);
}

void smoother_add_fix(smoother *self, size_t state, cmb_constraint3 factor)
{
    add_factor(self, state, factor);
    if (self->world.settled)
        return;
    anchor_add(&self->world, self->states[state].pose, &factor);
    if (!self->world.settled)
        return;
    for (size_t i = 0; i < self->count; i++)
        self->states[i].pose = cmb_pose3_compose(self->world.transform, self->states[i].pose);
    self->prior = loose_prior(self->states[self->first].pose);
}

/* The states from `first` to before `end`, with the fixes of those before `fixed_end`. Until the world is
 * settled no fix counts, and the solver holds the first state. */
static void build_graph(smoother *self, size_t first, size_t end, size_t fixed_end)
{
    cmb_pose3_graph *graph = &self->graph;
    graph->pose_count = graph->constraint_count = 0;
    if (self->world.settled)
        CMB_PUSH(graph->constraints, graph->constraint_count, self->prior);
    for (size_t i = first; i < end; i++) {
        CMB_PUSH(graph->poses, graph->pose_count, self->states[i].pose);
        for (size_t k = 0; k < self->states[i].factor_count; k++) {
            cmb_constraint3 factor = self->states[i].factors[k];
            bool is_fix = factor.from == CMB_WORLD;
            factor.to = (int32_t)(i - first);
            factor.from = is_fix ? CMB_WORLD : factor.to - 1;
            if (is_fix ? self->world.settled && i < fixed_end : i > first)
                CMB_PUSH(graph->constraints, graph->constraint_count, factor);
        }
    }
}

static bool solve_from(smoother *self, size_t first, int iterations, double precision)
{
    build_graph(self, first, self->count, self->count);
    bool solved = cmb_pose3_graph_solve(&self->graph, iterations, precision).solved;
    for (size_t i = first; i < self->count; i++)
        self->states[i].pose = self->graph.poses[i - first];
    return solved;
}

static void drop_oldest(smoother *self)
{
    pose_state *oldest = &self->states[self->first];
    build_graph(self, self->first, self->first + 2, self->first + 1);
    if (self->world.settled && !marginalise_first(&self->graph, &self->prior))
        self->prior = loose_prior(oldest[1].pose);
    if (!self->keeps_all) {
        free(oldest->factors);
        oldest->factors = NULL, oldest->factor_count = 0;
    }
    self->first++;
}

bool smoother_solve_window(smoother *self)
{
    bool solved = solve_from(self, self->first, WINDOW_ITERATIONS, WINDOW_PRECISION);
    while (self->count - self->first > self->window)
        drop_oldest(self);
    return solved;
}

bool smoother_solve_all(smoother *self)
{
    self->prior = loose_prior(self->states[0].pose);
    return solve_from(self, 0, BATCH_ITERATIONS, BATCH_PRECISION);
}

cmb_pose3 smoother_pose(const smoother *self, size_t state)
{
    cmb_pose3 pose = self->states[state].pose;
    return self->world.started && !self->world.settled ? cmb_pose3_compose(self->world.transform, pose)
                                                       : pose;
}

void smoother_free(smoother *self)
{
    for (size_t i = 0; i < self->count; i++)
        free(self->states[i].factors);
    free(self->states);
    cmb_pose3_graph_free(&self->graph);
}

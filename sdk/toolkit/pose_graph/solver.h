/* What the solvers of the plane and of space share. */
#ifndef POSE_SOLVER_H
#define POSE_SOLVER_H

#include "block_system.h"

#include <camber/memory.h>
#include <camber/pose_graph.h>

enum { HELD = -1 };

/* A constraint scaled below this is left out of an iteration. It would weigh next to nothing, while wrong
 * links between distant poses fill the factor. */
#define FAINTEST_SCALE 0.01

struct cmb_pose_solver {
    block_system system;
    int *pieces;   /* a forest over the poses */
    int *unknowns; /* of each pose, or HELD */
    block_place *places;
    bool *active; /* of each constraint */
};

static inline void solver_free(cmb_pose_solver *solver)
{
    if (solver) {
        cmb_system_free(&solver->system);
        free(solver->pieces);
        free(solver->unknowns);
        free(solver->places);
        free(solver->active);
    }
    free(solver);
}

static inline double scale_at(double chi2, double tolerance)
{
    return tolerance > 0 && chi2 > tolerance ? 2 * tolerance / (tolerance + chi2) : 1;
}

static inline int unknown_of(const cmb_pose_solver *solver, int32_t pose)
{
    return pose == CMB_WORLD ? HELD : solver->unknowns[pose];
}

static inline int root_of(int *pieces, int pose)
{
    while (pieces[pose] != pose)
        pose = pieces[pose] = pieces[pieces[pose]];
    return pose;
}

/* Whether a constraint joins two pieces. Each piece's root stays its first pose. */
static inline bool join_pieces(int *pieces, int32_t from, int32_t to)
{
    int a = root_of(pieces, to), b = from == CMB_WORLD ? a : root_of(pieces, from);
    pieces[a > b ? a : b] = a > b ? b : a;
    return a != b;
}

#endif

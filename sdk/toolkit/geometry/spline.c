/* The cubic spline through points, by chord length: periodic if closed, else with straight ends. */
#include <camber/curve.h>
#include <camber/memory.h>
#include <camber/path.h>

/* The equations are diagonally dominant, so each Gauss-Seidel sweep at least halves the error. */
#define SWEEPS 50

/* The second derivatives at the knots. A closed curve ends with its first point again. */
static cmb_point *solve_bends(const cmb_curve *knots, bool closed)
{
    size_t last = knots->count - 1;
    const cmb_point *points = knots->points;
    cmb_point *bends = CMB_NEW(cmb_point, knots->count);
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        for (size_t i = !closed; i < last; i++) {
            size_t before = (i ? i : last) - 1;
            double behind = knots->along[before + 1] - knots->along[before];
            double ahead = knots->along[i + 1] - knots->along[i];
            cmb_point kink = cmb_sub(cmb_scale(cmb_sub(points[i + 1], points[i]), 6 / ahead),
                                     cmb_scale(cmb_sub(points[i], points[before]), 6 / behind));
            cmb_point others = cmb_add(cmb_scale(bends[before], behind), cmb_scale(bends[i + 1], ahead));
            bends[i] = cmb_scale(cmb_sub(kink, others), 0.5 / (behind + ahead));
            bends[last] = bends[0];
        }
    }
    return bends;
}

static cmb_waypoint sample(const cmb_curve *knots, const cmb_point *bends, size_t i, double share,
                           double speed)
{
    double length = knots->along[i + 1] - knots->along[i], rest = 1 - share;
    cmb_point chord = cmb_sub(knots->points[i + 1], knots->points[i]);
    cmb_point bulge = cmb_add(cmb_scale(bends[i], rest * rest * rest - rest),
                              cmb_scale(bends[i + 1], share * share * share - share));
    cmb_point swing =
        cmb_sub(cmb_scale(bends[i + 1], 3 * share * share - 1), cmb_scale(bends[i], 3 * rest * rest - 1));
    cmb_point offset = cmb_add(cmb_scale(chord, share), cmb_scale(bulge, length * length / 6));
    cmb_point tangent = cmb_add(cmb_scale(chord, 1 / length), cmb_scale(swing, length / 6));
    double norm = fmax(cmb_norm(tangent), 1e-3); /* it vanishes where the points double back */
    return (cmb_waypoint){
        .x = knots->points[i].x + offset.x,
        .y = knots->points[i].y + offset.y,
        .yaw = atan2(tangent.y, tangent.x),
        .curvature = cmb_cross(tangent, cmb_between(bends[i], bends[i + 1], share)) / (norm * norm * norm),
        .speed = speed,
    };
}

static void fill(cmb_path *path, const cmb_curve *knots, double spacing, double speed)
{
    const double most_pieces = 1e4; /* between two points, so that a stray one cannot exhaust memory */
    cmb_point *bends = solve_bends(knots, path->closed);
    for (size_t i = 0; i + 1 < knots->count; i++) {
        int pieces = (int)cmb_clamp(ceil((knots->along[i + 1] - knots->along[i]) / spacing), 1, most_pieces);
        for (int piece = 0; piece < pieces; piece++)
            CMB_PUSH(path->points, path->count, sample(knots, bends, i, (double)piece / pieces, speed));
    }
    if (!path->closed)
        CMB_PUSH(path->points, path->count, sample(knots, bends, knots->count - 2, 1, speed));
    free(bends);
}

bool cmb_path_through(cmb_path *path, const cmb_point *points, size_t count, bool closed, double spacing,
                      double speed)
{
    cmb_curve knots = {0};
    for (size_t i = 0; i < count; i++)
        cmb_curve_add(&knots, points[i]);
    *path = (cmb_path){.points = path->points, .closed = closed && knots.count > 2};
    if (path->closed)
        cmb_curve_add(&knots, points[0]);
    if (knots.count >= 2)
        fill(path, &knots, spacing, speed);
    cmb_curve_free(&knots);
    return path->count > 0;
}

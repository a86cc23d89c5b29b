#include "ground.h"

static const double FIT_RANGE = 25, FIT_WIDTH = 4; /* m ahead and to each side, where the road is sought */
static const double FIRST_HEIGHT_SCALE = 0.3, LAST_HEIGHT_SCALE = 0.04; /* m, of the plane's robust fit */
static const double PLANE_PRIORS[] = {3, 1000,
                                      100}; /* weights that hold its height and slopes near the mount's */
static const double FIRST_FLOW_SCALE = 30, LAST_FLOW_SCALE = 0.7; /* px over the points' frames, likewise */
static const double FLOW_PRIORS[] = {1e-6, 1e-6, 1e-6};
static const double FLOW_NOISE = 0.4; /* px */
enum { ROUNDS = 8, TERMS = 3 };

/* Up to two equations `terms · unknowns = value` that hold for a point of the road. */
typedef struct {
    double terms[2][TERMS], values[2];
} equations;

/* Returns how far ahead the point lies, or INFINITY if it has no equations. */
typedef double model(const scene_points *all, const scene_point *it, equations *found, double *aside);

static cmb_vector ray_of(const scene_points *all, cmb_point place)
{
    cmb_rigid mount = cmb_rigid_of_rows(all->lens.to_vehicle);
    return cmb_turned(&mount, (cmb_vector){place.x, place.y, 1});
}

/* The unknowns are the road's height, and its slopes ahead and to the left. */
static double by_height(const scene_points *all, const scene_point *it, equations *found, double *aside)
{
    if (!it->paired_frames || !(it->nearness[0] > 0))
        return INFINITY;
    cmb_vector place = cmb_times(1 / it->nearness[0], ray_of(all, it->places[0]));
    *found = (equations){{{1, place.x, place.y}}, {place.z + all->lens.to_vehicle[11]}};
    *aside = place.y;
    return fabs(place.x);
}

/* The unknowns are the way driven, and the turns about the camera's y and x. The values are pixels. */
static double by_flow(const scene_points *all, const scene_point *it, equations *found, double *aside)
{
    cmb_point now = it->places[0], then = it->places[LEAST_FRAMES - 1];
    double nearness = -ray_of(all, then).z / all->lens.to_vehicle[11], focal = all->lens.focal_y;
    if (!(nearness > 0))
        return INFINITY;
    cmb_rigid mount = cmb_rigid_of_rows(all->lens.to_vehicle);
    cmb_vector ahead = cmb_times(focal * nearness, cmb_turned_back(&mount, (cmb_vector){1, 0, 0}));
    *found = (equations){{{ahead.z * now.x - ahead.x, focal * (1 + now.x * then.x), focal * now.x * then.y},
                          {ahead.z * now.y - ahead.y, focal * now.y * then.x, focal * (1 + now.y * then.y)}},
                         {focal * (now.x - then.x), focal * (now.y - then.y)}};
    *aside = then.x / nearness;
    return 1 / nearness;
}

static cmb_point miss_of(const equations *it, const double *unknowns)
{
    cmb_point miss = {it->values[0], it->values[1]};
    for (int i = 0; i < TERMS; i++)
        miss = cmb_sub(miss, cmb_scale(cmb_xy(it->terms[0][i], it->terms[1][i]), unknowns[i]));
    return miss;
}

/* Least squares under Geman and McClure's kernel, whose scale narrows from round to round. */
static void fit(const scene_points *all, model *equate, cmb_interval scales, const double *priors,
                double *unknowns)
{
    for (int round = 0; round < ROUNDS; round++) {
        double scale = scales.high * pow(scales.low / scales.high, round / (ROUNDS - 1.0));
        double normal[TERMS * TERMS] = {priors[0], [4] = priors[1], [8] = priors[2]}, solved[TERMS] = {0},
                              aside = 0;
        for (const scene_point *it = all->items; it < all->items + all->count; it++) {
            equations own = {0};
            if (equate(all, it, &own, &aside) > FIT_RANGE || fabs(aside) > FIT_WIDTH)
                continue;
            cmb_point miss = miss_of(&own, unknowns);
            double weight = 1 / cmb_square(1 + cmb_dot(miss, miss) / (scale * scale));
            for (int i = 0; i < TERMS; i++) {
                solved[i] += weight * (own.terms[0][i] * own.values[0] + own.terms[1][i] * own.values[1]);
                for (int j = 0; j <= i; j++)
                    normal[i * TERMS + j] +=
                        weight * (own.terms[0][i] * own.terms[0][j] + own.terms[1][i] * own.terms[1][j]);
            }
        }
        if (!cmb_solve_symmetric(normal, solved, TERMS))
            return;
        for (int i = 0; i < TERMS; i++)
            unknowns[i] = solved[i];
    }
}

void mark_ground(scene_points *points, double clearance)
{
    double plane[TERMS] = {0}, motion[TERMS] = {0}, aside;
    fit(points, by_height, (cmb_interval){LAST_HEIGHT_SCALE, FIRST_HEIGHT_SCALE}, PLANE_PRIORS, plane);
    fit(points, by_flow, (cmb_interval){LAST_FLOW_SCALE, FIRST_FLOW_SCALE}, FLOW_PRIORS, motion);
    for (scene_point *it = points->items; it < points->items + points->count; it++) {
        equations own;
        if (isfinite(by_height(points, it, &own, &aside))) {
            it->is_ground = miss_of(&own, plane).x < clearance;
        } else if (isfinite(by_flow(points, it, &own, &aside))) {
            /* What lies a share of the camera's height above the road flows faster by that share. */
            double flow = fabs(motion[0]) * hypot(own.terms[0][0], own.terms[1][0]);
            it->is_ground =
                flow > FLOW_NOISE &&
                cmb_norm(miss_of(&own, motion)) < FLOW_NOISE + flow * clearance / points->lens.to_vehicle[11];
        }
    }
}

/* Gauss-Newton steps on the distances to the planes (Chen and Medioni 1992), under a Geman-McClure kernel
 * that narrows as the steps settle. Weak directions are found as by Zhang, Kaess and Singh (2016). */
#include "registration.h"

enum { FORWARD, LEFT, UP, ROLL, PITCH, YAW, UNKNOWNS };
enum { MATCHED_POINTS = 5000, SEARCHED_POINTS = 2500, MOST_STEPS = 20 };
static const double WIDEST_KERNEL = 0.4, NARROWEST_KERNEL = 0.1; /* m */
static const double SETTLED = 1e-3;                              /* m that a step moves a point at LEVER */
static const double LEVER = 10;     /* m, at which a turn is compared with a shift */
static const double DAMPING = 0.05; /* points' worth, so that an empty scene has a solution */
static const double LEAST_SUPPORT = 3, LEAST_SUPPORT_SHARE = 0.003; /* noisy normals alone give less */
static const double HOLD = 1e6; /* points' worth, against a step in an open direction */

static const double SEARCH_BACK = 1.2, SEARCH_AHEAD = 4.5, SEARCH_STEP = 0.15; /* m */
static const double SEARCH_TURN = 0.06, SEARCH_TURN_STEP = 0.015;              /* rad */
static const double SIDE_WORTH =
    0.05; /* of a wall along the way, which overlaps best with no motion at all */

typedef struct {
    double matrix[UNKNOWNS][UNKNOWNS + 1]; /* the upper triangle, and the right side */
    double total;
} equations;

static size_t stride_of(const sweep *scan, size_t most)
{
    return scan->count / most + 1;
}

static double kernel(double distance, double width)
{
    return cmb_square(width * width / (width * width + distance * distance));
}

static equations linearise(plane_map *map, const sweep *scan, const twist *rate, const cmb_rigid *pose,
                           double width)
{
    equations sums = {0};
    for (size_t i = 0; i < scan->count; i += stride_of(scan, MATCHED_POINTS)) {
        cmb_vector point = deskewed(scan->points[i], rate);
        plane_match match = planes_match(map, cmb_placed(pose, point));
        if (match.weight == 0)
            continue;
        cmb_vector normal = cmb_turned_back(pose, match.normal),
                   moment = cmb_times(1 / LEVER, cmb_cross3(point, normal));
        const double slope[] = {normal.x, normal.y, normal.z, moment.x, moment.y, moment.z, -match.distance};
        double weight = match.weight * kernel(match.distance, width);
        for (int row = 0; row < UNKNOWNS; row++)
            for (int column = 0; column <= UNKNOWNS; column++)
                sums.matrix[row][column] += weight * slope[row] * slope[column];
        sums.total += weight;
    }
    return sums;
}

static void hold_open_directions(equations *sums, registration *result)
{
    double(*m)[UNKNOWNS + 1] = sums->matrix, least = fmax(LEAST_SUPPORT, LEAST_SUPPORT_SHARE * sums->total);
    double mean = (m[FORWARD][FORWARD] + m[LEFT][LEFT]) / 2, half = (m[FORWARD][FORWARD] - m[LEFT][LEFT]) / 2;
    double radius = hypot(half, m[FORWARD][LEFT]), firmest = atan2(m[FORWARD][LEFT], half) / 2;
    const struct {
        double support, direction[UNKNOWNS];
    } all[] = {{mean + radius, {cos(firmest), sin(firmest)}},
               {mean - radius, {-sin(firmest), cos(firmest)}},
               {m[YAW][YAW], {[YAW] = 1}}};
    result->support = fmax(fmin(mean - radius, m[YAW][YAW]), 0);
    result->is_determined = result->support >= least;
    for (size_t i = 0; i < CMB_COUNT(all); i++)
        for (int row = 0; row < UNKNOWNS && all[i].support < least; row++)
            for (int column = 0; column < UNKNOWNS; column++)
                m[row][column] += HOLD * all[i].direction[row] * all[i].direction[column];
}

/* The matrix is positive definite, so elimination needs no pivoting. */
static twist solve(equations *sums)
{
    double(*m)[UNKNOWNS + 1] = sums->matrix, x[UNKNOWNS];
    for (int i = 0; i < UNKNOWNS; i++)
        m[i][i] += DAMPING;
    for (int pivot = 0; pivot < UNKNOWNS; pivot++)
        for (int row = 0; row < UNKNOWNS; row++) {
            double factor = row == pivot ? 0 : m[row][pivot] / m[pivot][pivot];
            for (int column = pivot; column <= UNKNOWNS; column++)
                m[row][column] -= factor * m[pivot][column];
        }
    for (int i = 0; i < UNKNOWNS; i++)
        x[i] = m[i][UNKNOWNS] / m[i][i];
    return (twist){{x[FORWARD], x[LEFT], x[UP]},
                   cmb_times(1 / LEVER, (cmb_vector){x[ROLL], x[PITCH], x[YAW]})};
}

registration register_sweep(plane_map *map, const sweep *scan, const twist *rate, cmb_rigid guess)
{
    registration result = {.pose = guess};
    double width = WIDEST_KERNEL;
    size_t stride = stride_of(scan, MATCHED_POINTS);
    for (int i = 0; i < MOST_STEPS; i++) {
        equations sums = linearise(map, scan, rate, &result.pose, width);
        result.matched = sums.total * (double)stride / (double)scan->count;
        hold_open_directions(&sums, &result);
        twist step = solve(&sums);
        result.pose = rigid_advance(&result.pose, step, 1);
        double moved =
            sqrt(cmb_dot3(step.velocity, step.velocity) + LEVER * LEVER * cmb_dot3(step.spin, step.spin));
        if (moved < SETTLED && width == NARROWEST_KERNEL)
            break;
        width = moved < width / 10 ? fmax(width / 2, NARROWEST_KERNEL) : width;
    }
    return result;
}

static double agreement(plane_map *map, const sweep *scan, const twist *rate, const cmb_rigid *pose)
{
    double sum = 0;
    for (size_t i = 0; i < scan->count; i += stride_of(scan, SEARCHED_POINTS)) {
        plane_match match = planes_match(map, cmb_placed(pose, deskewed(scan->points[i], rate)));
        cmb_vector normal = cmb_turned_back(pose, match.normal);
        sum += match.weight * kernel(match.distance, 2 * SEARCH_STEP) *
               (cmb_square(normal.x) + SIDE_WORTH * cmb_square(normal.y));
    }
    return sum;
}

cmb_rigid search_pose(plane_map *map, const sweep *scan, const twist *rate, const cmb_rigid *around)
{
    cmb_rigid best = *around;
    double most = agreement(map, scan, rate, around) + 1;
    long turns = lround(SEARCH_TURN / SEARCH_TURN_STEP);
    for (long way = -lround(SEARCH_BACK / SEARCH_STEP); way <= lround(SEARCH_AHEAD / SEARCH_STEP); way++)
        for (long turn = -turns; turn <= turns; turn++) {
            twist tried = {.velocity.x = (double)way * SEARCH_STEP,
                           .spin.z = (double)turn * SEARCH_TURN_STEP};
            cmb_rigid pose = rigid_advance(around, tried, 1);
            double found = agreement(map, scan, rate, &pose);
            best = found > most ? pose : best;
            most = fmax(most, found);
        }
    return best;
}

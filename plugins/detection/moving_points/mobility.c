/* Algorithm 1 of Mennillo et al. (2017), and its section III-C5:
 *   1. a point is static if one place explains all that was seen of it (Cc);
 *   2. else two cameras must agree on a place of its own at each of three times or more (Mc1 to Mc3);
 *   3. and those places must form a trajectory that a road user can have.
 * A single step of a far point is mostly noise in depth, so speeds come from a line fitted in pixels. */
#include "mobility.h"

static const double PIXEL_NOISE = 0.15; /* px */
static const double CLEAR_STEP = 3;     /* depth noises from which a step has a direction */
enum { LEAST_TIMES = 3, MOST_LINES = 8 * MOST_FRAMES, UNKNOWNS = 6 };

static bool is_consistent(const trail *seen, double tolerance)
{
    cmb_sightline lines[MOST_LINES];
    lines[0] = seen->at->lines[0];
    size_t count = 0;
    for (const glimpse *then = seen->at; then < seen->at + seen->count; then++)
        for (size_t i = 0; i < then->count && count < MOST_LINES; i++)
            lines[count++] = then->lines[i];
    cmb_far_point point;
    return cmb_triangulate(lines, count, &point) < tolerance;
}

/* Returns for how many frames in a row, back from now, it has a place. */
static size_t split_in_time(const trail *seen, const mobility_settings *settings, cmb_vector *places)
{
    for (size_t i = 0; i < seen->count; i++) {
        cmb_far_point point;
        if (seen->at[i].count < 2 ||
            !(cmb_triangulate(seen->at[i].lines, seen->at[i].count, &point) < settings->mobility) ||
            point.nearness * settings->range < 1)
            return i;
        places[i] = cmb_plus(point.anchor, 1 / point.nearness, point.ray);
    }
    return seen->count;
}

/* The place now and the constant velocity of least error in pixels. Returns the largest error. */
static double fit_line(const trail *seen, const cmb_vector *places, cmb_vector *place, cmb_vector *velocity)
{
    double normal[UNKNOWNS * UNKNOWNS] = {0}, found[UNKNOWNS] = {0}, worst = 0;
    for (size_t t = 0; t < seen->count; t++)
        for (size_t i = 0; i < 2 * seen->at[t].count; i++) {
            const cmb_sightline *line = &seen->at[t].lines[i / 2];
            cmb_vector slope =
                cmb_times(1 / cmb_length3(cmb_plus(places[t], -1, line->origin)), line->across[i % 2]);
            cmb_vector late = cmb_times(-seen->at[t].age, slope);
            const double row[] = {slope.x, slope.y, slope.z, late.x, late.y, late.z};
            for (size_t j = 0; j < UNKNOWNS; j++) {
                found[j] += row[j] * cmb_dot3(slope, cmb_plus(line->origin, -1, places[0]));
                for (size_t k = 0; k <= j; k++)
                    normal[j * UNKNOWNS + k] += row[j] * row[k];
            }
        }
    if (!cmb_solve_symmetric(normal, found, UNKNOWNS))
        return INFINITY;
    *place = cmb_plus(places[0], 1, (cmb_vector){found[0], found[1], found[2]});
    *velocity = (cmb_vector){found[3], found[4], found[5]};
    for (const glimpse *then = seen->at; then < seen->at + seen->count; then++) {
        cmb_far_point fitted = {cmb_plus(*place, -then->age, *velocity), .nearness = 1};
        for (size_t i = 0; i < then->count; i++)
            worst = fmax(worst, cmb_sightline_error(&then->lines[i], &fitted));
    }
    return worst;
}

static bool turns_sharply(const cmb_vector *places, size_t count, double noise, double most_turn)
{
    for (size_t i = 2; i < count; i++) {
        cmb_point later = {places[i - 2].x - places[i - 1].x, places[i - 2].y - places[i - 1].y};
        cmb_point earlier = {places[i - 1].x - places[i].x, places[i - 1].y - places[i].y};
        if (fmin(cmb_norm(later), cmb_norm(earlier)) > CLEAR_STEP * noise &&
            cmb_dot(later, earlier) < cos(most_turn) * cmb_norm(later) * cmb_norm(earlier))
            return true;
    }
    return false;
}

static double depth_noise(const cmb_sightline *lines, cmb_vector place)
{
    double baseline = cmb_length3(cmb_cross3(cmb_plus(lines[1].origin, -1, lines->origin), lines->ray));
    double range = cmb_length3(cmb_plus(place, -1, lines->origin));
    return PIXEL_NOISE * range * range / (baseline * cmb_length3(lines->across[0]));
}

static cmb_vector within(const cmb_rigid *vehicle, cmb_vector place)
{
    return cmb_turned_back(vehicle, cmb_plus(place, -1, vehicle->origin));
}

verdict judge_point(const trail *seen, const mobility_settings *settings, const cmb_rigid *vehicle,
                    mobile_point *point)
{
    if (seen->count < LEAST_TIMES)
        return UNDECIDED;
    if (is_consistent(seen, settings->consistency))
        return STATIC;
    cmb_vector places[MOST_FRAMES], place = {0}, velocity = {0};
    trail split = *seen;
    split.count = split_in_time(seen, settings, places);
    if (split.count < LEAST_TIMES ||
        (split.count < seen->count && is_consistent(&split, settings->consistency)) ||
        !(fit_line(&split, places, &place, &velocity) < settings->mobility))
        return OUTLIER;
    *point = (mobile_point){seen->at[0], within(vehicle, place), cmb_turned_back(vehicle, velocity),
                            within(vehicle, seen->at->lines->origin), depth_noise(seen->at->lines, place)};
    double speed = hypot(point->velocity.x, point->velocity.y);
    bool is_plausible = speed > settings->least_speed && speed < settings->most_speed &&
                        fabs(point->velocity.z) < settings->most_climb && point->place.z > settings->lowest &&
                        point->place.z < settings->highest &&
                        !turns_sharply(places, split.count, point->depth_noise, settings->most_turn);
    return is_plausible ? MOBILE : OUTLIER;
}

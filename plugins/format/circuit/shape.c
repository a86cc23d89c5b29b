/* Which points of a recorded line count, and whether it is a lap. */
#include "line.h"
#include <camber/curve.h>

#define JITTER 3.0       /* least steps, within which a step back is noise */
#define SAME_ROAD 4.0    /* m between two passes along one road */
#define SAME_HEADING 0.6 /* rad */
#define SEAM_LENGTH 40.0 /* m for each metre of offset, over which a lap's end is led into its start */
#define SAG 0.02         /* 1/m: times a step squared, how far a chord may miss the road */
#define NEAR_START 10.0  /* m, over which any line may close */
#define CLOSING_TURN 0.6 /* rad, by which the way back to the start may turn more than the line ever does */
#define LONG_STEP 5.0    /* times the step beside it */
#define STRAIGHT_ON 0.2  /* rad */

static int rising(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

double quantile(double *values, size_t count, double share)
{
    qsort(values, count, sizeof *values, rising);
    return count ? values[(size_t)(share * (double)(count - 1))] : 0;
}

double usual_step(const centre_line *line)
{
    double *steps = CMB_NEW(double, line->count);
    for (size_t i = 0; i + 1 < line->count; i++)
        steps[i] = step_after(line, i);
    double median = quantile(steps, line->count - 1, 0.5);
    free(steps);
    return median;
}

/* Dense points show their rounding, and a standing car's wander about. */
void thin_out(centre_line *line, double least_step)
{
    line_point *points = line->points, last = points[line->count - 1];
    size_t kept = 1;
    for (size_t i = 1; i < line->count; i++) {
        cmb_point step = cmb_sub(points[i].place, points[kept - 1].place);
        cmb_point heading = cmb_sub(points[kept - 1].place, points[kept > 3 ? kept - 4 : 0].place);
        bool goes_back = cmb_dot(step, heading) < 0;
        if (cmb_norm(step) >= least_step * (goes_back ? JITTER : 1))
            points[kept++] = points[i];
    }
    line->count = kept;
    if (kept == 1)
        points[line->count++] = last;
    else if (cmb_dot(cmb_sub(last.place, points[kept - 1].place),
                     cmb_sub(points[kept - 1].place, points[kept - 2].place)) > 0)
        points[kept - 1] = last;
}

static cmb_curve curve_of(const centre_line *line, size_t count)
{
    cmb_curve curve = {0};
    for (size_t i = 0; i < count; i++)
        cmb_curve_add(&curve, line->points[i].place);
    return curve;
}

/* Whether the points from `first` on go along those before once more. */
static bool repeats_from(const centre_line *line, size_t first)
{
    cmb_curve lap = curve_of(line, first + 1);
    double along = 0;
    bool repeats = true;
    for (size_t i = first; i < line->count && repeats; i++) {
        double reach = 2 * (step_after(line, i - 1) + SAME_ROAD);
        cmb_curve_place place = cmb_curve_locate(&lap, line->points[i].place, along - reach, along + reach);
        if (along + reach > cmb_curve_length(&lap) &&
            cmb_curve_locate(&lap, line->points[i].place, 0, reach).distance < SAME_ROAD)
            place = cmb_curve_locate(&lap, line->points[i].place, 0, reach);
        along = place.along;
        repeats = place.distance < SAME_ROAD;
    }
    cmb_curve_free(&lap);
    return repeats;
}

/* A driver passes the start a little to one side. */
static void blend_seam(centre_line *line, cmb_point offset)
{
    double length = SEAM_LENGTH * sqrt(cmb_norm(offset)), back = 0;
    for (size_t i = line->count - 1; i > line->count / 2 && back < length; i--) {
        cmb_point here = line->points[i].place;
        line->points[i].place = cmb_add(here, cmb_scale(offset, (1 + cos(CMB_PI * back / length)) / 2));
        back += cmb_distance(here, line->points[i - 1].place);
    }
}

/* Ends the line where it passes its start again, if it brings nothing new after that. */
static bool cut_overlap(centre_line *line)
{
    cmb_point start = line->points[0].place;
    size_t ahead = 1;
    while (ahead + 1 < line->count && cmb_distance(start, line->points[ahead].place) < SAME_ROAD)
        ahead++;
    double heading = cmb_bearing(start, line->points[ahead].place);
    for (size_t i = ahead + 2; i < line->count; i++) {
        cmb_point from = line->points[i - 1].place, to = line->points[i].place;
        double share = cmb_segment_share(from, to, start);
        cmb_point offset = cmb_sub(start, cmb_between(from, to, share));
        if (share >= 1 || cmb_norm(offset) > SAME_ROAD ||
            (share <= 0 && cmb_distance(place_at(line, i - 2), start) < cmb_norm(offset)) ||
            fabs(cmb_wrap(cmb_bearing(from, to) - heading)) > SAME_HEADING || !repeats_from(line, i))
            continue;
        line->count = share < 0.5 ? i - 1 : i;
        if (cmb_norm(offset) > SAG * cmb_square(cmb_distance(from, to)))
            blend_seam(line, offset);
        return true;
    }
    return false;
}

/* The way back to the start must be like the other steps, in its length and in its turns. */
static bool leads_back(const centre_line *line)
{
    double longest = 0, sharpest = 0, length = 0, gap = step_after(line, line->count - 1);
    for (size_t i = 0; i + 1 < line->count; i++) {
        longest = fmax(longest, step_after(line, i));
        sharpest = i ? fmax(sharpest, turn_at(line, i)) : 0;
        length += step_after(line, i);
    }
    return gap <= fmax(fmax(3 * usual_step(line), 1.5 * longest), NEAR_START) && gap < length / 2 &&
           fmax(turn_at(line, 0), turn_at(line, line->count - 1)) <= sharpest + CLOSING_TURN;
}

void close_if_lap(centre_line *line)
{
    if (line->count < 4)
        return;
    line->closed = cut_overlap(line);
    if (!line->closed && step_after(line, line->count - 1) < usual_step(line) / 2 && line->count > 4) {
        line->count--; /* it ends on its start */
        line->closed = true;
    }
    line->closed = line->closed || leads_back(line);
}

/* A spline would bulge along a straight that is given by its ends alone. */
void keep_straights(centre_line *line)
{
    centre_line made = {.closed = line->closed};
    size_t count = line->count, steps = count - !line->closed;
    for (size_t i = 0; i < count; i++) {
        CMB_PUSH(made.points, made.count, line->points[i]);
        bool has_before = line->closed || i > 0, has_after = line->closed || i + 1 < steps;
        double beside = fmin(has_before ? step_after(line, i + count - 1) : INFINITY,
                             has_after ? step_after(line, i + 1) : INFINITY);
        if (i == steps || step_after(line, i) < LONG_STEP * beside ||
            (has_before && turn_at(line, i) > STRAIGHT_ON) ||
            (has_after && turn_at(line, i + 1) > STRAIGHT_ON))
            continue;
        int pieces = (int)(step_after(line, i) / fmax(beside, 1));
        for (int k = 1; k < pieces; k++)
            CMB_PUSH(made.points, made.count,
                     (line_point){cmb_between(place_at(line, i), place_at(line, i + 1), (double)k / pieces),
                                  line->points[i].sides});
    }
    free(line->points);
    *line = made;
}

/* The ratio of a file's speeds to those of its positions tells which unit is wrong; so does a car's size. */
#include "stretch.h"

#include <camber/memory.h>

static const double MOVING = 0.7;        /* m/s, by either account, from which a stretch counts */
static const double AGREEING = 1.3;      /* the ratio that slip, noise and corners stay within */
static const double UNIT_MATCH = 1.05;   /* the ratio within which a unit explains a factor */
static const double FASTEST = 100;       /* m/s, of the median moving road user */
static const double CRAWLING = 2;        /* m/s, of the same, if it is a motor vehicle */
static const double RAREST_ROWS = 20;    /* s, between a track's rows */
static const double SMALLEST_AREA = 0.3; /* m across; a drive within it is in degrees */
static const double LONGEST_CAR = 9;     /* m, of the median one */
static const double FOOT = 0.3048;       /* m */

typedef enum { TIME, PLACE, SPEED } culprit;

static const struct {
    double ratio;
    culprit column;
    const char *unit;
} UNITS[] = {{3.6, SPEED, "km/h"},
             {1 / 0.44704, SPEED, "miles per hour"},
             {1 / 0.3048, SPEED, "feet per second"},
             {3.6 / 1.852, SPEED, "knots"},
             {100, SPEED, "cm/s"},
             {0.3048, PLACE, "feet"},
             {0.01, PLACE, "centimetres"},
             {0.001, PLACE, "millimetres"},
             {1e3, TIME, "milliseconds"},
             {1e6, TIME, "microseconds"},
             {1e9, TIME, "nanoseconds"},
             {1 / 60.0, TIME, "minutes"},
             {1 / 3600.0, TIME, "hours"}};

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Of the values that are not NaN; NaN if those are too few. */
static double median_of(const stretches *sample, double (*measure)(const stretch *))
{
    double *values = CMB_NEW(double, sample->count);
    size_t count = 0;
    for (size_t i = 0; i < sample->count; i++) {
        values[count] = measure(&sample->items[i]);
        count += !isnan(values[count]);
    }
    qsort(values, count, sizeof *values, ascending);
    double median = count < FEWEST_STRETCHES ? NAN : values[count / 2];
    free(values);
    return median;
}

static double moved_speed(const stretch *at)
{
    return cmb_norm(stretch_way(at)) / at->seconds;
}

static double speed_ratio(const stretch *at)
{
    return fmax(at->stated_speed, moved_speed(at)) > MOVING ? at->stated_speed / moved_speed(at) : NAN;
}

static double vehicle_speed(const stretch *at)
{
    return cmb_is_motor_vehicle(&at->to) && moved_speed(at) > MOVING / 10 ? moved_speed(at) : NAN;
}

static double row_period(const stretch *at)
{
    return at->seconds / at->rows;
}

static double car_length(const stretch *at)
{
    return at->to.category == CMB_CAR ? at->to.length : NAN;
}

static double car_width(const stretch *at)
{
    return at->to.category == CMB_CAR ? at->to.width : NAN;
}

static bool may_be_degrees(const stretches *sample, const column_names *names)
{
    const cmb_bounds earth = {{-360, -360}, {360, 360}};
    return !names->is_geographic && cmb_bounds_near(sample->bounds, earth, 0);
}

/* With no speeds to compare, only what cannot be is told. */
static char *doubt_positions(const stretches *sample, const column_names *names)
{
    double speed = median_of(sample, vehicle_speed), period = median_of(sample, row_period);
    double extent = cmb_distance(sample->bounds.low, sample->bounds.high);
    if (!isnan(period) && isnan(sample->items->stated_speed) && extent > 0 && extent < SMALLEST_AREA &&
        may_be_degrees(sample, names))
        return cmb_format("%s: all lies within %.2g m; these seem to be longitude and latitude, not metres",
                          names->place, extent);
    if (period > RAREST_ROWS && !sample->has_fractional_time)
        return cmb_format("%s: a track's rows are %g s apart; it may be in milliseconds or less", names->time,
                          period);
    if (period == 1 && !sample->has_fractional_time && speed < CRAWLING)
        return cmb_format("%s: vehicles crawl at %.2g m/s; it may hold frame numbers", names->time, speed);
    if (speed > FASTEST)
        return cmb_format("%s: vehicles move at %.0f m/s; these may not be metres", names->place, speed);
    return NULL;
}

static char *likely_cause(const stretches *sample, const column_names *names, double ratio)
{
    const char *columns[] = {[TIME] = names->time, [PLACE] = names->place, [SPEED] = names->speed};
    bool counts_frames = !sample->has_fractional_time && median_of(sample, row_period) < RAREST_ROWS;
    for (size_t i = 0; i < CMB_COUNT(UNITS); i++)
        if (fabs(log(ratio / UNITS[i].ratio)) < log(UNIT_MATCH) && !(counts_frames && UNITS[i].ratio == 100))
            return cmb_format("%s may be in %s", columns[UNITS[i].column], UNITS[i].unit);
    if (ratio > 2e4 && ratio < 2e5 && may_be_degrees(sample, names)) /* a degree has up to 111 km */
        return cmb_format("%s may be longitude and latitude, not metres", names->place);
    if (names->is_geographic && fabs(log(ratio * CMB_DEGREE)) < log(2))
        return cmb_format("%s may be in radians, not degrees", names->place);
    if (ratio > 1 && !sample->has_fractional_time)
        return cmb_format("%s may hold frame numbers, at %.3g a second", names->time, ratio);
    return cmb_format("check its unit, and those of %s and %s", names->time, names->place);
}

char *doubt_speed(const stretches *sample, const column_names *names)
{
    double ratio = median_of(sample, speed_ratio);
    if (isnan(ratio))
        return doubt_positions(sample, names);
    if (ratio == 0)
        return cmb_format("%s is 0, though the positions move", names->speed);
    if (isinf(ratio))
        return cmb_format("%s says that things move, but %s stand still", names->speed, names->place);
    if (fabs(log(ratio)) < log(AGREEING))
        return NULL;
    char *cause = likely_cause(sample, names, ratio);
    char *doubt = cmb_format("%s is %.3g times what the positions move: %s", names->speed, ratio, cause);
    free(cause);
    return doubt;
}

char *doubt_size(const stretches *sample, const column_names *names)
{
    double length = median_of(sample, car_length), width = median_of(sample, car_width);
    if (length > LONGEST_CAR)
        return cmb_format("%s: cars are %.3g m long; the file may be in %s", names->size, length,
                          length * FOOT < LONGEST_CAR ? "feet" : "centimetres or pixels");
    if (width > AGREEING * length)
        return cmb_format("%s: cars are wider than long; the two may be swapped", names->size);
    return NULL;
}

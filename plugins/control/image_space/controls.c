/* The safe and guided controls of Johnson (2017), section IV:
 *   1. each column of the field keeps its least τ;
 *   2. a column is safe to steer for if all within a window about it is later than the headway;
 *   3. the window where the wheels lead, and the braking decision, bound the acceleration;
 *   4. of what is safe, the nearest to the goal is taken.
 * The paper's windows have fixed widths. Here one is as wide as the vehicle is at the distance that τ and the
 * speed imply, as a fixed one clips what is near. The work depends on the field's size alone. */
#include "controls.h"

#include <camber/memory.h>

static const double STOPPING_RATE = -0.5;   /* the τ̇ that ends at rest just at contact (Lee 1976) */
static const double LIGHTEST_BRAKING = 0.1; /* closes the paper's open set [-1, 0) */
static const double LOYALTY = 0.6;          /* the weight of the last bearing beside the wanted one */

static const double FORESIGHT_WORTH = 1; /* rad of detour for a way that is clear for all the foresight */
static const double SPARE_ROOM =
    0.6; /* m that it likes to each side; at the very limit, noise would brake it */

bool brakes_enough(double rate, double buffer)
{
    return rate >= STOPPING_RATE + buffer;
}

/* The loops over columns select and never branch, so that a crowd costs what one car does. */
static void take_row(double *restrict soonest, double *restrict its_rates, const float *seconds,
                     const float *rates, size_t count)
{
    for (size_t x = 0; x < count; x++) {
        double own = seconds[x], rate = rates[x], best = soonest[x], best_rate = its_rates[x];
        own = own > 0 ? own : INFINITY;
        its_rates[x] = own < best ? rate : best_rate;
        soonest[x] = own < best ? own : best;
    }
}

static void take_columns(safe_controls *self, const cmb_contact_field *field)
{
    double **arrays[] = {&self->slopes, &self->secants, &self->seconds,
                         &self->rates,  &self->clear,   &self->roomy};
    size_t count = self->count = field->seconds.width;
    CMB_RESERVE_ZEROED(self->slopes, CMB_COUNT(arrays) * count);
    for (size_t i = 1; i < CMB_COUNT(arrays); i++)
        *arrays[i] = self->slopes + i * count;
    for (size_t x = 0; x < count; x++) {
        double u = ((double)x + 0.5) * field->lens.width / (double)count - 0.5;
        cmb_vector ray = cmb_sightline_of(&field->lens, cmb_xy(u, field->lens.centre_y)).ray;
        self->slopes[x] = ray.x > 0 ? ray.y / ray.x : copysign(INFINITY, ray.y);
        self->secants[x] = hypot(1, self->slopes[x]);
        self->seconds[x] = self->clear[x] = self->roomy[x] = INFINITY;
    }
    for (size_t at = 0; at < field->seconds.count; at += count)
        take_row(self->seconds, self->rates, field->seconds.values + at, field->rates.values + at, count);
}

/* What one column shows. */
typedef struct {
    double slope, seconds, speed, camera_y;
} obstacle;

static double metres_beside(obstacle it, double slope)
{
    return fabs(it.camera_y + (it.slope - slope) * it.speed * it.seconds);
}

static void shorten_ways(safe_controls *self, obstacle it, double half_width)
{
    double *restrict clear = self->clear, *restrict roomy = self->roomy;
    for (size_t x = 0; x < self->count; x++) {
        double beside = metres_beside(it, self->slopes[x]), secant = self->secants[x];
        double hit = beside < half_width * secant ? it.seconds : INFINITY;
        double graze = beside < (half_width + SPARE_ROOM) * secant ? it.seconds : INFINITY;
        clear[x] = hit < clear[x] ? hit : clear[x];
        roomy[x] = graze < roomy[x] ? graze : roomy[x];
    }
}

static bool is_safe(const safe_controls *self, size_t x, const control_settings *settings)
{
    return fabs(self->slopes[x]) <= tan(settings->widest) && self->clear[x] >= settings->headway;
}

void find_safe_controls(safe_controls *self, const cmb_contact_field *field, double speed, double bearing,
                        const control_settings *settings)
{
    take_columns(self, field);
    double led = tan(bearing), reach = settings->half_width * hypot(1, led), rate = 0;
    self->soonest = INFINITY;
    for (size_t x = 0; x < self->count; x++) {
        obstacle it = {self->slopes[x], self->seconds[x], fmax(speed, settings->crawl),
                       field->lens.to_vehicle[7]};
        shorten_ways(self, it, settings->half_width);
        if (metres_beside(it, led) < reach && it.seconds < self->soonest) {
            self->soonest = it.seconds;
            rate = self->rates[x];
        }
    }
    self->has_way = false;
    for (size_t x = 0; x < self->count; x++)
        self->has_way |= is_safe(self, x, settings);
    self->accelerations = (cmb_interval){-1, -1};
    if (self->has_way && self->soonest > settings->headway)
        self->accelerations.high = 1;
    else if (self->has_way && brakes_enough(rate, settings->buffer))
        self->accelerations.high = -LIGHTEST_BRAKING;
}

double guided_bearing(const safe_controls *self, double wanted, double last, const control_settings *settings)
{
    double best = 0, least = INFINITY;
    for (size_t i = 0; i < self->count; i++) {
        double bearing = atan(self->slopes[i]),
               cost = fabs(bearing - wanted) + LOYALTY * fabs(bearing - last);
        cost += FORESIGHT_WORTH * fmax(1 - self->roomy[i] / settings->foresight, 0);
        if (is_safe(self, i, settings) && cost < least) {
            least = cost;
            best = bearing;
        }
    }
    return best;
}

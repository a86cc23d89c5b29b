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

static void take_columns(safe_controls *self, const cmb_contact_field *field)
{
    const cmb_raster *seconds = &field->seconds;
    self->count = seconds->width;
    CMB_RESERVE(self->columns, self->count);
    for (size_t x = 0; x < self->count; x++) {
        double u = ((double)x + 0.5) * field->lens.width / seconds->width - 0.5;
        cmb_vector ray = cmb_sightline_of(&field->lens, cmb_xy(u, field->lens.centre_y)).ray;
        column soonest = {ray.x > 0 ? ray.y / ray.x : copysign(INFINITY, ray.y), INFINITY, .rate = 0};
        size_t best = x;
        for (size_t at = x; at < seconds->count; at += self->count) {
            double own = seconds->values[at] > 0 ? seconds->values[at] : INFINITY;
            best = own < soonest.seconds ? at : best;
            soonest.seconds = own < soonest.seconds ? own : soonest.seconds;
        }
        soonest.rate = field->rates.values[best];
        self->columns[x] = soonest;
    }
}

/* The soonest column that the vehicle's width would meet on a slope. */
static column soonest_on(const safe_controls *self, double slope, double speed, double camera_y,
                         double half_width)
{
    column soonest = {.seconds = INFINITY};
    double reach = half_width * hypot(1, slope);
    for (const column *it = self->columns; it < self->columns + self->count; it++)
        if (fabs(camera_y + (it->slope - slope) * speed * it->seconds) < reach &&
            it->seconds < soonest.seconds)
            soonest = *it;
    return soonest;
}

void find_safe_controls(safe_controls *self, const cmb_contact_field *field, double speed, double bearing,
                        const control_settings *settings)
{
    take_columns(self, field);
    double closing = fmax(speed, settings->crawl), camera_y = field->lens.to_vehicle[7];
    self->has_way = false;
    for (column *it = self->columns; it < self->columns + self->count; it++) {
        if (fabs(it->slope) > tan(settings->widest))
            continue;
        it->is_safe =
            soonest_on(self, it->slope, closing, camera_y, settings->half_width).seconds >= settings->headway;
        it->roomy = soonest_on(self, it->slope, closing, camera_y, settings->half_width + SPARE_ROOM).seconds;
        self->has_way |= it->is_safe;
    }
    column ahead = soonest_on(self, tan(bearing), closing, camera_y, settings->half_width);
    self->soonest = ahead.seconds;
    self->accelerations = (cmb_interval){-1, -1};
    if (self->has_way && ahead.seconds > settings->headway)
        self->accelerations.high = 1;
    else if (self->has_way && brakes_enough(ahead.rate, settings->buffer))
        self->accelerations.high = -LIGHTEST_BRAKING;
}

double guided_bearing(const safe_controls *self, double wanted, double last, const control_settings *settings)
{
    double best = 0, least = INFINITY;
    for (size_t i = 0; i < self->count; i++) {
        const column *it = &self->columns[i];
        double bearing = atan(it->slope), cost = fabs(bearing - wanted) + LOYALTY * fabs(bearing - last);
        cost += FORESIGHT_WORTH * fmax(1 - it->roomy / settings->foresight, 0);
        if (it->is_safe && cost < least) {
            least = cost;
            best = bearing;
        }
    }
    return best;
}

#include "options.h"

#include <camber/geometry.h>

/* In the order of the choices. Sizes beside degrees are metres. */
static const double SECONDS[] = {0, 1, 1e-3, 1e-6, 1e-9}, METRES[] = {0, 1, 0.01, 0.001, FOOT, 1};
static const double RADIANS[] = {0, 1, CMB_DEGREE}, SPEEDS[] = {0, 1, 1 / 3.6, 0.44704, FOOT, 1.852 / 3.6};

static double first_given(double chosen, double published)
{
    return chosen > 0 ? chosen : published > 0 ? published : 1;
}

conventions settle_conventions(conventions published, const track_options *options)
{
    double frame = options->frame_rate > 0 ? 1 / options->frame_rate : SECONDS[options->time_unit];
    double step = options->scale > 0 ? options->scale : METRES[options->length_unit];
    return (conventions){.seconds = first_given(frame, published.seconds),
                         .metres = first_given(step, published.metres),
                         .radians = first_given(RADIANS[options->angle_unit], published.radians),
                         .speed = first_given(SPEEDS[options->speed_unit], published.speed),
                         .first_time = published.first_time,
                         .yaw = options->yaw ? options->yaw : published.yaw,
                         .y_axis = options->y_axis ? options->y_axis : published.y_axis,
                         .reference = options->reference ? options->reference : published.reference,
                         .is_geographic = options->length_unit ? options->length_unit == CMB_COUNT(METRES) - 1
                                                               : published.is_geographic};
}

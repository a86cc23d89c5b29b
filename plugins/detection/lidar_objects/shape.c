/* The box's direction is that of Zhang, Xu, Dong and Dolan (2017): it lays most columns close to its sides.
 */
#include "shape.h"

enum { FEWEST_POINTS = 5, COARSE_ANGLES = 18, REFINEMENTS = 3 };
static const double LOWEST_TOP = 0.7;       /* m */
static const double LONGEST = 20;           /* m */
static const double CLOSE = 0.06;           /* m; a column nearer to a side counts no more for that */
static const double ON_OUTLINE = 0.35;      /* m */
static const double LOW = 0.6;              /* m; a bonnet is higher */
static const double VIEW_MARGIN = 0.015;    /* rad under the highest ray */
static const double LEAST_BREAK = 0.4;      /* m of empty height that end a column */
static const double BREAK_PER_RANGE = 0.02; /* as the rings part */

static cmb_point offset_of(const column *own, cmb_point sensor)
{
    return cmb_sub(cmb_xy(own->x, own->y), sensor);
}

static box_axis span(cluster thing, cmb_point sensor, cmb_point direction)
{
    box_axis axis = {direction, INFINITY, -INFINITY};
    for (size_t i = 0; i < thing.count; i++) {
        double along = cmb_dot(offset_of(&thing.columns[i], sensor), direction);
        axis.low = along < axis.low ? along : axis.low;
        axis.high = along > axis.high ? along : axis.high;
    }
    return axis;
}

/* From the sides that face the sensor: it sees no others. */
static double depth_in(const box_axis *axes, cmb_point offset)
{
    double least = INFINITY;
    for (const box_axis *axis = axes; axis < axes + 2; axis++) {
        double along = cmb_dot(offset, axis->direction);
        double depth = axis->low + axis->high > 0 ? along - axis->low : axis->high - along;
        least = depth < least ? depth : least;
    }
    return least;
}

static double closeness(cluster thing, cmb_point sensor, double angle, box_axis *axes)
{
    cmb_point direction = cmb_direction(angle);
    axes[0] = span(thing, sensor, direction);
    axes[1] = span(thing, sensor, cmb_xy(-direction.y, direction.x));
    double sum = 0;
    for (size_t i = 0; i < thing.count; i++)
        sum += 1 / (CLOSE + depth_in(axes, offset_of(&thing.columns[i], sensor)));
    return sum;
}

static void fit_box(cluster thing, cmb_point sensor, box_axis *axes)
{
    double step = CMB_PI / 2 / COARSE_ANGLES, best_angle = 0, best = 0, centre = 0;
    for (int round = 0; round <= REFINEMENTS; round++, step /= 2, centre = best_angle)
        for (int i = round ? -1 : 0; i < (round ? 2 : COARSE_ANGLES); i += round ? 2 : 1) {
            double fit = closeness(thing, sensor, centre + i * step, axes);
            best_angle = fit > best ? centre + i * step : best_angle;
            best = fmax(best, fit);
        }
    closeness(thing, sensor, best_angle, axes);
    box_axis first = axes[0];
    if (extent_of(axes[1]) > extent_of(first)) {
        axes[0] = axes[1];
        axes[1] = first;
    }
}

static void measure_height(shape *result, uint32_t slices)
{
    int slice = __builtin_ctz(slices), top = slice;
    int longest_break = (int)(fmax(LEAST_BREAK, BREAK_PER_RANGE * result->range) / SLICE) + 1;
    result->bottom = slice * SLICE;
    for (; slice < SLICES && slice - top <= longest_break; slice++)
        top = slices >> slice & 1 ? slice : top;
    result->top = (top + 0.5) * SLICE;
}

static double solidity_of(cluster thing, cmb_point sensor, const box_axis *axes)
{
    double low = 1, on_sides = 1;
    for (const column *own = thing.columns; own < thing.columns + thing.count; own++)
        if (__builtin_ctz(own->slices) * SLICE < LOW) {
            low++;
            on_sides += depth_in(axes, offset_of(own, sensor)) < ON_OUTLINE;
        }
    return on_sides / low;
}

bool measure_shape(shape *result, cluster thing, const terrain *scene)
{
    cmb_point sensor = scene->sensor;
    *result = (shape){.range = INFINITY};
    uint32_t slices = 0;
    for (const column *own = thing.columns; own < thing.columns + thing.count; own++) {
        slices |= own->slices;
        result->range = fmin(result->range, cmb_norm(offset_of(own, sensor)));
        result->darkness += own->dark_count;
        result->points += own->count;
        result->reflectance += own->reflectance / (double)thing.count;
    }
    measure_height(result, slices);
    if (result->points < FEWEST_POINTS || result->top < LOWEST_TOP ||
        hypot(extent_of(span(thing, sensor, cmb_xy(1, 0))), extent_of(span(thing, sensor, cmb_xy(0, 1)))) >
            LONGEST)
        return false;
    fit_box(thing, sensor, result->axes);
    result->solidity = solidity_of(thing, sensor, result->axes);
    result->darkness /= (double)result->points;
    double ceiling =
        scene->sensor_height - thing.columns->z + (scene->steepest - VIEW_MARGIN) * result->range;
    result->is_cut_off = result->top + SLICE / 2 >= fmin(ceiling, SLICES * SLICE);
    return true;
}

static double middle_of(box_axis axis, double size)
{
    double middle = (axis.low + axis.high) / 2, hidden = size - extent_of(axis);
    return axis.low > 0 ? middle + hidden / 2 : axis.high < 0 ? middle - hidden / 2 : middle;
}

cmb_detection complete_box(const shape *seen, int along, double length, double width, cmb_point sensor)
{
    box_axis lengthwise = seen->axes[along], across = seen->axes[!along];
    cmb_detection box = {.length = fmax(length, extent_of(lengthwise)),
                         .width = fmax(width, extent_of(across)),
                         .height = seen->top};
    cmb_point centre = cmb_add(cmb_scale(lengthwise.direction, middle_of(lengthwise, box.length)),
                               cmb_scale(across.direction, middle_of(across, box.width)));
    box.pose = (cmb_pose){sensor.x + centre.x, sensor.y + centre.y,
                          atan2(lengthwise.direction.y, lengthwise.direction.x)};
    return box;
}

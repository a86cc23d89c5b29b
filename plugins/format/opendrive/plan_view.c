/* A road's reference line: lines, arcs, spirals and cubic polynomials, each addressed by arc length. */
#include "opendrive.h"

#define KNOT_SPACING 1.0 /* m, at most */
#define KNOT_TURN 0.2    /* rad between a spiral's knots, at most */
#define FEWEST_KNOTS 16

/* Gauss and Legendre's rule of three points on [0, 1]. */
static const double NODES[] = {0.1127016653792583, 0.5, 0.8872983346207417},
                    WEIGHTS[] = {5 / 18.0, 8 / 18.0, 5 / 18.0};

static double spiral_heading(const geometry *curve, double along)
{
    return along * (curve->curvature + along * curve->sharpness / 2);
}

static cmb_point spiral_chord(const geometry *curve, double from, double to)
{
    cmb_point chord = {0, 0};
    for (size_t i = 0; i < CMB_COUNT(NODES); i++)
        chord = cmb_add(chord, cmb_scale(cmb_direction(spiral_heading(curve, cmb_mix(from, to, NODES[i]))),
                                         WEIGHTS[i] * (to - from)));
    return chord;
}

static cmb_pose spiral_pose(const geometry *curve, double along)
{
    double step = curve->length / (double)(curve->knot_count - 1);
    size_t knot = (size_t)cmb_clamp(along / step, 0, (double)curve->knot_count - 1);
    cmb_point point = cmb_add(curve->knots[knot], spiral_chord(curve, (double)knot * step, along));
    return (cmb_pose){point.x, point.y, spiral_heading(curve, along)};
}

static double value_of(const cubic *f, double p)
{
    return f->a + p * (f->b + p * (f->c + p * f->d));
}

static cmb_point velocity_of(const geometry *curve, double p)
{
    const cubic *u = &curve->u, *v = &curve->v;
    return cmb_xy(u->b + p * (2 * u->c + 3 * p * u->d), v->b + p * (2 * v->c + 3 * p * v->d));
}

static cmb_pose polynomial_pose(const geometry *curve, double along)
{
    const double inward = 1e-9; /* of a step, as a curve may start or end with no velocity */
    const cmb_point *low = curve->knots, *high = low + curve->knot_count - 1;
    while (high - low > 1) {
        const cmb_point *middle = low + (high - low) / 2;
        *(middle->x <= along ? &low : &high) = middle;
    }
    double share = high->x > low->x ? (along - low->x) / (high->x - low->x) : 0;
    double p = cmb_mix(low->y, high->y, share);
    cmb_point velocity = velocity_of(curve, cmb_mix(low->y, high->y, cmb_mix(share, 0.5, inward)));
    return (cmb_pose){value_of(&curve->u, p), value_of(&curve->v, p), atan2(velocity.y, velocity.x)};
}

cmb_pose reference_pose(const road *way, double s)
{
    const geometry *curve = way->plan, *after = curve + way->geometry_count;
    while (after - curve > 1) {
        const geometry *middle = curve + (after - curve) / 2;
        *(middle->s <= s ? &curve : &after) = middle;
    }
    double along = s - curve->s;
    if (curve->kind == ARC)
        return cmb_pose_along_arc(curve->start, curve->curvature, along);
    return cmb_pose_compose(curve->start,
                            (curve->kind == SPIRAL ? spiral_pose : polynomial_pose)(curve, along));
}

static size_t count_steps(opendrive *self, const xml_element *shape, double length, double turn)
{
    double steps = fmax(ceil(fmax(length / KNOT_SPACING, turn / KNOT_TURN)), FEWEST_KNOTS);
    return afford(self, shape, steps) ? (size_t)steps : 1;
}

static void read_spiral(opendrive *self, const xml_element *shape, geometry *curve)
{
    double last = read_number(self, shape, "curvEnd", NAN);
    curve->kind = SPIRAL;
    curve->curvature = read_number(self, shape, "curvStart", NAN);
    curve->sharpness = (last - curve->curvature) / curve->length;
    size_t steps =
        count_steps(self, shape, curve->length, fmax(fabs(last), fabs(curve->curvature)) * curve->length);
    double step = curve->length / (double)steps;
    curve->knot_count = steps + 1;
    curve->knots = CMB_NEW(cmb_point, steps + 1);
    for (size_t i = 0; i < steps; i++)
        curve->knots[i + 1] =
            cmb_add(curve->knots[i], spiral_chord(curve, (double)i * step, (double)(i + 1) * step));
}

/* Tabulates the arc length up to the parameter `last`. */
static void measure(opendrive *self, const xml_element *shape, geometry *curve, double last)
{
    size_t steps = count_steps(self, shape, curve->length, 0);
    double step = last / (double)steps;
    curve->kind = POLYNOMIAL;
    curve->knot_count = steps + 1;
    curve->knots = CMB_NEW(cmb_point, steps + 1);
    for (size_t i = 0; i < steps; i++) {
        curve->knots[i + 1] = cmb_xy(curve->knots[i].x, (double)(i + 1) * step);
        for (size_t k = 0; k < CMB_COUNT(NODES); k++)
            curve->knots[i + 1].x +=
                WEIGHTS[k] * step * cmb_norm(velocity_of(curve, ((double)i + NODES[k]) * step));
    }
}

static cubic read_cubic(opendrive *self, const xml_element *shape, const char *axis)
{
    double factors[4];
    for (int i = 0; i < 4; i++)
        factors[i] = read_number(self, shape, (char[]){(char)('a' + i), *axis, '\0'}, NAN);
    return (cubic){0, factors[0], factors[1], factors[2], factors[3]};
}

static void read_parametric(opendrive *self, const xml_element *shape, geometry *curve)
{
    curve->u = read_cubic(self, shape, "U");
    curve->v = read_cubic(self, shape, "V");
    measure(self, shape, curve, strcasecmp(xml_word(shape, "pRange"), "arcLength") == 0 ? curve->length : 1);

    /* The curve ends where its parameter does, even if the file's length is a little off. */
    double measured = curve->knots[curve->knot_count - 1].x;
    for (size_t i = 0; measured > 0 && i < curve->knot_count; i++)
        curve->knots[i].x *= curve->length / measured;
}

static void read_shape(opendrive *self, const xml_element *element, geometry *curve)
{
    const xml_element *shape = element->first_child;
    while (shape && is_one_of("userData|include|dataQuality", shape->name))
        shape = shape->next;
    if (!shape) {
        opendrive_error(self, element, "<geometry> has no curve");
    } else if (strcmp(shape->name, "arc") == 0) {
        curve->curvature = read_number(self, shape, "curvature", NAN);
    } else if (strcmp(shape->name, "spiral") == 0) {
        read_spiral(self, shape, curve);
    } else if (strcmp(shape->name, "poly3") == 0) {
        curve->u.b = 1;
        curve->v = read_cubic(self, shape, "");
        measure(self, shape, curve, curve->length);
    } else if (strcmp(shape->name, "paramPoly3") == 0) {
        read_parametric(self, shape, curve);
    } else if (strcmp(shape->name, "line") != 0) {
        opendrive_error(self, shape,
                        "<%s> is an unknown curve; there are line, arc, spiral, poly3 and paramPoly3",
                        shape->name);
    }
}

static int by_start(const void *a, const void *b)
{
    const geometry *first = a, *second = b;
    double apart = first->s != second->s ? first->s - second->s : first->length - second->length;
    return (apart > 0) - (apart < 0);
}

/* Some editors leave a geometry of no length between two others. */
static bool leaves_no_gap(opendrive *self, const road *way, const xml_element *element, double s)
{
    const double rounding = 1e-3; /* m */
    double next = xml_next(element) ? read_number(self, xml_next(element), "s", NAN) : way->length;
    return way->length > 0 && fabs(next - s) < rounding;
}

void read_plan_view(opendrive *self, road *way)
{
    XML_EACH (element, xml_child(way->element, "planView"), "geometry") {
        geometry curve = {.s = read_number(self, element, "s", NAN),
                          .length = read_number(self, element, "length", NAN),
                          .start = {read_number(self, element, "x", NAN),
                                    read_number(self, element, "y", NAN),
                                    read_number(self, element, "hdg", NAN)}};
        if (curve.length == 0 && leaves_no_gap(self, way, element, curve.s)) {
            cmb_warn(self->host, "%s:%zu: this geometry has no length, and is skipped", self->path,
                     element->line);
            continue;
        }
        if (!(curve.length > 0 && curve.length <= LONGEST_ROAD))
            opendrive_error(self, element, "a geometry's length must be above 0 and at most %g km, not %g m",
                            LONGEST_ROAD / 1000, curve.length);
        if (cmb_failed(self->error))
            return;
        read_shape(self, element, &curve);
        CMB_PUSH(way->plan, way->geometry_count, curve);
    }
    if (way->plan)
        qsort(way->plan, way->geometry_count, sizeof *way->plan, by_start);
    else
        opendrive_error(self, way->element, "road '%.40s' has no <geometry> in a <planView>", way->id);
}

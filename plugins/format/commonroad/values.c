#include "commonroad.h"

/* Elements that are read. */
#define USED                                                                                                 \
    "x|y|point|exact|time|state|position|orientation|velocity|velocityY|intervalStart|intervalEnd|"          \
    "rectangle|"                                                                                             \
    "circle|polygon|shapeGroup|length|width|radius|center|shape|type|role|initialState|trajectory|"          \
    "occupancySet|"                                                                                          \
    "occupancy|lanelet|leftBound|rightBound|predecessor|successor|adjacentLeft|adjacentRight|laneletType|"   \
    "speedLimit|stopLine|trafficSignRef|trafficLightRef|trafficSign|trafficSignElement|trafficSignID|"       \
    "additionalValue|trafficLight|cycle|cycleElement|duration|color|timeOffset|active|obstacle|"             \
    "staticObstacle|dynamicObstacle|environmentObstacle|planningProblem|goalState|steeringAngle"

/* Elements of the format that have no bearing on the simulation. */
#define UNUSED                                                                                               \
    "acceleration|yawRate|slipAngle|z|lineMarking|location|scenarioTags|intersection|virtual|direction|"     \
    "userOneWay|userBidirectional|initialSignalState|signalSeries|phantomObstacle|accelerationY|jerk"

void commonroad_skip_unknown(commonroad *self, const xml_element *element)
{
    for (const xml_element *child = element->first_child; child; child = child->next) {
        if (cmb_choice_index(USED, child->name) >= 0)
            commonroad_skip_unknown(self, child);
        else if (cmb_choice_index(UNUSED, child->name) < 0)
            note_skipped(&self->skipped, child->name, child->line);
    }
}

double commonroad_number(commonroad *self, const xml_element *parent, const char *name, double standard)
{
    const xml_element *child = xml_child(parent, name);
    double value = 0;
    if (!child && !isnan(standard))
        return standard;
    if (!child)
        commonroad_error(self, parent, "<%s> has no <%s>", parent->name, name);
    else if (!cmb_parse_number(child->text, &value) || fabs(value) > CMB_MAX_COORDINATE)
        commonroad_error(self, child, "<%s> must be a number, not '%.40s'", name, child->text);
    return cmb_failed(self->error) ? 0 : value;
}

cmb_interval commonroad_interval(commonroad *self, const xml_element *parent, const char *name)
{
    const xml_element *child = xml_child(parent, name);
    if (!child)
        return (cmb_interval){-INFINITY, INFINITY};
    bool exact = !xml_child(child, "intervalStart");
    cmb_interval range = {commonroad_number(self, child, exact ? "exact" : "intervalStart", NAN), 0};
    range.high = exact ? range.low : commonroad_number(self, child, "intervalEnd", NAN);
    if (range.high < range.low)
        commonroad_error(self, child, "<%s> ends at %g, before it starts at %g", name, range.high, range.low);
    return range;
}

double commonroad_middle(commonroad *self, const xml_element *parent, const char *name)
{
    cmb_interval range = commonroad_interval(self, parent, name);
    return isinf(range.low) ? 0 : (range.low + range.high) / 2;
}

cmb_point commonroad_point(commonroad *self, const xml_element *point)
{
    double x = point ? commonroad_number(self, point, "x", NAN) : 0;
    return cmb_xy(x, point ? commonroad_number(self, point, "y", NAN) : 0);
}

cmb_polygon commonroad_points(commonroad *self, const xml_element *parent)
{
    cmb_polygon list = {0};
    XML_EACH (point, parent, "point")
        CMB_PUSH(list.points, list.count, commonroad_point(self, point));
    return list;
}

static cmb_point centroid_of(cmb_polygon shape)
{
    cmb_point origin = shape.count ? shape.points[0] : cmb_xy(0, 0), moment = {0, 0};
    double total = 0;
    for (size_t i = 1; i + 1 < shape.count; i++) {
        cmb_point a = cmb_sub(shape.points[i], origin), b = cmb_sub(shape.points[i + 1], origin);
        moment = cmb_add(moment, cmb_scale(cmb_add(a, b), cmb_cross(a, b) / 3));
        total += cmb_cross(a, b);
    }
    return fabs(total) > 1e-9 ? cmb_add(origin, cmb_scale(moment, 1 / total)) : origin;
}

static void add_shape(shapes *list, cmb_polygon shape, cmb_point pivot)
{
    CMB_RESERVE(list->pivots, list->count + 1)[list->count] = pivot;
    CMB_PUSH(list->items, list->count, shape);
}

static void add_shapes(commonroad *self, const xml_element *parent, shapes *list)
{
    for (const xml_element *part = parent ? parent->first_child : NULL; part; part = part->next) {
        cmb_point centre = commonroad_point(self, xml_child(part, "center")), corners[4];
        if (strcmp(part->name, "rectangle") == 0) {
            cmb_pose pose = {centre.x, centre.y, commonroad_number(self, part, "orientation", 0)};
            double half = commonroad_number(self, part, "length", NAN) / 2;
            cmb_box_corners(pose, half, half, commonroad_number(self, part, "width", NAN), corners);
            add_shape(list, cmb_polygon_of(corners, 4), centre);
        } else if (strcmp(part->name, "circle") == 0) {
            add_shape(list, cmb_polygon_around(centre, commonroad_number(self, part, "radius", NAN)), centre);
        } else if (strcmp(part->name, "polygon") == 0 && xml_child(part, "point")) {
            cmb_polygon shape = commonroad_points(self, part);
            add_shape(list, shape, centroid_of(shape));
        } else if (strcmp(part->name, "shapeGroup") == 0 || strcmp(part->name, "shape") == 0) {
            add_shapes(self, part, list);
        }
    }
}

shapes commonroad_shapes(commonroad *self, const xml_element *parent)
{
    shapes list = {0};
    add_shapes(self, parent, &list);
    return list;
}

void shapes_free(shapes list)
{
    for (size_t i = 0; i < list.count; i++)
        free(list.items[i].points);
    free(list.items);
    free(list.pivots);
}

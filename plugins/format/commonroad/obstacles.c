/* As in commonroad-io, each part of an obstacle's shape turns about its own centre, and is then shifted to
 * the obstacle's position. Each part of a moving one is an actor; where its place is uncertain, it is the box
 * around where it may be. */
#include "commonroad.h"

static int32_t read_category(commonroad *self, const xml_element *obstacle)
{
    const char *type = xml_text(obstacle, "type");
    int category = cmb_choice_index(CMB_CATEGORIES, type);
    if (category >= 0)
        return category;
    if (cmb_choice_index("taxi|priorityVehicle|parkedVehicle", type) >= 0)
        return CMB_CAR;
    if (*type && cmb_choice_index("unknown|train|constructionZone|roadBoundary|building|pillar|median_strip",
                                  type) < 0)
        note_skipped(&self->skipped, type, xml_child(obstacle, "type")->line);
    return CMB_OTHER;
}

/* The bounds of shapes along a heading. */
static cmb_bounds extent_of(shapes list, double yaw)
{
    cmb_bounds bounds = cmb_bounds_of(NULL, 0);
    cmb_frame turned = cmb_frame_of((cmb_pose){0, 0, yaw});
    for (size_t i = 0; i < list.count; i++)
        for (size_t j = 0; j < list.items[i].count; j++)
            bounds = cmb_bounds_with(bounds, cmb_to_local(turned, list.items[i].points[j]));
    return bounds;
}

static void set_box(cmb_actor_sample *sample, cmb_pose frame, cmb_bounds bounds)
{
    cmb_point centre = cmb_between(bounds.low, bounds.high, 0.5);
    sample->pose = cmb_pose_compose(frame, (cmb_pose){centre.x, centre.y, 0});
    sample->length = bounds.high.x - bounds.low.x;
    sample->width = bounds.high.y - bounds.low.y;
}

static cmb_actor_sample read_state(commonroad *self, const xml_element *state, cmb_bounds body,
                                   cmb_point pivot)
{
    const xml_element *position = xml_child(state, "position");
    cmb_actor_sample sample = {.time = self->step * commonroad_middle(self, state, "time"),
                               .speed = commonroad_middle(self, state, "velocity")};
    cmb_point place = cmb_add(commonroad_point(self, xml_child(position, "point")), pivot);
    cmb_pose frame = {place.x, place.y, commonroad_middle(self, state, "orientation")};
    if (xml_child(state, "velocityY") && !xml_child(state, "orientation")) { /* a point mass */
        double north = commonroad_middle(self, state, "velocityY");
        frame.yaw = atan2(north, sample.speed);
        sample.speed = hypot(north, sample.speed);
    }
    shapes region = commonroad_shapes(self, position);
    if (region.count) {
        cmb_bounds spread = extent_of(region, frame.yaw);
        body = (cmb_bounds){cmb_add(body.low, spread.low), cmb_add(body.high, spread.high)};
    } else if (!xml_child(position, "point")) {
        commonroad_error(self, state, "<%s> has no position", state->name);
    }
    shapes_free(region);
    set_box(&sample, frame, body);
    return sample;
}

/* In order of time; of two at one time, the later in the file stands. */
static void add_sample(cmb_recorded_actor *actor, cmb_actor_sample sample)
{
    size_t at = actor->sample_count;
    while (at > 0 && actor->samples[at - 1].time > sample.time)
        at--;
    if (at > 0 && actor->samples[at - 1].time == sample.time) {
        actor->samples[at - 1] = sample;
        return;
    }
    CMB_RESERVE(actor->samples, actor->sample_count + 1);
    memmove(actor->samples + at + 1, actor->samples + at, (actor->sample_count++ - at) * sizeof sample);
    actor->samples[at] = sample;
}

static void read_occupancy(commonroad *self, const xml_element *occupancy, cmb_recorded_actor *actor)
{
    cmb_actor_sample sample = actor->samples[0];
    shapes region = commonroad_shapes(self, xml_child(occupancy, "shape"));
    cmb_interval steps = commonroad_interval(self, occupancy, "time");
    set_box(&sample, (cmb_pose){0, 0, sample.pose.yaw}, extent_of(region, sample.pose.yaw));
    for (int end = 0; end < 2 && region.count && isfinite(steps.low); end++) {
        sample.time = self->step * (end ? steps.high : steps.low);
        add_sample(actor, sample);
    }
    shapes_free(region);
}

static bool is_uncertain(const xml_element *obstacle)
{
    XML_EACH (state, xml_child(obstacle, "trajectory"), "state")
        if (!xml_child(xml_child(state, "position"), "point"))
            return true;
    return xml_child(obstacle, "occupancySet") ||
           !xml_child(xml_child(xml_child(obstacle, "initialState"), "position"), "point");
}

static cmb_polygon seen_from(cmb_polygon shape, cmb_point origin)
{
    cmb_polygon shifted = cmb_polygon_of(shape.points, shape.count);
    for (size_t i = 0; i < shifted.count; i++)
        shifted.points[i] = cmb_sub(shifted.points[i], origin);
    return shifted;
}

static void read_moving(commonroad *self, const xml_element *obstacle, shapes body, size_t part)
{
    const double fills = 0.999; /* of its box's area */
    cmb_scene *world = self->scene;
    cmb_recorded_actor actor = {.object.category = read_category(self, obstacle)};
    if (part > 0 || !cmb_parse_integer(xml_word(obstacle, "id"), &actor.object.id))
        actor.object.id = -2 - (int64_t)world->actor_count;
    cmb_point pivot = body.pivots[part];
    cmb_polygon shape = seen_from(body.items[part], pivot);
    cmb_bounds bounds = cmb_bounds_of(shape.points, shape.count);
    cmb_point size = cmb_sub(bounds.high, bounds.low);
    if (fabs(cmb_polygon_area(shape)) < fills * size.x * size.y && !is_uncertain(obstacle))
        CMB_PUSH(actor.parts, actor.part_count, seen_from(shape, cmb_between(bounds.low, bounds.high, 0.5)));
    free(shape.points);
    add_sample(&actor, read_state(self, xml_child(obstacle, "initialState"), bounds, pivot));
    XML_EACH (state, xml_child(obstacle, "trajectory"), "state")
        add_sample(&actor, read_state(self, state, bounds, pivot));
    XML_EACH (occupancy, part ? NULL : xml_child(obstacle, "occupancySet"), "occupancy")
        read_occupancy(self, occupancy, &actor);
    world->task.end_time = fmax(world->task.end_time, actor.samples[actor.sample_count - 1].time);
    CMB_PUSH(world->actors, world->actor_count, actor);
}

static void read_fixed(commonroad *self, const xml_element *obstacle, shapes body, size_t part)
{
    cmb_obstacles *list = &self->scene->obstacles;
    const xml_element *state = xml_child(obstacle, "initialState");
    cmb_point pivot = state ? body.pivots[part] : cmb_xy(0, 0);
    cmb_frame frame =
        cmb_frame_of(state ? read_state(self, state, (cmb_bounds){0}, pivot).pose : (cmb_pose){0});
    int32_t kind = strcmp(xml_text(obstacle, "type"), "building") == 0 ? CMB_BUILDING : CMB_OBSTACLE;
    read_category(self, obstacle);
    cmb_polygon outline = seen_from(body.items[part], pivot);
    for (size_t i = 0; i < outline.count; i++)
        outline.points[i] = cmb_to_world(frame, outline.points[i]);
    CMB_PUSH(list->items, list->count, (cmb_obstacle){kind, outline});
}

void commonroad_read_obstacles(commonroad *self)
{
    for (const xml_element *element = self->root->first_child; element; element = element->next) {
        int kind =
            cmb_choice_index("obstacle|dynamicObstacle|staticObstacle|environmentObstacle", element->name);
        if (kind < 0)
            continue;
        bool moves = kind == 1 || (kind == 0 && strcmp(xml_text(element, "role"), "static") != 0);
        shapes body = commonroad_shapes(self, xml_child(element, "shape"));
        if (body.count == 0)
            commonroad_error(self, element, "<%s> has no rectangle, circle or polygon as its shape",
                             element->name);
        else if (moves && !xml_child(element, "initialState"))
            commonroad_error(self, element, "<%s> has no <initialState>", element->name);
        for (size_t part = 0; part < body.count && !cmb_failed(self->error); part++)
            (moves ? read_moving : read_fixed)(self, element, body, part);
        shapes_free(body);
    }
}

/* The `traffic` and `scripted` lists of a Lua scene. */
#include "scene.h"

#define COMMON_KEYS "category|length|width|speed|depart|every|count|"

static const struct {
    double length, width, speed;
} typical[] = {
    [CMB_CAR] = {4.5, 1.8, 13.9},  [CMB_TRUCK] = {9, 2.5, 11},
    [CMB_BUS] = {12, 2.5, 11},     [CMB_MOTORCYCLE] = {2.2, 0.8, 13.9},
    [CMB_BICYCLE] = {1.8, 0.6, 5}, [CMB_PEDESTRIAN] = {0.5, 0.5, 1.4},
    [CMB_OTHER] = {1, 1, 1},
};

static void read_common(scene_actor *actor, const cmb_value *entry, cmb_error *error)
{
    cmb_object *object = &actor->object;
    object->category = cmb_table_choice(entry, "category", "car", CMB_CATEGORIES, error);
    object->category = object->category < 0 ? CMB_CAR : object->category;
    object->length = cmb_table_number(entry, "length", typical[object->category].length, 0.05, 50, error);
    object->width = cmb_table_number(entry, "width", typical[object->category].width, 0.05, 10, error);
    actor->cruise = cmb_table_number(entry, "speed", typical[object->category].speed, 0.01, 100, error);
    actor->depart = cmb_table_number(entry, "depart", 0, 0, 1e7, error);
}

static void read_scripted(scene_actor *actor, const cmb_value *entry, cmb_error *error)
{
    const cmb_value *at = cmb_table_get(entry, "at"), *points = cmb_table_get(entry, "path");
    actor->kind = SCRIPTED;
    actor->trigger = cmb_table_number(entry, "trigger", 0, 0, 1e4, error);
    actor->stays = cmb_table_flag(entry, "stays", false, error);
    if (cmb_table_get(entry, "radius")) {
        double radius = cmb_table_number(entry, "radius", NAN, 0.025, 25, error);
        actor->object.length = actor->object.width = 2 * radius;
        CMB_PUSH(actor->recording.parts, actor->recording.part_count,
                 cmb_polygon_around(cmb_xy(0, 0), radius));
    }
    if (!at == !points) {
        cmb_error_record(error, entry->file, (size_t)entry->line, "give either 'path' or 'at'");
    } else if (at) {
        actor->object.pose = cmb_value_pose(at, error);
    } else {
        cmb_path spline = {0};
        read_spline(&spline, points, false, 0, error);
        for (size_t i = 0; i < spline.count; i++)
            cmb_curve_add(&actor->path, cmb_waypoint_place(spline.points[i]));
        free(spline.points);
    }
}

bool is_anywhere(const cmb_value *place, cmb_error *error)
{
    if (place && place->kind == CMB_VALUE_TEXT && strcmp(place->text, "anywhere") != 0)
        cmb_error_record(error, place->file, (size_t)place->line,
                         "'%s' must be a place or \"anywhere\", not '%s'", place->key, place->text);
    return place && place->kind == CMB_VALUE_TEXT;
}

static int32_t read_lane(const scene *self, const cmb_value *place, double *along, cmb_error *error)
{
    cmb_pose pose = cmb_value_pose(place, error);
    if (place->count < 3 && !cmb_table_get(place, "yaw"))
        pose.yaw = NAN;
    int32_t lane = cmb_network_locate(&self->network, pose, LANE_REACH, along);
    if (lane < 0)
        cmb_error_record(error, place->file, (size_t)place->line, "'%s' is on no lane", place->key);
    return lane;
}

static void read_driven(const scene *self, scene_actor *actor, const cmb_value *entry, cmb_error *error)
{
    const cmb_value *from = cmb_table_get(entry, "from"), *to = cmb_table_get(entry, "to");
    actor->kind = DRIVEN;
    actor->courteous = cmb_table_flag(entry, "courteous", false, error);
    actor->changes_lanes = cmb_table_flag(entry, "overtakes", true, error);
    if (!from) {
        cmb_error_record(error, entry->file, (size_t)entry->line, "'traffic' needs 'from'");
        return;
    }
    actor->anywhere = is_anywhere(from, error);
    actor->last_lane = -1;
    if (actor->anywhere && (to || !self->network.count))
        cmb_error_record(error, from->file, (size_t)from->line,
                         "traffic from anywhere needs lanes, and takes no 'to'");
    if (actor->anywhere)
        return;
    actor->lane = read_lane(self, from, &actor->along, error);
    actor->last_lane = to ? read_lane(self, to, &actor->last_along, error) : -1;
    if (!to || cmb_failed(error))
        return;
    actor->costs = CMB_NEW(double, self->network.count);
    for (size_t i = 0; i < self->network.count; i++)
        actor->costs[i] = (int32_t)i == actor->last_lane ? 0 : INFINITY;
    cmb_network_costs(&self->network, actor->costs);
    if (isinf(actor->costs[actor->lane]))
        cmb_error_record(error, to->file, (size_t)to->line, "no lanes lead from 'from' to 'to'");
}

static void read_entry(scene *self, const cmb_value *entry, bool driven, cmb_error *error)
{
    const char *keys =
        driven ? COMMON_KEYS "from|to|courteous|overtakes" : COMMON_KEYS "path|at|trigger|stays|radius";
    if (!cmb_table_expect(entry, keys, error))
        return;
    int count = cmb_table_integer(entry, "count", 1, 0, 10000, error);
    double every = cmb_table_number(entry, "every",
                                    count > 1 && !is_anywhere(cmb_table_get(entry, "from"), error) ? NAN : 0,
                                    0, 1e7, error);
    for (int i = 0; i < count && !cmb_failed(error); i++) {
        scene_actor actor = {.object.id = (int64_t)self->actor_count + 1};
        read_common(&actor, entry, error);
        actor.depart += i * every;
        if (driven)
            read_driven(self, &actor, entry, error);
        else
            read_scripted(&actor, entry, error);
        CMB_PUSH(self->actors, self->actor_count, actor);
    }
}

void read_actors(scene *self, const cmb_value *table, cmb_error *error)
{
    const cmb_value *traffic = cmb_table_list(table, "traffic", 0, error);
    const cmb_value *scripted = cmb_table_list(table, "scripted", 0, error);
    for (size_t i = 0; i < traffic->count; i++)
        read_entry(self, &traffic->items[i], true, error);
    for (size_t i = 0; i < scripted->count; i++)
        read_entry(self, &scripted->items[i], false, error);
}

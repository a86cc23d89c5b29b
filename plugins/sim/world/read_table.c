/* A scene written in Lua; docs/scenes.md describes it. */
#include "scene.h"

#define SPACING 2.0 /* m */
#define SCENE_KEYS                                                                                           \
    "duration|weather|friction|visibility|map|roads|junctions|areas|buildings|obstacles|traffic|scripted|"   \
    "ego"

static cmb_polygon read_points(const cmb_value *list, cmb_error *error)
{
    cmb_polygon points = {0};
    cmb_table_expect(list, "", error);
    for (size_t i = 0; i < list->count; i++)
        CMB_PUSH(points.points, points.count, cmb_value_point(&list->items[i], error));
    return points;
}

void read_spline(cmb_path *path, const cmb_value *points, bool closed, double speed, cmb_error *error)
{
    cmb_polygon knots = read_points(points, error);
    if (!cmb_failed(error) && !cmb_path_through(path, knots.points, knots.count, closed, SPACING, speed))
        cmb_error_record(error, points->file, (size_t)points->line, "'%s' needs two distinct points",
                         points->key);
    free(knots.points);
}

static cmb_polygon read_outline(const cmb_value *shape, cmb_error *error)
{
    const cmb_value *at = cmb_table_get(shape, "at");
    if (!at) {
        if (shape->count < 2)
            cmb_error_record(error, shape->file, (size_t)shape->line,
                             "each of '%s' is two or more points, or has 'at' and a size", shape->key);
        return read_points(shape, error);
    }
    cmb_table_expect(shape, "at|length|width|radius", error);
    cmb_pose pose = cmb_value_pose(at, error);
    if (cmb_table_get(shape, "radius"))
        return cmb_polygon_around(cmb_place(pose), cmb_table_number(shape, "radius", NAN, 0.001, 1e4, error));
    double length = cmb_table_number(shape, "length", NAN, 0.001, 1e5, error);
    cmb_point corners[4];
    cmb_box_corners(pose, length / 2, length / 2, cmb_table_number(shape, "width", NAN, 0.001, 1e5, error),
                    corners);
    return cmb_polygon_of(corners, 4);
}

static void read_obstacles(scene *self, const cmb_value *list, int32_t kind, cmb_error *error)
{
    for (size_t i = 0; i < list->count; i++)
        CMB_PUSH(self->obstacles.items, self->obstacles.count,
                 (cmb_obstacle){kind, read_outline(&list->items[i], error)});
}

static void read_weather(scene *self, const cmb_value *table, cmb_error *error)
{
    static const struct {
        double friction, visibility;
    } kinds[] = {{1, 1}, {0.6, 0.7}, {0.9, 0.3}, {0.3, 0.5}, {0.1, 1}};
    int kind = cmb_table_choice(table, "weather", "clear", "clear|rain|fog|snow|ice", error);
    kind = kind < 0 ? 0 : kind;
    self->friction = cmb_table_number(table, "friction", kinds[kind].friction, 0.01, 3, error);
    self->visibility = cmb_table_number(table, "visibility", kinds[kind].visibility, 0.01, 1, error);
}

/* The path is relative to the file that wrote it. */
static cmb_status take_map(scene *self, const cmb_value *table, const cmb_host *host, cmb_error *error)
{
    const cmb_value *map = cmb_table_get(table, "map");
    const char *name = cmb_value_text(map, error), *slash = map->file ? strrchr(map->file, '/') : NULL;
    double green = cmb_table_number(table, "green", GREEN, 0, 1000, error);
    cmb_scene_request request = {.keep_left =
                                     cmb_table_choice(table, "keep", "right", "right|left", error) == 1};
    if (cmb_table_get(table, "roads") || cmb_table_get(table, "junctions"))
        cmb_error_record(error, map->file, (size_t)map->line,
                         "give either 'map', or 'roads' and 'junctions'");
    if (cmb_failed(error))
        return CMB_OK;
    char *path = cmb_format("%.*s%s", slash && *name != '/' ? (int)(slash + 1 - map->file) : 0,
                            slash ? map->file : "", name);
    request.path = path;
    cmb_status status = read_map(self, &request, host);
    if (green > 0)
        scene_time_lights(self, green);
    free(path);
    return status;
}

static void read_shapes(scene *self, const cmb_value *table, cmb_error *error)
{
    const cmb_value *areas = cmb_table_list(table, "areas", 0, error);
    for (size_t i = 0; i < areas->count; i++)
        CMB_PUSH(self->map.areas, self->map.area_count, read_outline(&areas->items[i], error));
    read_obstacles(self, cmb_table_list(table, "buildings", 0, error), CMB_BUILDING, error);
    read_obstacles(self, cmb_table_list(table, "obstacles", 0, error), CMB_OBSTACLE, error);
}

cmb_status scene_from_table(scene *self, const cmb_value *table, const cmb_vehicle *vehicle,
                            const cmb_host *host)
{
    cmb_error error = {0};
    const cmb_value *map = cmb_table_get(table, "map"), *ego = cmb_table_get(table, "ego");
    if (!cmb_table_expect(table, map ? SCENE_KEYS "|keep|green" : SCENE_KEYS, &error))
        return cmb_refuse(host, "%s", error.text);
    self->end_time = cmb_table_get(table, "duration")
                         ? cmb_table_number(table, "duration", NAN, 0, 1e7, &error)
                     : ego ? NAN
                           : DURATION;
    read_weather(self, table, &error);
    if (map) {
        cmb_status status = take_map(self, table, host, &error);
        if (status != CMB_OK)
            return status;
    } else {
        read_roads(self, table, &error);
        cmb_network_build(&self->network, &self->map.lanes);
    }
    read_shapes(self, table, &error);
    read_actors(self, table, &error);
    if (ego && !cmb_failed(&error))
        read_ego(self, ego, vehicle, host->seed, &error);
    return cmb_failed(&error) ? cmb_refuse(host, "%s", error.text) : CMB_OK;
}

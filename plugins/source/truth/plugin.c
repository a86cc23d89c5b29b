#include <camber/geometry.h>
#include <camber/memory.h>
#include <camber/msg/truth.h>
#include <camber/plugin.h>
#include <camber/reflect.h>
#include <camber/text.h>
#include <jansson.h>
#include <math.h>

#define WIDEST_SHAPE 10000.0 /* m; a score fills each polygon with cells */

typedef struct {
    const char *path;
    double lane_width;
    cmb_true_road *road;
    char *file;
    cmb_error error;
    bool pending;
} truth;

static cmb_polygon read_points(truth *self, const json_t *list, const char *key, size_t index)
{
    cmb_polygon line = {0};
    if (!json_is_array(list))
        cmb_error_record(&self->error, self->file, 0, "%s[%zu] must be a list of points", key, index);
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *pair = json_array_get(list, i), *x = json_array_get(pair, 0),
                     *y = json_array_get(pair, 1);
        cmb_point point = {json_number_value(x), json_number_value(y)};
        if (!json_is_number(x) || !json_is_number(y) ||
            fmax(fabs(point.x), fabs(point.y)) > CMB_MAX_COORDINATE)
            cmb_error_record(&self->error, self->file, 0, "%s[%zu][%zu] must be [x, y] within ±%g", key,
                             index, i, CMB_MAX_COORDINATE);
        CMB_PUSH(line.points, line.count, point);
    }
    cmb_bounds bounds = cmb_bounds_of(line.points, line.count);
    if (line.count && cmb_distance(bounds.low, bounds.high) > WIDEST_SHAPE)
        cmb_error_record(&self->error, self->file, 0, "%s[%zu] is more than %g m across", key, index,
                         WIDEST_SHAPE);
    return line;
}

static void read_map(truth *self, const json_t *root)
{
    cmb_map *map = &self->road->map;
    const json_t *areas = json_object_get(root, "road"), *lanes = json_object_get(root, "lanes");
    if (!json_is_array(areas) || (lanes && !json_is_array(lanes)))
        cmb_error_record(&self->error, self->file, 0,
                         "it needs \"road\", a list of polygons, and may have \"lanes\", a list of lines");
    for (size_t i = 0; i < json_array_size(areas); i++)
        CMB_PUSH(map->areas, map->area_count, read_points(self, json_array_get(areas, i), "road", i));
    map->lanes.ego_lane = -1;
    for (size_t i = 0; i < json_array_size(lanes); i++) {
        cmb_polygon line = read_points(self, json_array_get(lanes, i), "lanes", i);
        cmb_lane lane = {.left = -1, .right = -1, .oncoming = -1, .confidence = 1};
        for (size_t at = 0; at < line.count; at++)
            CMB_PUSH(lane.points, lane.count,
                     (cmb_lane_point){line.points[at].x, line.points[at].y, self->lane_width});
        CMB_PUSH(map->lanes.items, map->lanes.count, lane);
        free(line.points);
    }
}

static bool is_json(const char *path)
{
    cmb_error ignored = {0};
    cmb_text text;
    bool opens_object =
        cmb_text_open_in_parts(&text, path, &ignored) && text.content[strspn(text.content, " \t\n")] == '{';
    cmb_text_close(&text);
    return opens_object || cmb_has_suffix(path, ".json");
}

/* In a drive's folder, or beside its file of tracks. */
static char *find_truth(const char *drive)
{
    const char *slash = strrchr(drive, '/');
    char *folder = cmb_is_folder(drive) ? cmb_copy_text(drive)
                   : slash              ? cmb_format("%.*s", (int)(slash - drive), drive)
                                        : cmb_copy_text(".");
    char *path = cmb_find_in_folder(folder, "truth.json");
    free(folder);
    return path;
}

static cmb_status start(void *state, const cmb_host *host)
{
    truth *self = state;
    bool is_drive = cmb_is_folder(self->path) || (cmb_file_exists(self->path) && !is_json(self->path));
    self->file = is_drive ? find_truth(self->path) : cmb_copy_text(self->path);
    if (is_drive && !cmb_file_exists(self->file))
        return CMB_OK;
    host->reads(host, self->file);
    cmb_text text;
    if (cmb_text_open(&text, self->file, &self->error)) {
        json_error_t fault;
        json_t *root = json_loadb(text.content, text.size, JSON_DECODE_INT_AS_REAL, &fault);
        if (root)
            read_map(self, root);
        else
            cmb_error_record(&self->error, self->file, (size_t)fault.line, "%s", fault.text);
        json_decref(root);
    }
    cmb_text_close(&text);
    self->pending = true;
    return cmb_failed(&self->error) ? cmb_refuse(host, "%s", self->error.text) : CMB_OK;
}

static cmb_status step(void *state, const cmb_host *host)
{
    (void)host;
    truth *self = state;
    cmb_status status = self->pending ? CMB_OK : CMB_IDLE;
    self->pending = false;
    return status;
}

static void destroy(void *state)
{
    truth *self = state;
    cmb_message_free(&cmb_true_road_type, self->road);
    free(self->file);
}

CMB_PLUGIN(
    truth, "source.truth", "The surveyed road of a drive, from its truth.json; nothing if it has none.",
    CMB_PARAMS(CMB_PATH(truth, path, CMB_REQUIRED,
                        "the drive's folder or its file of tracks, or the truth's own file"),
               CMB_REAL(truth, lane_width, 3.5, 1, 10, "m", "given to the lanes, as the file has none")),
    CMB_OUTPUTS(CMB_PORT(truth, road, cmb_true_road)), .start = start, .step = step, .destroy = destroy);

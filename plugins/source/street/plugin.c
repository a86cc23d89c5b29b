#include <camber/geometry.h>
#include <camber/memory.h>
#include <camber/msg/people.h>
#include <camber/plugin.h>
#include <camber/reflect.h>
#include <camber/text.h>
#include <jansson.h>

#define KEYS "area|road|crosswalks|obstacles|destinations"

typedef struct {
    const char *path;
    cmb_street *street;
    char *file;
    cmb_error error;
    bool is_sent;
} reader;

/* `name` is like road[2], for messages. */
static cmb_polygon read_points(reader *self, const json_t *list, const char *name, size_t fewest)
{
    cmb_polygon line = {0};
    if (!json_is_array(list) || json_array_size(list) < fewest)
        cmb_error_record(&self->error, self->file, 0, "%s must be a list of %zu or more points", name,
                         fewest);
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *x = json_array_get(json_array_get(list, i), 0),
                     *y = json_array_get(json_array_get(list, i), 1);
        cmb_point point = {json_number_value(x), json_number_value(y)};
        if (!json_is_number(x) || !json_is_number(y) ||
            fmax(fabs(point.x), fabs(point.y)) > CMB_MAX_COORDINATE)
            cmb_error_record(&self->error, self->file, 0, "%s[%zu] must be [x, y] within ±%g", name, i,
                             CMB_MAX_COORDINATE);
        CMB_PUSH(line.points, line.count, point);
    }
    return line;
}

static void read_polygons(reader *self, const json_t *root, const char *key, size_t fewest,
                          cmb_polygon **items, size_t *count)
{
    const json_t *list = json_object_get(root, key);
    if (list && !json_is_array(list) && !json_is_null(list))
        cmb_error_record(&self->error, self->file, 0, "%s must be a list of polygons", key);
    for (size_t i = 0; i < json_array_size(list); i++) {
        char name[64];
        snprintf(name, sizeof name, "%s[%zu]", key, i);
        CMB_PUSH(*items, *count, read_points(self, json_array_get(list, i), name, fewest));
    }
}

/* Any key may be there for other programs, but a slip would lose a part of the street unseen. */
static void refuse_slips(reader *self, json_t *root)
{
    for (void *member = json_object_iter(root); member; member = json_object_iter_next(root, member)) {
        size_t length;
        const char *key = json_object_iter_key(member), *meant = cmb_nearest_name(KEYS, key, &length);
        if (meant && !json_object_getn(root, meant, length))
            cmb_error_record(&self->error, self->file, 0, "'%s' is not known; did you mean '%.*s'?", key,
                             (int)length, meant);
    }
}

static void read_street(reader *self, json_t *root)
{
    cmb_street *street = self->street;
    refuse_slips(self, root);
    street->area = read_points(self, json_object_get(root, "area"), "area", 3);
    read_polygons(self, root, "road", 3, &street->roads, &street->road_count);
    read_polygons(self, root, "crosswalks", 3, &street->crosswalks, &street->crosswalk_count);
    read_polygons(self, root, "obstacles", 2, &street->obstacles, &street->obstacle_count);
    cmb_polygon destinations = read_points(self, json_object_get(root, "destinations"), "destinations", 2);
    street->destinations = destinations.points;
    street->destination_count = destinations.count;
    if (!cmb_failed(&self->error) && cmb_polygon_area(street->area) == 0)
        cmb_error_record(&self->error, self->file, 0, "area encloses nothing");
}

static cmb_status start(void *state, const cmb_host *host)
{
    reader *self = state;
    self->file =
        cmb_is_folder(self->path) ? cmb_find_in_folder(self->path, "street.json") : cmb_copy_text(self->path);
    cmb_text text;
    if (cmb_text_open(&text, self->file, &self->error)) {
        json_error_t fault;
        json_t *root =
            json_loadb(text.content, text.size, JSON_DECODE_INT_AS_REAL | JSON_REJECT_DUPLICATES, &fault);
        if (root)
            read_street(self, root);
        else
            cmb_error_record(&self->error, self->file, (size_t)fault.line, "%s", fault.text);
        json_decref(root);
    }
    cmb_text_close(&text);
    return cmb_failed(&self->error) ? cmb_refuse(host, "%s", self->error.text) : CMB_OK;
}

/* With no drive beside it, a street is a run of one tick. */
static cmb_status advance(void *state, const cmb_host *host, double *time)
{
    (void)state;
    *time = 0;
    return host->tick ? CMB_END : CMB_OK;
}

static cmb_status step(void *state, const cmb_host *host)
{
    (void)host;
    reader *self = state;
    cmb_status status = self->is_sent ? CMB_IDLE : CMB_OK;
    self->is_sent = true;
    return status;
}

static void destroy(void *state)
{
    reader *self = state;
    if (self->street)
        cmb_message_free(&cmb_street_type, self->street);
    free(self->file);
}

CMB_PLUGIN(reader, "source.street",
           "A street's road, crosswalks, obstacles and destinations, from street.json.",
           CMB_PARAMS(CMB_PATH(reader, path, CMB_REQUIRED, "the file, or the folder that holds it")),
           CMB_OUTPUTS(CMB_PORT(reader, street, cmb_street)), .flags = CMB_SPARE_CLOCK, .start = start,
           .advance = advance, .step = step, .destroy = destroy);

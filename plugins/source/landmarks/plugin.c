#include <camber/csv.h>
#include <camber/memory.h>
#include <camber/msg/places.h>
#include <camber/plugin.h>
#include <camber/reflect.h>
#include <inttypes.h>
#include <math.h>

typedef struct {
    const char *path;
    double period;
    cmb_landmarks *map, *view;
    cmb_landmarks *views; /* in the order of their first rows */
    size_t count, next;
} landmarks;

static int64_t whole_number(cmb_csv *csv, const char *column)
{
    const char *text = cmb_csv_text(csv, cmb_csv_column(csv, column));
    int64_t value = 0;
    double real; /* a table of floats writes 3.0 */
    if (cmb_parse_integer(text, &value))
        return value;
    if (cmb_parse_number(text, &real) && real == floor(real) && fabs(real) < 0x1p53)
        return (int64_t)real;
    cmb_error_record(csv->error, csv->text.path, csv->line, "the %s '%.40s' is no whole number", column,
                     text);
    return 0;
}

static void add_row(cmb_landmarks *set, cmb_csv *csv)
{
    cmb_landmark landmark = {.id = whole_number(csv, "id")};
    landmark.x = cmb_csv_number(csv, cmb_csv_column(csv, "x"), CMB_MAX_COORDINATE);
    landmark.y = cmb_csv_number(csv, cmb_csv_column(csv, "y"), CMB_MAX_COORDINATE);
    if (cmb_csv_column(csv, "z") >= 0)
        landmark.z = cmb_csv_number(csv, cmb_csv_column(csv, "z"), CMB_MAX_COORDINATE);
    for (size_t i = 0; i < set->count; i++)
        if (set->items[i].id == landmark.id)
            cmb_error_record(csv->error, csv->text.path, csv->line, "landmark %" PRId64 " is there already",
                             landmark.id);
    CMB_PUSH(set->items, set->count, landmark);
}

static cmb_landmarks *view_numbered(landmarks *self, int64_t id)
{
    for (size_t i = self->count; i-- > 0;)
        if (self->views[i].id == id)
            return &self->views[i];
    CMB_PUSH(self->views, self->count, (cmb_landmarks){.id = id});
    return &self->views[self->count - 1];
}

static bool read_table(landmarks *self, bool of_views, cmb_error *error)
{
    char *path = cmb_find_in_folder(self->path, of_views ? "views.csv" : "map.csv");
    cmb_csv csv;
    bool open = cmb_csv_open(&csv, path, of_views ? "view,id,x,y" : "id,x,y", error);
    while (open && cmb_csv_next(&csv))
        add_row(of_views ? view_numbered(self, whole_number(&csv, "view")) : self->map, &csv);
    if (of_views && self->count == 0)
        cmb_error_record(error, path, 0, "holds no view");
    cmb_csv_close(&csv);
    free(path);
    return !cmb_failed(error);
}

static cmb_status start(void *state, const cmb_host *host)
{
    landmarks *self = state;
    cmb_error error = {0};
    bool read = (!host->is_read(host, self->map) || read_table(self, false, &error)) &&
                read_table(self, true, &error);
    return read ? CMB_OK : cmb_refuse(host, "%s", error.text);
}

static cmb_status advance(void *state, const cmb_host *host, double *time)
{
    const landmarks *self = state;
    host->progress(host, (double)self->next / (double)self->count);
    *time = (double)self->next * self->period;
    return self->next < self->count ? CMB_OK : CMB_END;
}

static cmb_status step(void *state, const cmb_host *host)
{
    landmarks *self = state;
    if (self->next > 0)
        host->withhold(host, self->map);
    cmb_message_copy(&cmb_landmarks_type, self->view, &self->views[self->next++]);
    return CMB_OK;
}

static void destroy(void *state)
{
    landmarks *self = state;
    for (size_t i = 0; i < self->count; i++)
        free(self->views[i].items);
    free(self->views);
    free(self->map->items);
    free(self->view->items);
}

CMB_PLUGIN(landmarks, "source.landmarks", "Gives a map of landmarks, and plays views of them.",
           CMB_PARAMS(CMB_PATH(landmarks, path, CMB_REQUIRED, "a folder with map.csv and views.csv"),
                      CMB_REAL(landmarks, period, 1, 1e-3, 1e4, "s", "between views")),
           CMB_OUTPUTS(CMB_PORT(landmarks, map, cmb_landmarks), CMB_PORT(landmarks, view, cmb_landmarks)),
           .start = start, .advance = advance, .step = step, .destroy = destroy);

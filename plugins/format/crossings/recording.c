#include "recording.h"

#include <camber/csv.h>

static const double PERSON_SIZE = 0.5, LARGEST_SIZE = 1000; /* m */
static const double FASTEST = 1000, LARGEST_YAW = 1e6;      /* m/s and rad */
static const double MISSED_ROWS = 3, SHORTEST_ABSENCE = 2;  /* periods and s; a longer gap is an absence */

typedef struct {
    char *name;
    size_t line;
    int32_t category;
    cmb_actor_sample sample; /* its yaw and speed are NaN where the file has none */
} row;

typedef struct {
    row *items;
    size_t count;
} rows;

static double optional_number(cmb_csv *csv, int column, double limit, double otherwise)
{
    return *cmb_csv_text(csv, column) ? cmb_csv_number(csv, column, limit) : otherwise;
}

static int32_t category_of(const cmb_csv *csv, int column, skipped *unknown)
{
    const char *name = cmb_csv_text(csv, column);
    for (int32_t category = 0; category <= CMB_OTHER; category++) {
        size_t length;
        const char *known = cmb_choice_name(CMB_CATEGORIES, category, &length);
        if (strlen(name) == length && strncasecmp(name, known, length) == 0)
            return category;
    }
    if (*name)
        note_skipped(unknown, name, csv->line);
    return CMB_PEDESTRIAN;
}

static void read_rows(rows *all, cmb_csv *csv, skipped *unknown)
{
    enum { T, ID, CLASS, X, Y, YAW, SPEED, LENGTH, WIDTH, COLUMNS };
    static const char *const NAMES[COLUMNS] = {"t",   "id",    "class",  "x",    "y",
                                               "yaw", "speed", "length", "width"};
    int at[COLUMNS];
    for (int i = 0; i < COLUMNS; i++)
        at[i] = cmb_csv_column(csv, NAMES[i]);
    while (cmb_csv_next(csv)) {
        row it = {.name = cmb_copy_text(cmb_csv_text(csv, at[ID])),
                  .line = csv->line,
                  .category = category_of(csv, at[CLASS], unknown)};
        it.sample.time = cmb_csv_number(csv, at[T], LATEST_TIME);
        it.sample.pose.x = cmb_csv_number(csv, at[X], CMB_MAX_COORDINATE);
        it.sample.pose.y = cmb_csv_number(csv, at[Y], CMB_MAX_COORDINATE);
        it.sample.pose.yaw = optional_number(csv, at[YAW], LARGEST_YAW, NAN);
        it.sample.speed = optional_number(csv, at[SPEED], FASTEST, NAN);
        it.sample.length = optional_number(csv, at[LENGTH], LARGEST_SIZE, PERSON_SIZE);
        it.sample.width = optional_number(csv, at[WIDTH], LARGEST_SIZE, PERSON_SIZE);
        if (!*it.name || it.sample.length < 0 || it.sample.width < 0)
            cmb_error_record(csv->error, csv->text.path, csv->line,
                             *it.name ? "a size is negative" : "the id is empty");
        CMB_PUSH(all->items, all->count, it);
    }
}

static int by_name_and_time(const void *first, const void *second)
{
    const row *a = first, *b = second;
    int order = strverscmp(a->name, b->name);
    order = order ? order : (a->sample.time > b->sample.time) - (a->sample.time < b->sample.time);
    return order ? order : (a->line > b->line) - (a->line < b->line);
}

/* From the row before, so that nothing is known sooner than it happened. */
static cmb_actor_sample completed(cmb_actor_sample sample, const cmb_actor_sample *before)
{
    cmb_point step = before ? cmb_sub(cmb_place(sample.pose), cmb_place(before->pose)) : cmb_xy(0, 0);
    if (isnan(sample.pose.yaw))
        sample.pose.yaw = atan2(step.y, step.x);
    if (isnan(sample.speed))
        sample.speed = before ? fmin(cmb_norm(step) / (sample.time - before->time), FASTEST) : 0;
    return sample;
}

/* One whose id is a word gets a negative number. A person is round. */
static void add_actor(cmb_scene *scene, const row *first, const row *end)
{
    cmb_recorded_actor actor = {.object.category = first->category};
    if (!cmb_parse_integer(first->name, &actor.object.id))
        actor.object.id = -2 - (int64_t)scene->actor_count;
    for (const row *it = first; it < end; it++) {
        const cmb_actor_sample *before = it > first ? &actor.samples[actor.sample_count - 1] : NULL;
        if (before && before->time == it->sample.time)
            continue;
        cmb_actor_sample sample = completed(it->sample, before);
        CMB_PUSH(actor.samples, actor.sample_count, sample);
    }
    if (first->category == CMB_PEDESTRIAN)
        CMB_PUSH(actor.parts, actor.part_count,
                 cmb_polygon_around(cmb_xy(0, 0), fmax(first->sample.length, first->sample.width) / 2));
    CMB_PUSH(scene->actors, scene->actor_count, actor);
}

/* Since the row before; INFINITY if that is another's. */
static double seconds_before(const row *it)
{
    return strcmp(it[-1].name, it->name) == 0 ? it->sample.time - it[-1].sample.time : INFINITY;
}

/* An id that returns was absent meanwhile, and did not glide there. */
static void add_actors(cmb_scene *scene, const rows *all)
{
    double period = LATEST_TIME;
    for (size_t i = 1; i < all->count; i++)
        if (seconds_before(&all->items[i]) > 0)
            period = fmin(period, seconds_before(&all->items[i]));
    double longest = fmax(MISSED_ROWS * period, SHORTEST_ABSENCE);
    for (size_t first = 0, end = 1; first < all->count; first = end++) {
        while (end < all->count && seconds_before(&all->items[end]) <= longest)
            end++;
        if (all->items[first].sample.time <= scene->task.end_time &&
            all->items[end - 1].sample.time >= scene->task.start.time)
            add_actor(scene, all->items + first, all->items + end);
    }
}

/* source.tracks knows how a wrong unit shows, but may not be installed. */
static void check_units(const char *path, const cmb_host *host)
{
    const char *name;
    for (size_t i = 0; (name = host->plugin_name(host, "source", i)); i++)
        if (strcmp(name, "source.tracks") == 0)
            host->call(host, "source.tracks.check_people", &cmb_file_head_type,
                       &(cmb_file_head){.path = path}, &cmb_format_match_type, &(cmb_format_match){0});
}

bool recording_read(cmb_scene *scene, const char *path, const cmb_host *host, cmb_error *error)
{
    cmb_csv csv;
    rows all = {0};
    skipped unknown = {0};
    if (cmb_csv_open(&csv, path, "t,id,x,y", error))
        read_rows(&all, &csv, &unknown);
    cmb_csv_close(&csv);
    if (*unknown.text)
        cmb_warn(host, "%s: these classes are not known, and count as pedestrians: %s", path, unknown.text);
    if (all.count)
        qsort(all.items, all.count, sizeof *all.items, by_name_and_time);
    if (!cmb_failed(error)) {
        check_units(path, host);
        add_actors(scene, &all);
    }
    for (size_t i = 0; i < all.count; i++)
        free(all.items[i].name);
    free(all.items);
    return !cmb_failed(error);
}

/* A file is read twice: once to check it, and once to play it. If it turns out not to be in order of time,
 * it is held and sorted instead. */
#include "track_table.h"

#include "../common/motion_check.h"
#include "derive.h"

#include <camber/memory.h>

static const double NEAR_ZERO = 100; /* m; with no other row so near, one at 0, 0 is a missing fix */

typedef struct {
    motion_check motion;
    gaps *gaps;
    size_t zeros, first_zero; /* rows at 0, 0 that began a track, and the first one's line */
} survey;

static bool read_row(track_table *table, track_row *row)
{
    if (!table->is_held)
        return track_file_next(&table->file, row);
    if (table->held_at == table->held_count)
        return false;
    *row = table->held[table->held_at++];
    return true;
}

static bool reopen(track_table *table, const char *path, const track_format *format,
                   const track_options *options)
{
    track_file_close(&table->file);
    track_memory_free(&table->pasts);
    bool opened = track_file_open(&table->file, path, format, options, &table->error);
    table->file.projection = table->projection;
    return opened;
}

static int by_time(const void *a, const void *b)
{
    const track_row *first = a, *second = b;
    if (first->time != second->time)
        return first->time < second->time ? -1 : 1;
    return (first->line > second->line) - (first->line < second->line);
}

static void hold_rows(track_table *table, track_file *file)
{
    for (track_row row; track_file_next(file, &row);)
        CMB_PUSH(table->held, table->held_count, row);
}

static void hold_sorted(track_table *table, const char *companion, const cmb_host *host)
{
    hold_rows(table, &table->file);
    track_file other = {0};
    if (companion &&
        track_file_open(&other, companion, table->file.format, table->file.options, &table->error))
        hold_rows(table, &other);
    gaps_report(&other.gaps, host);
    track_file_close(&other);
    qsort(CMB_RESERVE(table->held, table->held_count), table->held_count, sizeof(track_row), by_time);
    table->is_held = true;
}

static void survey_row(track_table *table, survey *found, track_row row)
{
    cmb_object stated = row.object;
    if (isnan(stated.speed))
        stated.speed =
            isnan(stated.pose.yaw)
                ? cmb_norm(row.velocity)
                : copysign(cmb_norm(row.velocity), cmb_dot(row.velocity, cmb_direction(stated.pose.yaw)));
    double from_zero = cmb_norm(cmb_place(stated.pose));
    if (from_zero > 0) {
        motion_check_add(&found->motion, row.time, &stated);
        table->nearest = fmin(table->nearest, from_zero);
    }
    row_verdict verdict = complete_row(&table->pasts, &row, table->file.units.reference, true);
    const char *path = table->file.csv.text.path;
    if (verdict == ROW_REPEATED && table->file.format != &PLAIN_EGO)
        gaps_note(found->gaps, true, path, row.line, "id", "has a row at this time already");
    else if (verdict == ROW_NO_FIX)
        gaps_note(found->gaps, true, path, row.line, "x, y", "is 0, 0, far from its track: a missing fix");
    else if (from_zero == 0 && !found->zeros++)
        found->first_zero = row.line;
}

/* False as soon as a row is earlier than the one before. */
static bool survey_rows(track_table *table, survey *found)
{
    motion_check_free(&found->motion);
    *found = (survey){.gaps = &table->file.gaps};
    table->first_time = table->shortest_gap = table->nearest = INFINITY;
    table->last_time = -INFINITY;
    for (track_row row; read_row(table, &row);) {
        if (row.time < table->last_time)
            return false;
        if (row.time > table->last_time)
            table->shortest_gap = fmin(table->shortest_gap, row.time - table->last_time);
        table->first_time = fmin(table->first_time, row.time);
        table->last_time = row.time;
        survey_row(table, found, row);
    }
    return true;
}

/* A track that stands at 0, 0, or passes there, is at home in a local frame. */
static bool can_start_at_zero(const track_table *table)
{
    return table->nearest < NEAR_ZERO || isinf(table->nearest) || table->projection.earth;
}

static char *title_of(const track_file *file, int first, int second, const char *otherwise)
{
    char *const *names = file->csv.names;
    if (file->columns[first] < 0 || file->columns[second] < 0)
        return cmb_copy_text(otherwise);
    return first == second ? cmb_format("column '%s'", names[file->columns[first]])
                           : cmb_format("columns '%s' and '%s'", names[file->columns[first]],
                                        names[file->columns[second]]);
}

static void report_gaps(const track_table *table, survey *found, const cmb_host *host)
{
    const track_file *file = &table->file;
    const char *path = file->csv.text.path;
    for (size_t i = 0; i < found->zeros && !can_start_at_zero(table); i++)
        gaps_note(found->gaps, true, path, found->first_zero, "x, y",
                  "is 0, 0, far from all else: a missing fix");
    gaps_report(found->gaps, host);
    if (cmb_failed(&file->remark))
        cmb_warn(host, "%s", file->remark.text);
}

static void report(const track_table *table, survey *found, const cmb_host *host)
{
    const track_file *file = &table->file;
    const char *advice = NULL;
    if (!file->options->is_for_other_reader) {
        report_gaps(table, found, host);
        advice = "`camber plugins source.tracks` lists the units and axes to set";
    }
    char *titles[] = {title_of(file, TIME, TIME, "the time"),
                      title_of(file, ID, ID, "the id"),
                      title_of(file, X, Y, "x and y"),
                      title_of(file, YAW, YAW, "the angle"),
                      title_of(file, file->columns[SPEED] < 0 ? VX : SPEED,
                               file->columns[SPEED] < 0 ? VX : SPEED, "the speed"),
                      title_of(file, LENGTH, WIDTH, "the size")};
    column_names names = {
        titles[0], titles[1], titles[2], titles[3], titles[4], titles[5], file->units.is_geographic};
    motion_check_report(&found->motion, file->csv.text.path, &names, advice, host);
    for (size_t i = 0; i < CMB_COUNT(titles); i++)
        free(titles[i]);
}

static void check(track_table *table, const char *path, const cmb_host *host)
{
    track_file *file = &table->file;
    survey found = {0};
    char *companion = file->format->companion ? file->format->companion(path) : NULL;
    if ((companion || !survey_rows(table, &found)) && reopen(table, path, file->format, file->options)) {
        hold_sorted(table, companion, host);
        survey_rows(table, &found);
    }
    table->projection = file->projection;
    if (isinf(table->first_time) && file->gaps.left_out)
        cmb_error_record(&table->error, NULL, 0, "%s, and no other row is whole", file->gaps.first.text);
    if (isinf(table->first_time) && file->format->recording_column && *file->options->recording)
        cmb_error_record(&table->error, path, 0, "has no row of the recording '%s'",
                         file->options->recording);
    if (!cmb_failed(&table->error))
        report(table, &found, host);
    motion_check_free(&found.motion);
    free(companion);
}

bool track_table_open(track_table *table, const char *path, const track_format *format,
                      const track_options *options, const cmb_host *host)
{
    if (reopen(table, path, format, options))
        check(table, path, host);
    if (cmb_failed(&table->error) || !reopen(table, path, format, options))
        return false;
    table->held_at = 0;
    track_table_advance(table);
    return !cmb_failed(&table->error);
}

void track_table_advance(track_table *table)
{
    do
        table->has_next = read_row(table, &table->next);
    while (table->has_next && complete_row(&table->pasts, &table->next, table->file.units.reference,
                                           can_start_at_zero(table)) != ROW_WHOLE);
}

void track_table_close(track_table *table)
{
    track_file_close(&table->file);
    track_memory_free(&table->pasts);
    free(table->held);
}

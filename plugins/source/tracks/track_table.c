#include "track_table.h"

#include <camber/memory.h>
#include <camber/reflect.h>
#include <ctype.h>
#include <math.h>

enum { TIME, X, Y, YAW, SPEED, ID, CLASS, LENGTH, WIDTH };
static const char *const NAMES[] = {"t", "x", "y", "yaw", "speed", "id", "class", "length", "width"};
static const double LATEST = 1e11 /* s */, FASTEST = 1000 /* m/s */, LARGEST = 1000 /* m */, MOST_YAW = 1e6;

/* Data sets also name their tracks by words or UUIDs. */
static int64_t read_id(track_table *table)
{
    const char *text = cmb_csv_text(&table->csv, table->columns[ID]);
    int64_t id;
    if (!*text)
        cmb_error_record(&table->error, table->csv.text.path, table->csv.line, "column 'id' is empty");
    if (cmb_parse_integer(text, &id))
        return id;
    size_t digits = strcspn(text, ".,");
    if (digits && text[digits] && !text[digits + 1 + strspn(text + digits + 1, "0")] &&
        strspn(text, "-0123456789") == digits)
        return strtoll(text, NULL, 10); /* 7.0, from a spreadsheet */
    return (int64_t)(cmb_hash(CMB_HASH_START, text, strlen(text)) >> 12);
}

static int32_t read_class(track_table *table, const cmb_host *host)
{
    const char *text = cmb_csv_text(&table->csv, table->columns[CLASS]);
    char lower[16] = "";
    for (size_t i = 0; text[i] && i + 1 < sizeof lower; i++)
        lower[i] = (char)tolower((unsigned char)text[i]);
    int category = cmb_choice_index(CMB_CATEGORIES, lower);
    if (!*text)
        cmb_error_record(&table->error, table->csv.text.path, table->csv.line, "column 'class' is empty");
    else if (category < 0 && !table->warned)
        cmb_warn(host, "%s:%zu: the class '%.40s' is none of %s; such objects count as other",
                 table->csv.text.path, table->csv.line, text, CMB_CATEGORIES);
    table->warned |= category < 0;
    return category < 0 ? CMB_OTHER : category;
}

static double read_number(track_table *table, int column, double limit)
{
    double value = cmb_csv_number(&table->csv, table->columns[column], limit);
    if (value < 0 && (column == LENGTH || column == WIDTH))
        cmb_error_record(&table->error, table->csv.text.path, table->csv.line, "column '%s': %g is negative",
                         NAMES[column], value);
    return value;
}

static bool read_row(track_table *table, track_row *row, const cmb_host *host)
{
    if (!cmb_csv_next(&table->csv))
        return false;
    *row = (track_row){.time = read_number(table, TIME, LATEST), .line = table->csv.line};
    row->object.pose.x = read_number(table, X, CMB_MAX_COORDINATE);
    row->object.pose.y = read_number(table, Y, CMB_MAX_COORDINATE);
    row->object.pose.yaw = read_number(table, YAW, MOST_YAW);
    row->object.speed = read_number(table, SPEED, FASTEST);
    if (table->of_objects) {
        row->object.id = read_id(table);
        row->object.category = read_class(table, host);
        row->object.length = read_number(table, LENGTH, LARGEST);
        row->object.width = read_number(table, WIDTH, LARGEST);
    }
    return !cmb_failed(&table->error);
}

static bool rewind_file(track_table *table, const char *path)
{
    cmb_csv_close(&table->csv);
    const char *required = table->of_objects ? "t,id,class,x,y,yaw,speed,length,width" : "t,x,y,yaw,speed";
    if (!cmb_csv_open(&table->csv, path, required, &table->error))
        return false;
    for (size_t i = 0; i < CMB_COUNT(NAMES); i++)
        table->columns[i] = cmb_csv_column(&table->csv, NAMES[i]);
    return true;
}

static int by_time(const void *a, const void *b)
{
    const track_row *first = a, *second = b;
    if (first->time != second->time)
        return first->time < second->time ? -1 : 1;
    return (first->line > second->line) - (first->line < second->line);
}

/* False if the row is earlier than the one before. */
static bool note_time(track_table *table, double time)
{
    if (time > table->last_time)
        table->shortest_gap = fmin(table->shortest_gap, time - table->last_time);
    bool in_order = time >= table->last_time;
    table->last_time = time;
    return in_order;
}

static void load_sorted(track_table *table, const cmb_host *host)
{
    for (track_row row; read_row(table, &row, host);)
        CMB_PUSH(table->sorted, table->sorted_count, row);
    if (!table->sorted)
        return;
    qsort(table->sorted, table->sorted_count, sizeof(track_row), by_time);
    table->last_time = -INFINITY;
    table->shortest_gap = INFINITY;
    for (size_t i = 0; i < table->sorted_count; i++)
        note_time(table, table->sorted[i].time);
}

bool track_table_open(track_table *table, const char *path, bool of_objects, const cmb_host *host)
{
    *table = (track_table){.of_objects = of_objects, .last_time = -INFINITY, .shortest_gap = INFINITY};
    if (!rewind_file(table, path))
        return false;
    bool in_order = true;
    for (track_row row; in_order && read_row(table, &row, host);)
        in_order = note_time(table, row.time);
    if (cmb_failed(&table->error) || !rewind_file(table, path))
        return false;
    if (!in_order)
        load_sorted(table, host);
    track_table_advance(table, host);
    return !cmb_failed(&table->error);
}

void track_table_advance(track_table *table, const cmb_host *host)
{
    if (!table->sorted)
        table->has_next = read_row(table, &table->next, host);
    else if ((table->has_next = table->sorted_at < table->sorted_count))
        table->next = table->sorted[table->sorted_at++];
}

void track_table_close(track_table *table)
{
    cmb_csv_close(&table->csv);
    free(table->sorted);
}

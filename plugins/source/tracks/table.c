/* The rows of a table whose columns a format, or the user, has named. */
#include "../common/category.h"
#include "track_file.h"

#include <camber/memory.h>
#include <camber/reflect.h>
#include <camber/table.h>
#include <strings.h>

static const double LARGEST_CELL = 1e19; /* nanoseconds since 1970 stay below it */

static const char *chosen_name(const track_file *file, int role)
{
    char key[16];
    size_t length;
    const char *name = cmb_choice_name(ROLE_NAMES, role, &length);
    snprintf(key, sizeof key, "%.*s", (int)length, name);
    const cmb_value *chosen = file->options->columns ? cmb_table_get(file->options->columns, key) : NULL;
    return chosen ? chosen->text : NULL;
}

/* A plain table must have its time and place, and an object's id and class. The user's names come first,
 * but ego.csv may keep the usual ones. */
static char *required_columns(const track_file *file)
{
    char *all = cmb_copy_text("");
    for (int role = 0; role < ROLES; role++) {
        const char *chosen = chosen_name(file, role), *usual = file->format->columns[role];
        bool is_ego = file->format == &PLAIN_EGO, is_needed = role <= Y || (chosen && !is_ego);
        if (!usual || !is_needed || (role == CLASS && file->options->class))
            continue;
        bool both = chosen && is_ego;
        char *more = cmb_format("%s%s%s%s%s", all, *all ? "," : "", chosen ? chosen : usual, both ? "|" : "",
                                both ? usual : "");
        free(all);
        all = more;
    }
    return all;
}

/* The tab, semicolon or comma that a row has; else a space. Between spaces, commas are decimal marks. */
static char separator_in(const char *row)
{
    const char *mark = strpbrk(row, "\t;");
    if (mark)
        return *mark;
    return strchr(row, ',') && (!strchr(row, ' ') || strstr(row, ", ")) ? ',' : ' ';
}

static bool open_headless(cmb_csv *csv, const char *path, const char *header, cmb_error *error)
{
    *csv = (cmb_csv){.error = error};
    if (!cmb_text_open_in_parts(&csv->text, path, error))
        return false;
    char *names = cmb_copy_text(header), *rest = names;
    for (const char *name; (name = cmb_next_word(&rest, ","));)
        CMB_PUSH(csv->names, csv->name_count, cmb_copy_text(name));
    free(names);
    const char *first = csv->text.content + strspn(csv->text.content, " \n");
    while (*first == '#')
        first = strchrnul(first, '\n') + strspn(strchrnul(first, '\n'), " \n");
    char *row = cmb_format("%.*s", (int)strcspn(first, "\n"), first);
    csv->separator = separator_in(row);
    free(row);
    return true;
}

bool open_table(track_file *file, const char *path)
{
    const track_format *format = file->format;
    char *required = format->required ? cmb_copy_text(format->required) : required_columns(file);
    bool opened = format->implied_header
                      ? open_headless(&file->csv, path, format->implied_header, file->error)
                      : cmb_csv_open(&file->csv, path, required, file->error);
    free(required);
    for (int role = 0; role < ROLES && opened; role++) {
        const char *chosen = chosen_name(file, role), *usual = format->columns[role];
        file->columns[role] = chosen ? cmb_csv_column(&file->csv, chosen) : -1;
        if (file->columns[role] < 0 && usual)
            file->columns[role] = cmb_csv_column(&file->csv, usual);
    }
    if (format == &PLAIN_EGO)
        file->columns[ID] = file->columns[CLASS] = file->columns[LENGTH] = file->columns[WIDTH] = -1;
    return opened;
}

double read_cell(cmb_csv *csv, int column)
{
    return is_gap(cmb_csv_text(csv, column)) ? NAN : cmb_csv_number(csv, column, LARGEST_CELL);
}

/* Data sets also name their tracks by words or UUIDs, and spreadsheets write 7.0 or 7.0e+00. */
int64_t id_named(const char *text)
{
    int64_t id;
    double number;
    if (cmb_parse_integer(text, &id))
        return id;
    size_t digits = strspn(text, "-0123456789");
    if (digits && text[digits] && strchr(".,", text[digits]) &&
        !text[digits + 1 + strspn(text + digits + 1, "0")])
        return strtoll(text, NULL, 10);
    if (strchr(text, '+') && cmb_parse_number(text, &number) && number == floor(number) &&
        fabs(number) < 1e15)
        return (int64_t)number;
    return (int64_t)(cmb_hash(CMB_HASH_START, text, strlen(text)) >> 12);
}

/* -1 for a gap. */
int32_t read_class(track_file *file, const cmb_csv *csv, int column)
{
    const char *text = cmb_csv_text(csv, column);
    if (is_gap(text) || file->options->class)
        return -1;
    int32_t category = category_named(text);
    if (category < 0)
        cmb_error_record(&file->remark, csv->text.path, csv->line,
                         "the class '%.40s' is none of %s; such objects count as other", text,
                         CMB_CATEGORIES);
    return category < 0 ? CMB_OTHER : category;
}

track_row empty_row(size_t line)
{
    return (track_row){NAN, line, {0, -1, {NAN, NAN, NAN}, NAN, NAN, NAN}, {NAN, NAN}, 0};
}

static bool is_of_chosen_recording(track_file *file)
{
    const char *name = file->format->recording_column, *chosen = file->options->recording;
    const char *own = name ? cmb_csv_text(&file->csv, cmb_csv_column(&file->csv, name)) : "";
    if (!*own)
        return true;
    if (*chosen)
        return strcasecmp(own, chosen) == 0 || id_named(own) == id_named(chosen);
    file->recording = file->recording ? file->recording : cmb_copy_text(own);
    return strcmp(own, file->recording) == 0 ||
           cmb_error_at(file->error, file->csv.text.path, file->csv.line,
                        "column '%s' has '%.40s' after '%.40s'; choose one by the parameter recording", name,
                        own, file->recording);
}

/* False if the row cannot do without what it lacks. */
static bool note_gap(track_file *file)
{
    static const int BY_NEED[] = {TIME, X, Y, ID, CLASS, YAW, SPEED, VX, VY, LENGTH, WIDTH};
    for (size_t i = 0; i < CMB_COUNT(BY_NEED); i++) {
        int role = BY_NEED[i], column = file->columns[role];
        if (column < 0 || !is_gap(cmb_csv_text(&file->csv, column)))
            continue;
        bool is_needed = role <= Y && role != CLASS;
        if (file->format->lacks < (is_needed ? LACKS_ROWS : LACKS_SHAPES))
            gaps_note(&file->gaps, is_needed, file->csv.text.path, file->csv.line, file->csv.names[column],
                      "has no value");
        return !is_needed;
    }
    return true;
}

bool read_table_row(track_file *file, track_row *row)
{
    cmb_csv *csv = &file->csv;
    do {
        if (!cmb_csv_next(csv))
            return false;
    } while (!is_of_chosen_recording(file) || !note_gap(file));
    *row = empty_row(csv->line);
    cmb_object *object = &row->object;
    double *const numbers[ROLES] = {
        [TIME] = &row->time,       [X] = &object->pose.x,      [Y] = &object->pose.y,
        [YAW] = &object->pose.yaw, [SPEED] = &object->speed,   [VX] = &row->velocity.x,
        [VY] = &row->velocity.y,   [LENGTH] = &object->length, [WIDTH] = &object->width};
    for (int role = 0; role < ROLES; role++)
        if (numbers[role] && file->columns[role] >= 0)
            *numbers[role] = read_cell(csv, file->columns[role]);
    object->id = file->columns[ID] < 0 ? 0 : id_named(cmb_csv_text(csv, file->columns[ID]));
    object->category = read_class(file, csv, file->columns[CLASS]);
    return !cmb_failed(file->error);
}

const track_format PLAIN_OBJECTS = {
    .name = "a table",
    .columns = {"t", "id", "class", "x", "y", "yaw", "speed", "vx", "vy", "length", "width"}};

const track_format PLAIN_EGO = {
    .name = "a table", .columns = {[TIME] = "t", [X] = "x", [Y] = "y", [YAW] = "yaw", [SPEED] = "speed"}};

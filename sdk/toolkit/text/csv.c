#include <camber/csv.h>
#include <camber/memory.h>
#include <math.h>
#include <stdio.h>
#include <strings.h>

enum { TITLE_LINES = 100, LONGEST_NUMBER = 400 };

/* Unquotes in place and returns what follows the closing quote, or NULL if there is none. */
static char *unquote(char *cell, size_t *line)
{
    char *to = cell;
    for (char *from = cell + 1; *from; from++) {
        if (*from == '"' && *++from != '"') {
            *to = '\0';
            return from;
        }
        *line += *from == '\n';
        *to++ = *from;
    }
    return NULL;
}

/* Cuts one row into csv->cells, less empty ones at its end. Returns the rest; NULL for an open quote. */
static char *split_row(cmb_csv *csv, char *row, size_t *line)
{
    const char ends[] = {csv->separator, '\n', '\0'};
    char end = csv->separator;
    for (csv->cell_count = 0; end == csv->separator; row += end != '\0') {
        char *cell = row + strspn(row, " ");
        row = *cell == '"' ? unquote(cell, line) : cell;
        if (!row)
            return NULL;
        row += strcspn(row, ends);
        end = *row;
        *row = '\0';
        CMB_PUSH(csv->cells, csv->cell_count, cmb_trim(cell));
    }
    while (csv->cell_count && !*csv->cells[csv->cell_count - 1])
        csv->cell_count--;
    return row;
}

static bool is_one_of(const char *name, const char *names)
{
    size_t length = strlen(name);
    for (;; names++) {
        size_t size = strcspn(names, "|,");
        if (size == length && strncasecmp(names, name, size) == 0)
            return true;
        names += size;
        if (*names != '|')
            return false;
    }
}

static int find_name(char *const *header, size_t count, const char *names)
{
    for (size_t i = 0; i < count; i++)
        if (is_one_of(header[i], names))
            return (int)i;
    return -1;
}

static const char *next_required(const char *required)
{
    required += strcspn(required, ",");
    return required + (*required == ',');
}

/* Splits a copy of a line as a header, and counts the required columns in it; all, if none is required. */
static size_t try_header(cmb_csv *csv, const char *line, const char *required, char **copy)
{
    size_t length = strcspn(line, "\n"), found = 0, ignored = 0;
    memcpy(CMB_RESERVE(*copy, length + 1), line, length);
    (*copy)[length] = '\0';
    if (!split_row(csv, *copy + strspn(*copy, "# "), &ignored))
        return 0;
    if (!*required)
        return csv->cell_count;
    for (; *required; required = next_required(required))
        found += find_name(csv->cells, csv->cell_count, required) >= 0;
    return found;
}

/* The header is the first line that has the most of the required columns. */
static void find_header(cmb_csv *csv, const char *required)
{
    char *copy = NULL, *line = csv->text.content, *best = NULL, separator = ',';
    size_t most = 0, wanted = 0;
    for (const char *name = required; *name; name = next_required(name))
        wanted++;
    for (size_t number = 1; *line && number <= TITLE_LINES && (!best || most < wanted); number++) {
        for (const char *trial = ",;\t"; *trial && strncasecmp(line, "sep=", 4) != 0; trial++) {
            csv->separator = *trial;
            size_t found = try_header(csv, line, required, &copy);
            if (found > most) {
                most = found;
                best = line;
                separator = *trial;
                csv->line = number;
            }
        }
        line = strchrnul(line, '\n');
        line += *line == '\n';
    }
    free(copy);
    csv->separator = separator;
    csv->text.rest = best;
}

static bool check_header(const cmb_csv *csv, const char *required)
{
    for (const char *name = required; *name; name = next_required(name)) {
        int length = (int)strcspn(name, "|,"), column = cmb_csv_column(csv, name);
        if (column < 0)
            return cmb_error_at(csv->error, csv->text.path, csv->line,
                                "the header has no column '%.*s'; it needs %s", length, name, required);
        size_t later = (size_t)column + 1;
        if (find_name(csv->names + later, csv->name_count - later, csv->names[column]) >= 0)
            return cmb_error_at(csv->error, csv->text.path, csv->line, "the header has '%s' twice",
                                csv->names[column]);
    }
    return true;
}

bool cmb_csv_open(cmb_csv *csv, const char *path, const char *required, cmb_error *error)
{
    *csv = (cmb_csv){.error = error};
    if (!cmb_text_open_in_parts(&csv->text, path, error))
        return false;
    find_header(csv, required);
    if (!csv->text.rest && csv->text.content[strspn(csv->text.content, " \t\n")] == '\0')
        return cmb_error_at(error, path, 0, "is empty");
    if (!csv->text.rest)
        return cmb_error_at(error, path, 1, "there is no header; it needs the columns %s", required);
    csv->text.line = csv->line;
    csv->text.rest = split_row(csv, csv->text.rest + strspn(csv->text.rest, "# "), &csv->text.line);
    csv->names = csv->cells;
    csv->name_count = csv->cell_count;
    for (size_t i = 0; i < csv->name_count; i++)
        csv->names[i] = cmb_copy_text(csv->names[i]);
    csv->cells = NULL;
    csv->cell_count = 0;
    return check_header(csv, required);
}

void cmb_csv_close(cmb_csv *csv)
{
    cmb_text_close(&csv->text);
    for (size_t i = 0; i < csv->name_count; i++)
        free(csv->names[i]);
    free(csv->names);
    free(csv->cells);
    *csv = (cmb_csv){0};
}

int cmb_csv_column(const cmb_csv *csv, const char *names)
{
    return find_name(csv->names, csv->name_count, names);
}

static bool repeats_header(const cmb_csv *csv)
{
    for (size_t i = 0; i < csv->name_count; i++)
        if (strcmp(csv->names[i], cmb_csv_text(csv, (int)i)) != 0)
            return false;
    return true;
}

/* A first cell such as #N/A or #DIV/0! is a spreadsheet's failed number, and no comment. */
static bool is_comment(const cmb_csv *csv, const char *row)
{
    size_t length = strspn(row, "#/!?.0ABCDEFGHIJKLMNOPQRSTUVWXYZ");
    return *row == '#' && !(length > 2 && row[length] == csv->separator);
}

/* Like "s, m, m, rad", "[s], [m]" or "-, -", as loggers write below the header. */
static bool is_row_of_units(const cmb_csv *csv)
{
    static const char UNITS[] = "s|sec|seconds|ms|us|ns|m|metres|meters|cm|mm|km|ft|px|rad|radians|deg|"
                                "degrees|°|m/s|km/h|mph|ft/s|rad/s|deg/s";
    size_t units = 0, dashes = 0;
    for (size_t i = 0; i < csv->cell_count; i++) {
        const char *cell = csv->cells[i] + strspn(csv->cells[i], "[(");
        if (cell == csv->cells[i] && strspn(cell, "+-.0123456789") > strspn(cell, "+-.") &&
            !strchr(cell, '/'))
            return false;
        char bare[16];
        snprintf(bare, sizeof bare, "%.*s", (int)strcspn(cell, "])"), cell);
        units += is_one_of(bare, UNITS);
        dashes += *bare && !bare[strspn(bare, "-")];
    }
    return units >= 2 || (dashes && units + dashes == csv->cell_count);
}

bool cmb_csv_next(cmb_csv *csv)
{
    cmb_text *text = &csv->text;
    while (!cmb_failed(csv->error) && text->rest && (*text->rest || cmb_text_next_part(text, csv->error))) {
        if (is_comment(csv, text->rest)) {
            cmb_text_line(text);
            continue;
        }
        csv->line = ++text->line;
        text->rest = split_row(csv, text->rest, &text->line);
        if (!text->rest)
            return cmb_error_at(csv->error, text->path, csv->line, "a quotation mark is never closed");
        if (csv->cell_count > csv->name_count)
            return cmb_error_at(csv->error, text->path, csv->line, "the row has %zu cells, the header %zu%s",
                                csv->cell_count, csv->name_count,
                                csv->separator == ',' ? "; decimal commas need ; or tabs between cells" : "");
        if (csv->cell_count && !repeats_header(csv) && !is_row_of_units(csv))
            return true;
    }
    return false;
}

const char *cmb_csv_text(const cmb_csv *csv, int column)
{
    return column >= 0 && (size_t)column < csv->cell_count ? csv->cells[column] : "";
}

double cmb_csv_number(cmb_csv *csv, int column, double limit)
{
    const char *cell = cmb_csv_text(csv, column), *mark = strpbrk(cell, ".,"), *digits = cell;
    const char *name = column >= 0 ? csv->names[column] : "?", *path = csv->text.path;
    char pointed[LONGEST_NUMBER];
    if (mark && *mark == ',' && strlen(cell) < sizeof pointed) {
        digits = memcpy(pointed, cell, strlen(cell) + 1);
        pointed[mark - cell] = '.';
    }
    double value;
    if (!*cell)
        cmb_error_record(csv->error, path, csv->line, "column '%s' is empty", name);
    else if (!cmb_parse_number(digits, &value))
        cmb_error_record(csv->error, path, csv->line, "column '%s': '%.40s' is not a number", name, cell);
    else if (mark && csv->decimal_mark && *mark != csv->decimal_mark)
        cmb_error_record(csv->error, path, csv->line,
                         "column '%s': '%.40s' has '%c' where earlier numbers have '%c'; use one decimal "
                         "mark and no thousands separator",
                         name, cell, *mark, csv->decimal_mark);
    else if (fabs(value) > limit)
        cmb_error_record(csv->error, path, csv->line, "column '%s': %.40s is beyond ±%g", name, cell, limit);
    else {
        if (mark)
            csv->decimal_mark = *mark;
        return value;
    }
    return 0;
}

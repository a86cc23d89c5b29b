#include "detections.h"

#include <camber/memory.h>
#include <camber/text.h>
#include <ctype.h>
#include <math.h>

#define ORDER "frame,id,left,top,width,height,score"

enum { FRAME, ID, LEFT, TOP, WIDTH, HEIGHT, SCORE, COLUMNS };
static const char *const NAMES[COLUMNS] = {"frame", "id", "left", "top", "width", "height", "score"};

/* Beside semicolons or tabs, a comma is a decimal mark. */
static const char *separators_of(char *line)
{
    if (!strpbrk(line, ";\t"))
        return strchr(line, ',') ? "," : " ";
    for (char *comma = line; (comma = strchr(comma, ','));)
        *comma = '.';
    return ";\t";
}

static char *next_cell(char **rest, const char *separators)
{
    char *cell = *separators == ' ' ? cmb_next_word(rest, separators) : strsep(rest, separators);
    return cell ? cmb_trim(cell) : NULL;
}

static void drop_quotes(char *line)
{
    for (char *quote = line; (quote = strchr(quote, '"'));)
        *quote = ' ';
}

static bool read_row(const cmb_text *text, char *line, detection *row, cmb_error *error)
{
    const char *separators = separators_of(line);
    double cells[COLUMNS] = {[SCORE] = 1};
    for (int i = 0; i < COLUMNS; i++) {
        const char *cell = next_cell(&line, separators);
        if (!cell && i == SCORE)
            break;
        if (!cell)
            return cmb_error_at(error, text->path, text->line, "the row ends before its %s", NAMES[i]);
        if (i != ID && !(cmb_parse_number(cell, &cells[i]) && (i == FRAME || fabs(cells[i]) <= MOST_PIXELS)))
            return cmb_error_at(error, text->path, text->line, "the %s must be a number within ±%g, not '%s'",
                                NAMES[i], MOST_PIXELS, cell);
    }
    if (cells[FRAME] < 0 || cells[FRAME] > LAST_FRAME || cells[FRAME] != floor(cells[FRAME]))
        return cmb_error_at(error, text->path, text->line, "the frame must be a whole number from 0 to %g",
                            LAST_FRAME);
    if (cells[WIDTH] < 0 || cells[HEIGHT] < 0)
        return cmb_error_at(error, text->path, text->line, "a box cannot have a negative size");
    *row = (detection){(int64_t)cells[FRAME],
                       text->line,
                       {-1, cells[LEFT], cells[TOP], cells[WIDTH], cells[HEIGHT], cells[SCORE]}};
    return true;
}

/* Columns are read by their place, so a header that names them must have them in this order. */
static bool check_heading(const cmb_text *text, const char *line, cmb_error *error)
{
    const char *before = line;
    for (int i = 0; i < COLUMNS && strcasestr(line, NAMES[FRAME]); i++) {
        const char *name = i == ID ? NULL : strcasestr(line, NAMES[i]); /* "width" holds an "id" */
        if (name && name < before)
            return cmb_error_at(error, text->path, text->line, "the columns must be in the order " ORDER);
        before = name ? name : before;
    }
    return true;
}

static int by_frame(const void *first, const void *second)
{
    const detection *a = first, *b = second;
    return a->frame != b->frame ? (a->frame > b->frame) - (a->frame < b->frame)
                                : (a->line > b->line) - (a->line < b->line);
}

bool detections_read(detections *rows, const char *path, cmb_error *error)
{
    cmb_text text;
    bool has_words = false;
    char *line;
    for (bool sound = cmb_text_open(&text, path, error); sound && (line = cmb_text_line(&text));) {
        drop_quotes(line);
        char first = line[strspn(line, " ,;\t")];
        bool is_heading = !rows->count && isalpha((unsigned char)first);
        has_words |= is_heading;
        detection row;
        if (is_heading)
            sound = check_heading(&text, line, error);
        else if (first && first != '#' && (sound = read_row(&text, line, &row, error)))
            CMB_PUSH(rows->items, rows->count, row);
    }
    if (has_words && !rows->count && text.line > 1)
        cmb_error_record(error, path, 0, "no row is like " ORDER);
    cmb_text_close(&text);
    if (rows->count)
        qsort(rows->items, rows->count, sizeof *rows->items, by_frame);
    return !cmb_failed(error);
}

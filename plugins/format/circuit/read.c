#include "../common/numbers.h"
#include "line.h"
#include <camber/csv.h>

#define X_NAMES "x|x_m|# x_m" /* a spreadsheet keeps the comment mark of the header in the name */
#define STANDARD_SIDE 5.0     /* m, where the file has no widths */
#define LONGEST 1e6           /* m */

typedef struct {
    centre_line *line;
    const char *path;
    cmb_error *error;
    double length;
    size_t last_row;
} reading;

static void add_point(reading *self, line_point point, size_t row)
{
    centre_line *line = self->line;
    double step = line->count ? cmb_distance(line->points[line->count - 1].place, point.place) : 0;
    if (!line->count || step > 0)
        CMB_PUSH(line->points, line->count, point);
    self->length += step;
    self->last_row = row;
    if (self->length > LONGEST)
        cmb_error_record(self->error, self->path, row, "this point makes the line longer than 1,000 km");
}

static double read_side(cmb_csv *csv, int column)
{
    double width = column < 0 ? STANDARD_SIDE : cmb_csv_number(csv, column, 1000);
    if (width <= 0)
        cmb_error_record(csv->error, csv->text.path, csv->line, "a width must be positive, not %g", width);
    return width;
}

static void read_table(reading *self)
{
    cmb_csv csv;
    if (cmb_csv_open(&csv, self->path, X_NAMES ",y|y_m", self->error)) {
        int x = cmb_csv_column(&csv, X_NAMES), y = cmb_csv_column(&csv, "y|y_m");
        int right = cmb_csv_column(&csv, "right|w_tr_right_m"),
            left = cmb_csv_column(&csv, "left|w_tr_left_m");
        self->last_row = csv.line;
        while (cmb_csv_next(&csv)) {
            line_point point = {.place.x = cmb_csv_number(&csv, x, CMB_MAX_COORDINATE)};
            point.place.y = cmb_csv_number(&csv, y, CMB_MAX_COORDINATE);
            point.sides.low = read_side(&csv, right);
            point.sides.high = read_side(&csv, left);
            add_point(self, point, csv.line);
        }
    }
    cmb_csv_close(&csv);
}

/* Two columns can only be x and y. More could be anything. */
static void read_bare(reading *self)
{
    numbers list = {.path = self->path};
    size_t odd_line = 0, columns = read_numbers(&list, self->error) ? columns_of(&list, &odd_line) : 0;
    if (odd_line)
        cmb_error_record(self->error, self->path, odd_line,
                         "this row has not as many numbers as the first, which has %zu", columns);
    if (columns != 2)
        cmb_error_record(self->error, self->path, 1,
                         "a line of more than two columns needs a header that names x and y");
    for (size_t i = 0; i < list.count && !cmb_failed(self->error); i += 2)
        add_point(
            self,
            (line_point){{list.items[i].value, list.items[i + 1].value}, {STANDARD_SIDE, STANDARD_SIDE}},
            list.items[i].line);
    free(list.items);
}

bool names_x_and_y(const char *text)
{
    for (const char *row = text; *row; row += *row == '\n') {
        size_t length = strcspn(row, "\n");
        if (strcspn(row, "xX\n") < length && strcspn(row, "yY\n") < length)
            return true;
        row += length;
    }
    return false;
}

bool read_line(centre_line *line, const char *path, cmb_error *error)
{
    reading self = {line, path, error, 0, 0};
    cmb_text text;
    if (cmb_text_open_in_parts(&text, path, error))
        (names_x_and_y(text.content) ? read_table : read_bare)(&self);
    cmb_text_close(&text);
    if (line->count < 2)
        return cmb_error_at(error, path, self.last_row, "a path needs two distinct points, and this has %zu",
                            line->count);
    return !cmb_failed(error);
}

/* Tables with a header. Columns are found by name, in any order and letter case, below any title, with
 * commas, semicolons or tabs between them, and with decimal points or commas. Empty rows and rows that
 * start with # are skipped. */
#ifndef CAMBER_CSV_H
#define CAMBER_CSV_H

#include <camber/text.h>

CMB_BEGIN_DECLS

typedef struct {
    cmb_text text;
    cmb_error *error;
    size_t line; /* of the current row */
    char **names, **cells;
    size_t name_count, cell_count;
    char separator, decimal_mark;
} cmb_csv;

/* `required` is like "t,x|x_m,y|y_m": the columns that the header must have, each with its other names.
 * Errors go to `error` from here on. Close the table after a failure too. */
bool cmb_csv_open(cmb_csv *csv, const char *path, const char *required, cmb_error *error);
void cmb_csv_close(cmb_csv *csv);

/* The place of the column with one of the names "x|x_m", or -1. */
int cmb_csv_column(const cmb_csv *csv, const char *names);

/* Moves to the next row. False at the end, and once there is an error. */
bool cmb_csv_next(cmb_csv *csv);

/* A cell of the current row, valid until the next; "" if the row is short or the column is -1. */
const char *cmb_csv_text(const cmb_csv *csv, int column);

/* A cell as a number within ±limit. Otherwise 0, and the error is recorded. */
double cmb_csv_number(cmb_csv *csv, int column, double limit);

/* Writes a row of numbers with six decimals, in any locale. */
void cmb_csv_write_row(FILE *file, const double *values, size_t count);

CMB_END_DECLS

#endif

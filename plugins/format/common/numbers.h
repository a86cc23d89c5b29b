/* A file of bare numbers. */
#ifndef FORMAT_NUMBERS_H
#define FORMAT_NUMBERS_H

#include "reading.h"

typedef struct {
    double value;
    size_t line;
} number;

typedef struct {
    const char *path;
    number *items;
    size_t count;
} numbers;

/* Free the items, after a failure too. */
bool read_numbers(numbers *list, cmb_error *error);

/* How many numbers the first line has. `odd_line` gets the first line that has another count, or 0. */
size_t columns_of(const numbers *list, size_t *odd_line);

#endif

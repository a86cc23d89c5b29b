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

/* How many numbers every line has; 0 if the lines differ. */
size_t columns_of(const numbers *list);

#endif

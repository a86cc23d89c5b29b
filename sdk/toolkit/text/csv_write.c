#include <camber/csv.h>
#include <math.h>

enum { DECIMALS = 6, MILLION = 1000000 };

/* By hand, since printf would take a third of a simulated lap's time. */
static void write_number(FILE *file, double value)
{
    if (!(fabs(value) < 1e15)) {
        fprintf(file, "%.0f", value);
        return;
    }
    char text[32], *first = text + sizeof text;
    uint64_t whole = (uint64_t)fabs(value);
    uint64_t fraction = (uint64_t)llround((fabs(value) - (double)whole) * MILLION);
    bool negative = value < 0 && (whole || fraction);
    whole += fraction / MILLION;
    for (int i = 0; i < DECIMALS; i++, fraction /= 10)
        *--first = (char)('0' + fraction % 10);
    *--first = '.';
    do
        *--first = (char)('0' + whole % 10);
    while (whole /= 10);
    if (negative)
        *--first = '-';
    fwrite_unlocked(first, 1, (size_t)(text + sizeof text - first), file);
}

void cmb_csv_write_row(FILE *file, const double *values, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        write_number(file, values[i]);
        putc_unlocked(i + 1 < count ? ',' : '\n', file);
    }
}

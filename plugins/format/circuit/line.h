/* A centre line as a file gives it, and what makes it drivable. */
#ifndef FORMAT_CIRCUIT_LINE_H
#define FORMAT_CIRCUIT_LINE_H

#include "../common/reading.h"

typedef struct {
    cmb_point place;
    cmb_interval sides; /* m of road to the right and to the left */
} line_point;

typedef struct {
    line_point *points;
    size_t count;
    bool closed;
} centre_line;

static inline cmb_point place_at(const centre_line *line, size_t index)
{
    return line->points[index % line->count].place;
}

/* From a point to the next; after the last comes the first. */
static inline double step_after(const centre_line *line, size_t index)
{
    return cmb_distance(place_at(line, index), place_at(line, index + 1));
}

/* By how much the line turns at a point, in either sense. */
static inline double turn_at(const centre_line *line, size_t index)
{
    cmb_point before = place_at(line, index + line->count - 1), here = place_at(line, index);
    return fabs(cmb_wrap(cmb_bearing(here, place_at(line, index + 1)) - cmb_bearing(before, here)));
}

/* Sorts the values. */
double quantile(double *values, size_t count, double share);
double usual_step(const centre_line *line);

bool names_x_and_y(const char *text);
bool read_line(centre_line *line, const char *path, cmb_error *error);

/* The steps, in order. They leave an exact line with a few metres between its points as it is. */
void thin_out(centre_line *line, double least_step);
void close_if_lap(centre_line *line);
void smooth_if_noisy(centre_line *line);
void keep_straights(centre_line *line);

#endif

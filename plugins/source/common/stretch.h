/* About a second of one track, and what a sample of such stretches says of a file's columns. */
#ifndef SOURCE_COMMON_STRETCH_H
#define SOURCE_COMMON_STRETCH_H

#include <camber/geometry.h>
#include <camber/msg/objects.h>

enum { FEWEST_STRETCHES = 3 }; /* from which anything is concluded */

typedef struct {
    cmb_object from, to;
    double seconds, rows;
    double stated_speed; /* the mean of the file's, with no sign */
} stretch;

typedef struct {
    stretch *items;
    size_t count, offered;
    cmb_bounds bounds;        /* of all positions */
    bool has_fractional_time; /* which frame numbers have not */
} stretches;

/* What the file calls them, as in "column 'yaw'". */
typedef struct {
    const char *time, *id, *place, *yaw, *speed, *size;
    bool is_geographic; /* the places were latitudes and longitudes */
} column_names;

static inline cmb_point stretch_way(const stretch *self)
{
    return cmb_sub(cmb_place(self->to.pose), cmb_place(self->from.pose));
}

/* Each gives a contradiction in words, to be freed, or NULL. */
char *doubt_yaw(const stretches *sample, const column_names *names);
char *doubt_speed(const stretches *sample, const column_names *names);
char *doubt_size(const stretches *sample, const column_names *names);

#endif

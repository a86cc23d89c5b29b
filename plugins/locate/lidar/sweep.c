#include "sweep.h"

#include <camber/memory.h>

enum { TABLE_BITS = 16, AXIS_BITS = 11 };
static const float NEAREST = 2.5F;    /* m; what is nearer may be the vehicle itself */
static const float LONGEST_DELAY = 1; /* s */

static double middle_delay(const cmb_point_cloud *cloud)
{
    float first = LONGEST_DELAY, last = -LONGEST_DELAY;
    for (size_t i = 0; i < cloud->delay_count; i++) {
        first = cloud->delays[i] < first ? cloud->delays[i] : first;
        last = cloud->delays[i] > last ? cloud->delays[i] : last;
    }
    return (first + last) / 2.0;
}

/* A cube that another has pushed out of the table gets a second point, which does no harm. */
static bool is_first_in_cube(uint32_t *taken, const float *point, float per_metre)
{
    const float positive = 1 << 16; /* so that the casts round down */
    uint32_t cube = 0;
    for (int axis = 0; axis < 3; axis++)
        cube = (cube << AXIS_BITS) + (uint32_t)(int32_t)(point[axis] * per_metre + positive);
    uint32_t *slot = &taken[cube * UINT32_C(2654435761) >> (32 - TABLE_BITS)], before = *slot;
    *slot = cube;
    return before != cube;
}

void sweep_thin(sweep *self, const cmb_point_cloud *cloud, double spacing, double range)
{
    size_t count = cmb_point_count(cloud);
    bool is_timed = cloud->delay_count == count;
    double middle = is_timed ? middle_delay(cloud) : 0;
    const double *m = cloud->to_vehicle;
    const cmb_rigid mount = {{{m[0], m[4], m[8]}, {m[1], m[5], m[9]}, {m[2], m[6], m[10]}},
                             {m[3], m[7], m[11]}};
    const float per_metre = (float)(1 / spacing), farthest = (float)(range * range);
    self->time = cloud->time + middle;
    self->count = 0;
    CMB_RESERVE(self->points, count);
    CMB_RESERVE_ZEROED(self->taken, (size_t)1 << TABLE_BITS);
    for (size_t i = 0; i < count; i++) {
        const float *point = cloud->values + CMB_POINT_VALUES * i;
        float squared = point[0] * point[0] + point[1] * point[1] + point[2] * point[2];
        if (!(squared > NEAREST * NEAREST && squared < farthest) ||
            !is_first_in_cube(self->taken, point, per_metre))
            continue;
        cmb_vector place = cmb_placed(&mount, (cmb_vector){point[0], point[1], point[2]});
        self->points[self->count++] = (timed_point){(float)place.x, (float)place.y, (float)place.z,
                                                    is_timed ? (float)(cloud->delays[i] - middle) : 0};
    }
}

void sweep_free(sweep *self)
{
    free(self->points);
    free(self->taken);
}

/* Vectors and frames in space, for loops over many points; <camber/pose3.h> has the poses of messages. */
#ifndef CAMBER_SPACE_H
#define CAMBER_SPACE_H

#include <camber/pose3.h>

CMB_BEGIN_DECLS

typedef struct {
    double x, y, z;
} cmb_vector;

typedef struct {
    cmb_vector axes[3], origin; /* of the moved frame */
} cmb_rigid;

/* a + factor × b */
static inline cmb_vector cmb_plus(cmb_vector a, double factor, cmb_vector b)
{
    cmb_vector sum = {a.x + factor * b.x, a.y + factor * b.y, a.z + factor * b.z};
    return sum;
}

static inline cmb_vector cmb_times(double factor, cmb_vector a)
{
    cmb_vector product = {factor * a.x, factor * a.y, factor * a.z};
    return product;
}

static inline double cmb_dot3(cmb_vector a, cmb_vector b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline cmb_vector cmb_cross3(cmb_vector a, cmb_vector b)
{
    cmb_vector product = {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
    return product;
}

static inline double cmb_length3(cmb_vector a)
{
    return sqrt(cmb_dot3(a, a));
}

static inline cmb_vector cmb_unit3(cmb_vector a)
{
    return cmb_times(1 / cmb_length3(a), a);
}

/* A direction out of the frame, and into it; and a place out of it. */
static inline cmb_vector cmb_turned(const cmb_rigid *frame, cmb_vector local)
{
    return cmb_plus(cmb_plus(cmb_times(local.x, frame->axes[0]), local.y, frame->axes[1]), local.z,
                    frame->axes[2]);
}

static inline cmb_vector cmb_turned_back(const cmb_rigid *frame, cmb_vector world)
{
    cmb_vector local = {cmb_dot3(frame->axes[0], world), cmb_dot3(frame->axes[1], world),
                        cmb_dot3(frame->axes[2], world)};
    return local;
}

static inline cmb_vector cmb_placed(const cmb_rigid *frame, cmb_vector local)
{
    return cmb_plus(frame->origin, 1, cmb_turned(frame, local));
}

cmb_rigid cmb_rigid_of(cmb_pose3 pose);
cmb_rigid cmb_rigid_compose(const cmb_rigid *base, const cmb_rigid *local);

/* From 3 x 4 numbers by rows, as a sensor's `to_vehicle`. */
cmb_rigid cmb_rigid_of_rows(const double rows[12]);

/* Solves matrix × x = values in place, by Cholesky's method. It reads the lower triangle of size × size
 * numbers by rows, and overwrites it. False unless the matrix is positive definite. */
bool cmb_solve_symmetric(double *matrix, double *values, size_t size);

CMB_END_DECLS

#endif

/* Rigid motions in space, and their rates. */
#ifndef RIGID_H
#define RIGID_H

#include <camber/geometry.h>

typedef struct {
    double x, y, z;
} vector;

typedef struct {
    vector axes[3], origin; /* of the moved frame */
} rigid;

/* In the moving frame: m/s and rad/s. */
typedef struct {
    vector velocity, spin;
} twist;

#define NO_MOTION ((rigid){.axes = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}})

/* a + factor × b */
static inline vector plus(vector a, double factor, vector b)
{
    return (vector){a.x + factor * b.x, a.y + factor * b.y, a.z + factor * b.z};
}

static inline vector times(double factor, vector a)
{
    return (vector){factor * a.x, factor * a.y, factor * a.z};
}

static inline double dot(vector a, vector b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline vector cross(vector a, vector b)
{
    return (vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline vector turned(const rigid *pose, vector local)
{
    return plus(plus(times(local.x, pose->axes[0]), local.y, pose->axes[1]), local.z, pose->axes[2]);
}

static inline vector turned_back(const rigid *pose, vector world)
{
    return (vector){dot(pose->axes[0], world), dot(pose->axes[1], world), dot(pose->axes[2], world)};
}

static inline vector placed(const rigid *pose, vector local)
{
    return plus(pose->origin, 1, turned(pose, local));
}

/* The pose after some seconds of a twist; and the twist that leads from one pose to another. */
rigid rigid_advance(const rigid *pose, twist rate, double seconds);
twist rigid_rate(const rigid *from, const rigid *to, double seconds);

/* Seen from above. */
cmb_pose rigid_flat(const rigid *pose);

#endif

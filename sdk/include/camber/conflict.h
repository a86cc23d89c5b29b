/* Where the ways of two road users cross, merge or share one lane, and who has the right of way. */
#ifndef CAMBER_CONFLICT_H
#define CAMBER_CONFLICT_H

#include <camber/curve.h>
#include <camber/msg/lanes.h>
#include <camber/msg/objects.h>

CMB_BEGIN_DECLS

typedef struct {
    cmb_object object;
    const cmb_curve *way; /* of its centre, from where it is, with points a metre or two apart */
    int32_t right_of_way; /* as on its lane */
} cmb_approach;

typedef struct {
    /* How far each goes until its front enters the zone, which is negative within, and its rear leaves. */
    cmb_interval own, other;

    /* 1 if the own goes first, -1 if the other, 0 if no rule says. Signs come first; then a left turn waits
     * for oncoming traffic, and traffic from the right goes first. */
    int precedence;

    bool merges; /* beyond the zone they share a lane */
} cmb_conflict;

/* False if the ways stay apart, or one follows the other. */
bool cmb_conflict_find(const cmb_approach *own, const cmb_approach *other, cmb_conflict *conflict);

CMB_END_DECLS

#endif

/* Questions about a corridor. */
#ifndef CAMBER_CORRIDOR_H
#define CAMBER_CORRIDOR_H

#include <camber/geometry.h>
#include <camber/msg/corridor.h>

CMB_BEGIN_DECLS

#define CMB_USUAL_WIDTH 1.8 /* m, of a vehicle that no message describes */

static inline cmb_point cmb_gate_centre(cmb_gate gate)
{
    return cmb_between(gate.left, gate.right, 0.5);
}

static inline double cmb_gate_width(cmb_gate gate)
{
    return cmb_distance(gate.left, gate.right);
}

/* The distance to the nearer side, negative outside. The ends are open: each side runs on straight.
 * -INFINITY for fewer than two gates. */
double cmb_corridor_clearance(const cmb_corridor *corridor, cmb_point point);

CMB_END_DECLS

#endif

/* Eight moves price a slanted way up to 8 % too dear, and softmin draws a way to the middle of an alley. So
 * the line is let settle in the same costs, off the lattice. */
#ifndef RELAX_H
#define RELAX_H

#include "values.h"

/* `bending` is in m^2: what a metre costs more for its squared curvature. */
void relax(const lattice *grid, cmb_curve *line, double bending);

#endif

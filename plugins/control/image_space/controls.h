#ifndef CONTROLS_H
#define CONTROLS_H

#include <camber/lens.h>

typedef struct {
    double headway, buffer; /* the paper's Ts in s, and its ε */
    double foresight;       /* s, up to which a longer clear way is preferred */
    double half_width;      /* m of the body and its margin */
    double crawl;           /* m/s */
    double widest;          /* rad from straight ahead, that it steers for */
} control_settings;

/* Start it zeroed, and free its slopes. Each array has a number for each column of the field. */
typedef struct {
    double *slopes, *secants; /* m to the left, and m of way, for each metre ahead */
    double *seconds, *rates;  /* of its soonest contact */
    double *clear, *roomy;    /* s for which the way to it is clear; and so with room to spare */
    size_t count;
    bool has_way;               /* some column is safe */
    cmb_interval accelerations; /* as shares of the most, -1 to 1 */
    double soonest;             /* s, where the wheels lead */
} safe_controls;

/* Equation 4: whether the present braking stops the vehicle short of contact. */
bool brakes_enough(double rate, double buffer);

/* Algorithm 1. `speed` is that at which the field was measured, and `bearing` where the wheels lead. */
void find_safe_controls(safe_controls *self, const cmb_contact_field *field, double speed, double bearing,
                        const control_settings *settings);

/* Algorithm 2's steering: the safe bearing nearest to the wanted one. It also favours a way that is clear for
 * longer, and of two ways round a thing, the one nearer to the last bearing. 0 if none is safe. */
double guided_bearing(const safe_controls *self, double wanted, double last,
                      const control_settings *settings);

#endif

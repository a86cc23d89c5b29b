/* What parking controllers agree on about a spot. Poses and places are in the frame of its entrance: x into
 * the aisle, y along it. */
#ifndef CAMBER_PARKING_H
#define CAMBER_PARKING_H

#include <camber/geometry.h>
#include <camber/msg/motion.h>
#include <camber/msg/parking.h>

CMB_BEGIN_DECLS

#define CMB_SPOT_SETTLES 0.5  /* s, to look at a spot before acting on it */
#define CMB_SPOT_PATIENCE 3.0 /* s, to wait for one */

#define CMB_SPOT_DIRECTIONS "auto|forward|reverse"
#define CMB_SPOT_DIRECTION_DOC "of entering a spot; auto backs into one that lies behind"

/* `direction` is the place in CMB_SPOT_DIRECTIONS. */
bool cmb_spot_backs_in(const cmb_parking_spot *spot, int direction);

/* Why the vehicle does not fit, or NULL. */
const char *cmb_spot_misfit(const cmb_parking_spot *spot, const cmb_vehicle *vehicle);

/* The rear axle of the parked vehicle, on the spot's centre line: just inside a perpendicular spot, or `gap`
 * from the end of a parallel one that it drives towards. */
cmb_pose cmb_spot_pose(const cmb_parking_spot *spot, const cmb_vehicle *vehicle, bool backs_in, double gap);

/* What must be taken as blocked: the rows on both sides, all behind the spot, and all beyond the aisle. */
enum { CMB_FIRST_ROW, CMB_SECOND_ROW, CMB_BEHIND_SPOT, CMB_BEYOND_AISLE, CMB_SPOT_BLOCKS };
void cmb_spot_blocks(const cmb_parking_spot *spot, cmb_bounds blocks[CMB_SPOT_BLOCKS]);

CMB_END_DECLS

#endif

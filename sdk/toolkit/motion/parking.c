#include <camber/parking.h>

#define INSET 0.1     /* m, of a parked body behind the entrance */
#define SIDE_ROOM 0.3 /* m, that a spot must be wider than the body */
#define END_ROOM 0.7  /* m, that a parallel one must be longer */
#define FAR 20.0      /* m */

static double length_of(const cmb_vehicle *vehicle)
{
    return vehicle->rear_overhang + vehicle->wheelbase + vehicle->front_overhang;
}

bool cmb_spot_backs_in(const cmb_parking_spot *spot, int direction)
{
    return direction == 0 ? spot->entrance.x < 0 : direction == 2;
}

const char *cmb_spot_misfit(const cmb_parking_spot *spot, const cmb_vehicle *vehicle)
{
    bool parallel = spot->kind == CMB_PARALLEL;
    if (spot->width < (parallel ? length_of(vehicle) + END_ROOM : vehicle->width + SIDE_ROOM))
        return parallel ? "the spot is too small: too short for the vehicle"
                        : "the spot is too small: too narrow for the vehicle";
    if (spot->room > 0 && spot->room < (parallel ? vehicle->width : length_of(vehicle)) + SIDE_ROOM)
        return "the spot is too small: not deep enough for the vehicle";
    return NULL;
}

cmb_pose cmb_spot_pose(const cmb_parking_spot *spot, const cmb_vehicle *vehicle, bool backs_in, double gap)
{
    double behind = vehicle->rear_overhang, ahead = length_of(vehicle) - behind;
    if (spot->kind == CMB_PERPENDICULAR)
        return backs_in ? (cmb_pose){-INSET - ahead, 0, 0} : (cmb_pose){-INSET - behind, 0, CMB_PI};
    double slack = (spot->width - length_of(vehicle)) / 2, shift = slack - fmin(gap, slack);
    double along = (behind - ahead) / 2 + (backs_in ? -shift : shift);
    double forward = spot->side == CMB_LEFT ? 1 : -1; /* the aisle's y, seen from a vehicle with that side */
    return (cmb_pose){-cmb_clamp(spot->depth, 0.8 * vehicle->width, 1.3 * vehicle->width) / 2,
                      forward * along, forward * CMB_PI / 2};
}

void cmb_spot_blocks(const cmb_parking_spot *spot, cmb_bounds blocks[CMB_SPOT_BLOCKS])
{
    double half = spot->width / 2, room = spot->room > 0 ? spot->room : FAR;
    double aisle = spot->aisle > 0 ? spot->aisle : FAR;
    blocks[CMB_FIRST_ROW] = (cmb_bounds){{-room, -half - FAR}, {0, -half}};
    blocks[CMB_SECOND_ROW] = (cmb_bounds){{-room, half}, {0, half + FAR}};
    blocks[CMB_BEHIND_SPOT] = (cmb_bounds){{-room - 1, -half}, {-room, half}};
    blocks[CMB_BEYOND_AISLE] = (cmb_bounds){{aisle, -half - FAR}, {aisle + 1, half + FAR}};
}

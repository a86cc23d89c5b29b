/* Metres east and north of an origin, on a sphere of the equator's radius as in KITTI's own tools. */
#ifndef CAMBER_GEODESY_H
#define CAMBER_GEODESY_H

#include <camber/geometry.h>
#include <camber/msg/sensors.h>

#define CMB_EARTH_RADIUS 6378137.0

static inline cmb_point cmb_fix_to_local(cmb_fix origin, cmb_fix fix)
{
    return cmb_xy(CMB_EARTH_RADIUS * cos(origin.latitude) * cmb_wrap(fix.longitude - origin.longitude),
                  CMB_EARTH_RADIUS * (fix.latitude - origin.latitude));
}

static inline cmb_fix cmb_fix_from_local(cmb_fix origin, cmb_point point)
{
    origin.longitude = cmb_wrap(origin.longitude + point.x / (CMB_EARTH_RADIUS * cos(origin.latitude)));
    origin.latitude += point.y / CMB_EARTH_RADIUS;
    return origin;
}

#endif

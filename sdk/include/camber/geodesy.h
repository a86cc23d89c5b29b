/* Between the earth and a flat world. */
#ifndef CAMBER_GEODESY_H
#define CAMBER_GEODESY_H

#include <camber/geometry.h>
#include <camber/msg/earth.h>

#define CMB_EARTH_RADIUS 6378137.0

CMB_BEGIN_DECLS

/* The plane that touches WGS 84 at `origin`, x east and y north. */
cmb_projection cmb_projection_at(cmb_fix origin);

/* Heights are left out: a fix counts as lying on the ellipsoid. */
cmb_point cmb_project(const cmb_projection *projection, cmb_fix fix);
cmb_fix cmb_unproject(const cmb_projection *projection, cmb_point point);

CMB_END_DECLS

/* Metres east and north on a sphere of the equator's radius, as in KITTI's own tools. That is up to 7 m a
 * kilometre off the ellipsoid. */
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

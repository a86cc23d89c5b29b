#include <camber/geodesy.h>

static const double FLATTENING = 1 / 298.257223563; /* of WGS 84 */
#define ECCENTRICITY_SQUARED (FLATTENING * (2 - FLATTENING))

/* From the earth's centre: `out` through the equator at the origin's longitude, `east`, and to the pole. */
typedef struct {
    double out, east, polar;
} earth_vector;

static earth_vector on_ellipsoid(double latitude, double longitude)
{
    double radius = CMB_EARTH_RADIUS / sqrt(1 - ECCENTRICITY_SQUARED * cmb_square(sin(latitude)));
    return (earth_vector){radius * cos(latitude) * cos(longitude), radius * cos(latitude) * sin(longitude),
                          radius * (1 - ECCENTRICITY_SQUARED) * sin(latitude)};
}

static cmb_point to_tangent_plane(cmb_fix origin, cmb_fix fix)
{
    earth_vector from = on_ellipsoid(origin.latitude, 0);
    earth_vector to = on_ellipsoid(fix.latitude, fix.longitude - origin.longitude);
    return cmb_xy(to.east, cos(origin.latitude) * (to.polar - from.polar) -
                               sin(origin.latitude) * (to.out - from.out));
}

/* Drops the point along the plane's normal until it meets the ellipsoid, which is a quadratic equation. */
static cmb_fix from_tangent_plane(cmb_fix origin, cmb_point point)
{
    const double stretch = 1 / (1 - ECCENTRICITY_SQUARED);
    double sine = sin(origin.latitude), cosine = cos(origin.latitude);
    earth_vector at = on_ellipsoid(origin.latitude, 0);
    at = (earth_vector){at.out - sine * point.y, point.x, at.polar + cosine * point.y};
    double a = cosine * cosine + stretch * sine * sine, half_b = at.out * cosine + stretch * at.polar * sine;
    double c = point.x * point.x + point.y * point.y * (sine * sine + stretch * cosine * cosine);
    double up = -c / (half_b + sqrt(fmax(half_b * half_b - a * c, 0)));
    at.out += up * cosine;
    at.polar += up * sine;
    origin.latitude = atan2(stretch * at.polar, hypot(at.out, at.east));
    origin.longitude = cmb_wrap(origin.longitude + atan2(at.east, at.out));
    return origin;
}

cmb_projection cmb_projection_at(cmb_fix origin)
{
    return (cmb_projection){.earth = CMB_ELLIPSOID, .origin = origin, .scale = 1};
}

cmb_point cmb_project(const cmb_projection *projection, cmb_fix fix)
{
    cmb_point local = projection->earth == CMB_KITTI_SPHERE ? cmb_fix_to_local(projection->origin, fix)
                                                            : to_tangent_plane(projection->origin, fix);
    return cmb_to_world(cmb_frame_of(projection->anchor), cmb_scale(local, projection->scale));
}

cmb_fix cmb_unproject(const cmb_projection *projection, cmb_point point)
{
    cmb_point local = cmb_scale(cmb_to_local(cmb_frame_of(projection->anchor), point), 1 / projection->scale);
    return projection->earth == CMB_KITTI_SPHERE ? cmb_fix_from_local(projection->origin, local)
                                                 : from_tangent_plane(projection->origin, local);
}

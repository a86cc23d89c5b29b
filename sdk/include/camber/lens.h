/* The unified camera model (Geyer and Daniilidis 2000), and points from the rays that see them. */
#ifndef CAMBER_LENS_H
#define CAMBER_LENS_H

#include <camber/msg/features.h>
#include <camber/space.h>

CMB_BEGIN_DECLS

/* The left camera of a rectified pair, or the right one. */
cmb_lens cmb_lens_of(const cmb_camera *camera, uint32_t width, uint32_t height, bool is_right);

/* A pixel's unit ray in the camera's frame. Beyond the rim of a fisheye it is the rim's. */
cmb_vector cmb_lens_ray(const cmb_lens *lens, cmb_point pixel);

/* Where a direction of the camera's frame shows, perhaps outside the image. False if the lens cannot see it.
 */
bool cmb_lens_pixel(const cmb_lens *lens, cmb_vector direction, cmb_point *pixel);

/* Whether they are in order and finite, and each names a lens with a size and a focal length. */
bool cmb_features_are_sound(const cmb_features *features);

/* The line on which a camera sees something. For a direction d near it, across[k]·d / ray·d is how many
 * pixels d shows to the right (0) and below (1). */
typedef struct {
    cmb_vector origin, ray, across[2];
} cmb_sightline;

/* In the vehicle's frame; and from there in the world, given the vehicle's pose. */
cmb_sightline cmb_sightline_of(const cmb_lens *lens, cmb_point pixel);
cmb_sightline cmb_sightline_placed(const cmb_rigid *frame, const cmb_sightline *local);

/* The point anchor + ray / nearness, which may be infinitely far. Noise can make the nearness negative. */
typedef struct {
    cmb_vector anchor, ray;
    double nearness; /* 1/m, as the ray is a unit */
} cmb_far_point;

/* Its direction from a place, of any length. */
static inline cmb_vector cmb_far_point_from(const cmb_far_point *point, cmb_vector place)
{
    return cmb_plus(point->ray, point->nearness, cmb_plus(point->anchor, -1, place));
}

/* px between where a point shows and where it was seen; infinite behind the camera. */
double cmb_sightline_error(const cmb_sightline *line, const cmb_far_point *point);

/* The point of least squared error, anchored at the first line's origin; infinitely far if all lines start
 * there. Returns the largest error. */
double cmb_triangulate(const cmb_sightline *lines, size_t count, cmb_far_point *point);

CMB_END_DECLS

#endif

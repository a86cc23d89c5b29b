/* Where a run's flat world lies on the earth. Use it through <camber/geodesy.h>. */
#ifndef CAMBER_MSG_EARTH_H
#define CAMBER_MSG_EARTH_H

#include <camber/msg/sensors.h>

enum { CMB_NO_EARTH, CMB_ELLIPSOID, CMB_KITTI_SPHERE };

typedef struct {
    int32_t earth;
    cmb_fix origin;
    cmb_pose anchor;
    double scale;
} cmb_projection;

CMB_TYPE(cmb_projection, "camber.projection/1", "How latitudes and longitudes become x and y.",
         CMB_ENUM(cmb_projection, earth, "none|ellipsoid|kitti_sphere", "with none, the rest means nothing"),
         CMB_NESTED(cmb_projection, origin, cmb_fix, "where the plane touches the earth"),
         CMB_NESTED(cmb_projection, anchor, cmb_pose, "that place in the world, facing east"),
         CMB_FIELD(cmb_projection, scale, "", "the world's metres to one on the earth, as in a UTM zone"));

#endif

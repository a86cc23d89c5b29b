/* Raw measurements. */
#ifndef CAMBER_MSG_SENSORS_H
#define CAMBER_MSG_SENSORS_H

#include <camber/msg/geometry.h>

typedef struct {
    double time;
    cmb_pose mount;
    double first_angle, angle_step, max_range;
    float *ranges;
    size_t count;
} cmb_scan;

CMB_TYPE(cmb_scan, "camber.scan/1", "One sweep of a 2D lidar.", CMB_FIELD(cmb_scan, time, "s", ""),
         CMB_NESTED(cmb_scan, mount, cmb_pose, "the sensor in the vehicle's frame"),
         CMB_FIELD(cmb_scan, first_angle, "rad", ""), CMB_FIELD(cmb_scan, angle_step, "rad", ""),
         CMB_FIELD(cmb_scan, max_range, "m", "a ray that met nothing reads this"),
         CMB_ARRAY(cmb_scan, ranges, count, "m", "0 where a ray tells nothing"));

typedef struct {
    double latitude, longitude, altitude, deviation;
} cmb_fix;

CMB_TYPE(cmb_fix, "camber.fix/1", "A place on the WGS 84 ellipsoid.", CMB_FIELD(cmb_fix, latitude, "rad", ""),
         CMB_FIELD(cmb_fix, longitude, "rad", ""), CMB_FIELD(cmb_fix, altitude, "m", ""),
         CMB_FIELD(cmb_fix, deviation, "m", "horizontal; 0 if unknown"));

typedef struct {
    const char *name;
    uint32_t width, height, channels;
    uint8_t *pixels;
    size_t size;
} cmb_image;

CMB_TYPE(cmb_image, "camber.image/1", "A picture of 8 bits a channel.",
         CMB_FIELD(cmb_image, name, "", "the frame's file name, less its extension"),
         CMB_FIELD(cmb_image, width, "px", ""), CMB_FIELD(cmb_image, height, "px", ""),
         CMB_FIELD(cmb_image, channels, "", "1 for grey, 3 for RGB"),
         CMB_ARRAY(cmb_image, pixels, size, "", "row by row from the top, with no padding"));

typedef struct {
    double focal_x, focal_y, centre_x, centre_y, baseline;
    double to_vehicle[12];
} cmb_camera;

CMB_TYPE(cmb_camera, "camber.camera/1", "A rectified pinhole camera: x right, y down, z ahead.",
         CMB_FIELD(cmb_camera, focal_x, "px", ""), CMB_FIELD(cmb_camera, focal_y, "px", ""),
         CMB_FIELD(cmb_camera, centre_x, "px", ""), CMB_FIELD(cmb_camera, centre_y, "px", ""),
         CMB_FIELD(cmb_camera, baseline, "m", "to the right camera; 0 if there is none"),
         CMB_FIXED(cmb_camera, to_vehicle, "",
                   "3 x 4, by rows: to the vehicle's frame, whose z is up and 0 on the road"));

typedef struct {
    const char *name;
    uint32_t width, height;
    float low, high;
    float *values;
    size_t count;
} cmb_raster;

CMB_TYPE(cmb_raster, "camber.raster/1", "A picture of numbers, as part of another message.",
         CMB_FIELD(cmb_raster, name, "", "what it shows"), CMB_FIELD(cmb_raster, width, "px", ""),
         CMB_FIELD(cmb_raster, height, "px", ""), CMB_FIELD(cmb_raster, low, "", "the value to draw darkest"),
         CMB_FIELD(cmb_raster, high, "", "the value to draw brightest"),
         CMB_ARRAY(cmb_raster, values, count, "", "row by row from the top"));

#endif

/* Measurements in three dimensions. */
#ifndef CAMBER_MSG_POINTS_H
#define CAMBER_MSG_POINTS_H

#include <camber/type.h>

enum { CMB_POINT_X, CMB_POINT_Y, CMB_POINT_Z, CMB_POINT_REFLECTANCE, CMB_POINT_VALUES };

typedef struct {
    double time;
    double to_vehicle[12];
    float *values;
    size_t value_count;
    float *delays;
    size_t delay_count;
    uint16_t *rings;
    size_t ring_count;
} cmb_point_cloud;

CMB_TYPE(cmb_point_cloud, "camber.point_cloud/1", "One sweep of a 3D lidar. All its numbers are finite.",
         CMB_FIELD(cmb_point_cloud, time, "s", ""),
         CMB_FIXED(cmb_point_cloud, to_vehicle, "",
                   "3 x 4, by rows: to the vehicle's frame, whose z is up and 0 on the road"),
         CMB_ARRAY(cmb_point_cloud, values, value_count, "",
                   "four for each point: x, y and z in metres in the sensor's frame, and the reflectance "
                   "from 0 to 1"),
         CMB_ARRAY(cmb_point_cloud, delays, delay_count, "s",
                   "when each point was measured, after `time`; none if unknown"),
         CMB_ARRAY(cmb_point_cloud, rings, ring_count, "", "each point's laser; none if unknown"));

static inline size_t cmb_point_count(const cmb_point_cloud *cloud)
{
    return cloud->value_count / CMB_POINT_VALUES;
}

typedef struct {
    double time;
    double acceleration[3], turn_rate[3];
} cmb_inertial;

CMB_TYPE(cmb_inertial, "camber.inertial/1", "An inertial unit's reading, turned into the vehicle's axes.",
         CMB_FIELD(cmb_inertial, time, "s", ""),
         CMB_FIXED(cmb_inertial, acceleration, "m/s^2", "as felt: at rest, 9.81 upwards"),
         CMB_FIXED(cmb_inertial, turn_rate, "rad/s", "about x, y and z"));

#endif

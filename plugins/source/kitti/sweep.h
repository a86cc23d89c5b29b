/* When each point of a Velodyne's sweep was measured, which KITTI's files leave to its bearing. */
#ifndef SWEEP_H
#define SWEEP_H

#include <camber/msg/points.h>

/* The head turns clockwise, and starts and ends facing backwards. The times are in seconds, after the
 * frame's. */
void time_points(cmb_point_cloud *cloud, double start, double end);

#endif

/* A sweep in the vehicle's frame, and the ground under it. */
#ifndef DETECTION_LIDAR_TERRAIN_H
#define DETECTION_LIDAR_TERRAIN_H

#include <camber/geometry.h>
#include <camber/msg/motion.h>
#include <camber/msg/points.h>

#define TERRAIN_CELL 0.5F /* m */
#define DARK_ECHO 0.05F   /* reflectance */

typedef struct {
    float x, y, z, reflectance;
    float height; /* m above the ground */
    uint32_t cell;
} terrain_point;

typedef struct {
    float lowest; /* m; INFINITY where there is no point */
    float level;  /* m, of the ground */
    float slope;  /* of the ground, outwards */
    float gap;    /* m, from the last ground that was seen on the way out from the sensor; 0 on such ground */
    bool is_rough; /* something stands on its lowest point */
} terrain_cell;

/* Start it zeroed. The grid is square, and centred on the sensor. */
typedef struct {
    terrain_point *points;
    size_t count;
    cmb_point sensor;
    float sensor_height, steepest; /* m; and the slope of the highest ray that came back */
    bool has_ground, has_reflectance;
    bool has_dark_echoes; /* some lidars give none, and drop those points */
    int side;
    terrain_cell *cells;
    float *sums, *weights;
} terrain;

/* Takes the points within `range` on both axes, as they lie at the cloud's time if the ego is given, and
 * gives each its height. Where it finds no ground, that is level, at z = 0. */
void terrain_survey(terrain *self, const cmb_point_cloud *cloud, const cmb_ego *ego, double range);
void terrain_free(terrain *self);

/* Sets each cell's level from the cells' lowest points. False if none near the sensor looks like ground. */
bool find_ground(terrain *self);

#endif

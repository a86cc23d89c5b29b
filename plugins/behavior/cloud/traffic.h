/* The clouds of all vehicles over time: sections 3.3 and 3.4 of the thesis. */
#ifndef BEHAVIOR_CLOUD_TRAFFIC_H
#define BEHAVIOR_CLOUD_TRAFFIC_H

#include "cloud.h"

#include <camber/msg/objects.h>

typedef struct {
    cloud_shape shape;
    double halo, fading; /* its height; how much each further vehicle lowers it */
    double reach;        /* m, of a cloud beyond the body */
    double least_speed;  /* m/s */
    double patience;     /* s for which a vanished vehicle may return */
} traffic_settings;

typedef struct {
    cmb_object last;
    double seen; /* s */
    bool is_ego, has_moved;
    cmb_grid own; /* the most that its permanent estimate ever was */
} follower;

typedef struct {
    traffic_settings settings;
    cmb_grid history;
    uint64_t published;
    cloud_bend ego_bend; /* other vehicles' headings are too noisy to bend a cloud by */
    follower *vehicles;
    size_t vehicle_count;
    cmb_tile *predicted; /* only their places: the tiles that held a temporary estimate last time */
    size_t predicted_count;
} traffic;

void traffic_init(traffic *self, const traffic_settings *settings, double resolution);
void traffic_free(traffic *self);

void traffic_observe(traffic *self, const cmb_object *vehicle, bool is_ego, double time);

/* Brings the changed tiles of a cmb_road_evidence up to date. */
void traffic_publish(traffic *self, double time, cmb_grid *evidence);

#endif

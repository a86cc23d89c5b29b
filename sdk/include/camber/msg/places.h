/* What is known of places from an earlier pass, and recognising them. */
#ifndef CAMBER_MSG_PLACES_H
#define CAMBER_MSG_PLACES_H

#include <camber/msg/poses.h>
#include <camber/msg/sensors.h>

typedef struct {
    cmb_pose pose;
    cmb_scan scan;
} cmb_station;

CMB_TYPE(cmb_station, "camber.station/1", "A scan, and where it was taken.",
         CMB_NESTED(cmb_station, pose, cmb_pose, "of the vehicle"),
         CMB_NESTED(cmb_station, scan, cmb_scan, ""));

typedef struct {
    cmb_station *stations;
    size_t count;
    cmb_pose_readings fixes;
} cmb_survey;

CMB_TYPE(cmb_survey, "camber.survey/1", "A whole drive to make a map from.",
         CMB_ARRAY_OF(cmb_survey, stations, count, cmb_station, "in order of time"),
         CMB_NESTED(cmb_survey, fixes, cmb_pose_readings, "that its poses do not yet take into account"));

enum { CMB_CELL_OCCUPIED = 0, CMB_CELL_UNKNOWN = 205, CMB_CELL_FREE = 254 };

typedef struct {
    double resolution;
    cmb_pose origin;
    cmb_image cells;
} cmb_occupancy_map;

CMB_TYPE(cmb_occupancy_map, "camber.occupancy_map/1", "Walls and free space, as ROS's map_server has them.",
         CMB_FIELD(cmb_occupancy_map, resolution, "m", "a cell's side"),
         CMB_NESTED(cmb_occupancy_map, origin, cmb_pose, "the lower left corner"),
         CMB_NESTED(cmb_occupancy_map, cells, cmb_image, "grey: 0 occupied, 205 unknown, 254 free"));

typedef struct {
    cmb_occupancy_map *items;
    size_t count;
} cmb_occupancy_maps;

CMB_TYPE(cmb_occupancy_maps, "camber.occupancy_maps/1", "Overlapping maps of one world.",
         CMB_ARRAY_OF(cmb_occupancy_maps, items, count, cmb_occupancy_map, ""));

typedef struct {
    float *values;
    size_t count;
} cmb_appearance;

CMB_TYPE(cmb_appearance, "camber.appearance/1",
         "How a picture looks, in numbers that are alike for one place.",
         CMB_ARRAY(cmb_appearance, values, count, "",
                   "equally many for every picture; all 0 for a blank one"));

typedef struct {
    int64_t query, reference;
    double similarity;
    bool recognised;
} cmb_frame_match;

CMB_TYPE(cmb_frame_match, "camber.frame_match/1", "The frame of a reference sequence that fits a query best.",
         CMB_FIELD(cmb_frame_match, query, "", "from 0"),
         CMB_FIELD(cmb_frame_match, reference, "", "from 0; -1 for none"),
         CMB_FIELD(cmb_frame_match, similarity, "", "from -1 to 1"),
         CMB_FIELD(cmb_frame_match, recognised, "", "they are claimed to show one place"));

typedef struct {
    int64_t id;
    double x, y, z;
} cmb_landmark;

CMB_TYPE(cmb_landmark, "camber.landmark/1", "A trunk, a post, or any other point that stays.",
         CMB_FIELD(cmb_landmark, id, "", "within its set"), CMB_FIELD(cmb_landmark, x, "m", ""),
         CMB_FIELD(cmb_landmark, y, "m", ""), CMB_FIELD(cmb_landmark, z, "m", ""));

typedef struct {
    int64_t id;
    cmb_landmark *items;
    size_t count;
} cmb_landmarks;

CMB_TYPE(cmb_landmarks, "camber.landmarks/1", "A map's landmarks, or a view's in the vehicle's frame.",
         CMB_FIELD(cmb_landmarks, id, "", "of the view"),
         CMB_ARRAY_OF(cmb_landmarks, items, count, cmb_landmark, ""));

typedef struct {
    int64_t id, map_id;
} cmb_landmark_pair;

CMB_TYPE(cmb_landmark_pair, "camber.landmark_pair/1", "A landmark of a view, taken for one of the map.",
         CMB_FIELD(cmb_landmark_pair, id, "", ""), CMB_FIELD(cmb_landmark_pair, map_id, "", ""));

typedef struct {
    int64_t view;
    bool recognised;
    cmb_pose pose;
    cmb_landmark_pair *pairs;
    size_t pair_count;
} cmb_view_match;

CMB_TYPE(cmb_view_match, "camber.view_match/1", "Where a view of landmarks lies in a map.",
         CMB_FIELD(cmb_view_match, view, "", ""), CMB_FIELD(cmb_view_match, recognised, "", "the pose holds"),
         CMB_NESTED(cmb_view_match, pose, cmb_pose, "of the vehicle"),
         CMB_ARRAY_OF(cmb_view_match, pairs, pair_count, cmb_landmark_pair,
                      "the largest set whose distances all agree; none if it is too small"));

#endif

/* Several readings of the road ahead, after Dierkes, Siedersberger and Maurer. Each part is stored once, and
 * is named by its place in its list, from 0. <camber/hypotheses.h> builds and checks the message. */
#ifndef CAMBER_MSG_HYPOTHESES_H
#define CAMBER_MSG_HYPOTHESES_H

#include <camber/msg/lanes.h>

typedef struct {
    cmb_point start, end;
    int32_t kind;
    double probability;
} cmb_boundary;

CMB_TYPE(cmb_boundary, "camber.boundary/1", "A line or an edge within one segment.",
         CMB_NESTED(cmb_boundary, start, cmb_point, "on the segment's first cross section"),
         CMB_NESTED(cmb_boundary, end, cmb_point, "on its last"),
         CMB_ENUM(cmb_boundary, kind, "unknown|solid|dashed|curb", ""),
         CMB_FIELD(cmb_boundary, probability, "", "that it bounds a strip"));

enum { CMB_THRU_LANE, CMB_EXIT_LANE, CMB_NO_LANE };

typedef struct {
    int32_t left, right, meaning;
    double probability;
} cmb_strip;

CMB_TYPE(cmb_strip, "camber.strip/1", "What lies between two boundaries.",
         CMB_FIELD(cmb_strip, left, "", "a boundary"), CMB_FIELD(cmb_strip, right, "", "likewise"),
         CMB_ENUM(cmb_strip, meaning, "thru_lane|exit_lane|no_lane", ""),
         CMB_FIELD(cmb_strip, probability, "", ""));

/* A run of items in one of the message's lists. */
typedef struct {
    uint32_t first, count;
} cmb_range;

CMB_TYPE(cmb_range, "camber.range/1", "Items that follow each other in a list.",
         CMB_FIELD(cmb_range, first, "", "from 0"), CMB_FIELD(cmb_range, count, "", ""));

typedef struct {
    cmb_range strips;
    double probability;
} cmb_roadway;

CMB_TYPE(cmb_roadway, "camber.roadway/1", "One reading of a segment.",
         CMB_NESTED(cmb_roadway, strips, cmb_range, "in `roadway_strips`, from left to right with no gap"),
         CMB_FIELD(cmb_roadway, probability, "", ""));

typedef struct {
    int32_t from, to;
    double probability;
} cmb_connector;

CMB_TYPE(cmb_connector, "camber.connector/1", "Two strips or two roadways that follow each other.",
         CMB_FIELD(cmb_connector, from, "", "in the segment before"),
         CMB_FIELD(cmb_connector, to, "", "in this one"),
         CMB_FIELD(cmb_connector, probability, "", "of both together"));

typedef struct {
    cmb_range boundaries, strips, roadways, strip_connectors, roadway_connectors;
} cmb_segment;

CMB_TYPE(cmb_segment, "camber.segment/1", "A stretch of road within which no boundaries cross.",
         CMB_NESTED(cmb_segment, boundaries, cmb_range, "from left to right, which gives their neighbours"),
         CMB_NESTED(cmb_segment, strips, cmb_range, ""), CMB_NESTED(cmb_segment, roadways, cmb_range, ""),
         CMB_NESTED(cmb_segment, strip_connectors, cmb_range, "that lead into it"),
         CMB_NESTED(cmb_segment, roadway_connectors, cmb_range, "likewise"));

typedef struct {
    cmb_segment *segments;
    cmb_boundary *boundaries;
    cmb_strip *strips;
    cmb_roadway *roadways;
    cmb_connector *strip_connectors, *roadway_connectors;
    int32_t *roadway_strips, *courses;
    double *probabilities;
    size_t segment_count, boundary_count, strip_count, roadway_count, strip_connector_count,
        roadway_connector_count;
    size_t roadway_strip_count, course_size, count;
} cmb_road_hypotheses;

CMB_TYPE(
    cmb_road_hypotheses, "camber.road_hypotheses/1", "Readings of the road ahead that exclude each other.",
    CMB_ARRAY_OF(cmb_road_hypotheses, segments, segment_count, cmb_segment, "from the vehicle on"),
    CMB_ARRAY_OF(cmb_road_hypotheses, boundaries, boundary_count, cmb_boundary, ""),
    CMB_ARRAY_OF(cmb_road_hypotheses, strips, strip_count, cmb_strip, ""),
    CMB_ARRAY_OF(cmb_road_hypotheses, roadways, roadway_count, cmb_roadway, ""),
    CMB_ARRAY_OF(cmb_road_hypotheses, strip_connectors, strip_connector_count, cmb_connector, ""),
    CMB_ARRAY_OF(cmb_road_hypotheses, roadway_connectors, roadway_connector_count, cmb_connector, ""),
    CMB_ARRAY(cmb_road_hypotheses, roadway_strips, roadway_strip_count, "", "the strips of all roadways"),
    CMB_ARRAY(cmb_road_hypotheses, courses, course_size, "", "segment by segment, each hypothesis's roadway"),
    CMB_ARRAY(cmb_road_hypotheses, probabilities, count, "", "of the hypotheses; their sum is at most 1"));

#endif

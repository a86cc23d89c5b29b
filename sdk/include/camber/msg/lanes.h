/* Lanes, whether estimated or from a map, and the signals on them. */
#ifndef CAMBER_MSG_LANES_H
#define CAMBER_MSG_LANES_H

#include <camber/msg/geometry.h>
#include <camber/msg/grid.h>

typedef struct {
    double x, y, width;
} cmb_lane_point;

CMB_TYPE(cmb_lane_point, "camber.lane_point/1", "A point of a lane's centre line.",
         CMB_FIELD(cmb_lane_point, x, "m", ""), CMB_FIELD(cmb_lane_point, y, "m", ""),
         CMB_FIELD(cmb_lane_point, width, "m", ""));

enum { CMB_UNSIGNED, CMB_PRIORITY, CMB_YIELD, CMB_STOP };

typedef struct {
    cmb_lane_point *points;
    size_t count;
    int32_t *successors;
    size_t successor_count;
    int32_t left, right, oncoming;
    int32_t right_of_way;
    double speed_limit, confidence;
    bool junction;
} cmb_lane;

CMB_TYPE(cmb_lane, "camber.lane/1", "A directed lane. It names others by their place in the list, from 0.",
         CMB_ARRAY_OF(cmb_lane, points, count, cmb_lane_point, "in driving order"),
         CMB_ARRAY(cmb_lane, successors, successor_count, "", "the lanes that it leads into"),
         CMB_FIELD(cmb_lane, left, "", "the neighbour in the same direction, or -1"),
         CMB_FIELD(cmb_lane, right, "", "likewise"),
         CMB_FIELD(cmb_lane, oncoming, "", "the neighbour in the other direction, or -1"),
         CMB_ENUM(cmb_lane, right_of_way, "unsigned|priority|yield|stop", "at its end"),
         CMB_FIELD(cmb_lane, speed_limit, "m/s", "0 if unknown"),
         CMB_FIELD(cmb_lane, confidence, "", "0 to 1"),
         CMB_FIELD(cmb_lane, junction, "", "it lies in a junction"));

typedef struct {
    cmb_lane *items;
    size_t count;
    int32_t ego_lane;
    double ego_offset;
} cmb_lanes;

CMB_TYPE(cmb_lanes, "camber.lanes/1", "A network of lanes.",
         CMB_ARRAY_OF(cmb_lanes, items, count, cmb_lane, ""),
         CMB_FIELD(cmb_lanes, ego_lane, "", "the ego's lane, or -1"),
         CMB_FIELD(cmb_lanes, ego_offset, "m", "how far the ego is left of that lane's centre"));

enum {
    CMB_ROAD_WIDTH,
    CMB_ROAD_ORIENTATION,
    CMB_ROAD_POSITION,
    CMB_ROAD_JUNCTION,
    CMB_ROAD_SEGMENT,
    CMB_LAYOUT_LAYERS
};

typedef struct {
    cmb_grid grid;
} cmb_road_layout;

CMB_TYPE(
    cmb_road_layout, "camber.road_layout/1", "The road's shape at each patch.",
    CMB_NESTED(cmb_road_layout, grid, cmb_grid,
               "five layers: the width in m, 0 off the road; the orientation, 0 to pi; the position across, "
               "0 at the right edge and 1 at the left; 1 in a junction; the segment's number, or 0"));

typedef struct {
    cmb_lanes lanes;
    cmb_polygon *areas;
    size_t area_count;
} cmb_map;

CMB_TYPE(cmb_map, "camber.map/1", "A road map that was given, not estimated. It may be wrong.",
         CMB_NESTED(cmb_map, lanes, cmb_lanes, ""),
         CMB_ARRAY_OF(cmb_map, areas, area_count, cmb_polygon,
                      "their union is the road; none if the map has only lanes"));

enum { CMB_SIGNAL_OFF, CMB_SIGNAL_RED, CMB_SIGNAL_AMBER, CMB_SIGNAL_GREEN };

typedef struct {
    int64_t id;
    cmb_pose pose;
    int32_t state, lane;
} cmb_signal;

CMB_TYPE(cmb_signal, "camber.signal/1", "A traffic light.", CMB_FIELD(cmb_signal, id, "", ""),
         CMB_NESTED(cmb_signal, pose, cmb_pose, "where it stands, and the heading of the traffic it rules"),
         CMB_ENUM(cmb_signal, state, "off|red|amber|green", ""),
         CMB_FIELD(cmb_signal, lane, "", "the map's lane at whose end traffic stops, or -1"));

typedef struct {
    cmb_signal *items;
    size_t count;
} cmb_signals;

CMB_TYPE(cmb_signals, "camber.signals/1", "Traffic lights.",
         CMB_ARRAY_OF(cmb_signals, items, count, cmb_signal, ""));

enum { CMB_UNKNOWN_LINE, CMB_SOLID_LINE, CMB_DASHED_LINE, CMB_CURB };

typedef struct {
    cmb_point *points;
    size_t count;
    int32_t kind;
    double confidence, deviation;
} cmb_marking;

CMB_TYPE(cmb_marking, "camber.marking/1", "A painted line or a curb.",
         CMB_ARRAY_OF(cmb_marking, points, count, cmb_point, "in the world, from near to far"),
         CMB_ENUM(cmb_marking, kind, "unknown|solid|dashed|curb", ""),
         CMB_FIELD(cmb_marking, confidence, "", "0 to 1"),
         CMB_FIELD(cmb_marking, deviation, "m", "standard deviation across the line"));

typedef struct {
    cmb_marking *items;
    size_t count;
} cmb_markings;

CMB_TYPE(cmb_markings, "camber.markings/1", "The markings and curbs seen in one frame.",
         CMB_ARRAY_OF(cmb_markings, items, count, cmb_marking, ""));

#endif

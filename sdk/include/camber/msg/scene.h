/* What a file of a scene or a map holds. Plugins of the family `format` fill it; see <camber/format.h>. */
#ifndef CAMBER_MSG_SCENE_H
#define CAMBER_MSG_SCENE_H

#include <camber/msg/benchmark.h>
#include <camber/msg/earth.h>
#include <camber/msg/lanes.h>
#include <camber/msg/motion.h>

typedef struct {
    const char *name;
    int32_t level;
} cmb_lane_source;

CMB_TYPE(cmb_lane_source, "camber.lane_source/1", "What else a file says of a lane.",
         CMB_FIELD(cmb_lane_source, name, "", "in the file; a two-way lane is two in a row, of one name"),
         CMB_FIELD(cmb_lane_source, level, "", "0 on the ground, more on bridges, less in tunnels"));

typedef struct {
    int32_t state;
    double seconds;
} cmb_light_phase;

CMB_TYPE(cmb_light_phase, "camber.light_phase/1", "A part of a traffic light's cycle.",
         CMB_ENUM(cmb_light_phase, state, "off|red|amber|green", ""),
         CMB_FIELD(cmb_light_phase, seconds, "s", ""));

typedef struct {
    cmb_signal signal;
    cmb_light_phase *phases;
    size_t count;
    double offset;
} cmb_scene_light;

CMB_TYPE(cmb_scene_light, "camber.scene_light/1", "A traffic light and its cycle.",
         CMB_NESTED(cmb_scene_light, signal, cmb_signal, ""),
         CMB_ARRAY_OF(cmb_scene_light, phases, count, cmb_light_phase, "none if the file gives no cycle"),
         CMB_FIELD(cmb_scene_light, offset, "s", "at which the first phase begins"));

typedef struct {
    double time;
    cmb_pose pose;
    double speed, length, width;
} cmb_actor_sample;

CMB_TYPE(cmb_actor_sample, "camber.actor_sample/1", "A recorded road user at one time.",
         CMB_FIELD(cmb_actor_sample, time, "s", ""),
         CMB_NESTED(cmb_actor_sample, pose, cmb_pose, "the box's centre"),
         CMB_FIELD(cmb_actor_sample, speed, "m/s", ""), CMB_FIELD(cmb_actor_sample, length, "m", ""),
         CMB_FIELD(cmb_actor_sample, width, "m", ""));

typedef struct {
    cmb_object object;
    cmb_actor_sample *samples;
    size_t sample_count;
    cmb_polygon *parts;
    size_t part_count;
} cmb_recorded_actor;

CMB_TYPE(cmb_recorded_actor, "camber.recorded_actor/1", "A road user that is replayed.",
         CMB_NESTED(cmb_recorded_actor, object, cmb_object, "its id and category"),
         CMB_ARRAY_OF(cmb_recorded_actor, samples, sample_count, cmb_actor_sample, "in order of time"),
         CMB_ARRAY_OF(cmb_recorded_actor, parts, part_count, cmb_polygon,
                      "its true shape, in the frame of a sample's pose; none if it fills its box"));

typedef struct {
    bool has_ego, has_goal;
    cmb_ego start;
    cmb_goal goal;
    int32_t *goal_lanes;
    size_t goal_lane_count;
    double place_tolerance, yaw_tolerance;
    cmb_path route;
    double cruise, end_time;
} cmb_scene_task;

CMB_TYPE(cmb_scene_task, "camber.scene_task/1", "What the ego vehicle is to do.",
         CMB_FIELD(cmb_scene_task, has_ego, "", "else only the traffic is replayed"),
         CMB_FIELD(cmb_scene_task, has_goal, "", ""), CMB_NESTED(cmb_scene_task, start, cmb_ego, ""),
         CMB_NESTED(cmb_scene_task, goal, cmb_goal, ""),
         CMB_ARRAY(cmb_scene_task, goal_lanes, goal_lane_count, "", "the lanes that lead into the goal"),
         CMB_FIELD(cmb_scene_task, place_tolerance, "m", "of a goal with no regions"),
         CMB_FIELD(cmb_scene_task, yaw_tolerance, "rad", "likewise"),
         CMB_NESTED(cmb_scene_task, route, cmb_path,
                    "a closed one is driven for a lap; with none, the simulator finds one along the lanes"),
         CMB_FIELD(cmb_scene_task, cruise, "m/s", "on such a route, where lanes have no limit"),
         CMB_FIELD(cmb_scene_task, end_time, "s", "when the run is over"));

typedef struct {
    cmb_map map;
    cmb_lane_source *lane_sources;
    size_t lane_source_count;
    cmb_markings markings;
    cmb_projection projection;
    bool keep_left;
    cmb_obstacles obstacles;
    cmb_scene_light *lights;
    size_t light_count;
    cmb_recorded_actor *actors;
    size_t actor_count;
    double friction;
    cmb_scene_task task;
    cmb_benchmark benchmark;
} cmb_scene;

CMB_TYPE(cmb_scene, "camber.scene/1", "A map, and perhaps traffic and a task on it. Any part may be empty.",
         CMB_NESTED(cmb_scene, map, cmb_map, "the lanes for vehicles"),
         CMB_ARRAY_OF(cmb_scene, lane_sources, lane_source_count, cmb_lane_source, "one a lane, or none"),
         CMB_NESTED(cmb_scene, markings, cmb_markings, "the painted lines and curbs, stop lines too"),
         CMB_NESTED(cmb_scene, projection, cmb_projection, ""),
         CMB_FIELD(cmb_scene, keep_left, "", "traffic keeps to the left"),
         CMB_NESTED(cmb_scene, obstacles, cmb_obstacles, ""),
         CMB_ARRAY_OF(cmb_scene, lights, light_count, cmb_scene_light, ""),
         CMB_ARRAY_OF(cmb_scene, actors, actor_count, cmb_recorded_actor, ""),
         CMB_FIELD(cmb_scene, friction, "", "between tyre and road; 0 if unknown"),
         CMB_NESTED(cmb_scene, task, cmb_scene_task, ""),
         CMB_NESTED(cmb_scene, benchmark, cmb_benchmark, "its step is 0 for a scene of no benchmark"));

typedef struct {
    const char *path;
    cmb_vehicle vehicle;
    const char *problem;
    cmb_projection projection;
    double lane_width;
    bool keep_left;
    cmb_point near;
    double reach;
} cmb_scene_request;

CMB_TYPE(cmb_scene_request, "camber.scene_request/1", "A file to read, and what it may leave open.",
         CMB_FIELD(cmb_scene_request, path, "", ""),
         CMB_NESTED(cmb_scene_request, vehicle, cmb_vehicle,
                    "that is to drive there; with no wheelbase, only the map is wanted"),
         CMB_FIELD(cmb_scene_request, problem, "", "which of several tasks; else the first"),
         CMB_NESTED(cmb_scene_request, projection, cmb_projection,
                    "the world to lay a map of the earth into; else the format chooses"),
         CMB_FIELD(cmb_scene_request, lane_width, "m", "where the file gives none; 0 for the format's own"),
         CMB_FIELD(cmb_scene_request, keep_left, "", "where the file does not say"),
         CMB_NESTED(cmb_scene_request, near, cmb_point, "in the world of `projection`"),
         CMB_FIELD(cmb_scene_request, reach, "m",
                   "from there, beyond which roads may be left out; 0 for all"));

typedef struct {
    const char *path, *text;
    uint8_t *bytes;
    size_t size;
} cmb_file_head;

CMB_TYPE(cmb_file_head, "camber.file_head/1", "The start of a file.", CMB_FIELD(cmb_file_head, path, "", ""),
         CMB_FIELD(cmb_file_head, text, "", "as UTF-8 with plain line ends; empty if it is no text"),
         CMB_ARRAY(cmb_file_head, bytes, size, "", "as stored"));

typedef struct {
    double confidence;
} cmb_format_match;

CMB_TYPE(cmb_format_match, "camber.format_match/1", "Whether a file is of a format.",
         CMB_FIELD(cmb_format_match, confidence, "", "0 for no, 1 for a sure sign; the surest format reads"));

#endif

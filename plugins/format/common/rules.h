/* Signs, lights and speed limits, as the formats of maps share them. */
#ifndef FORMAT_RULES_H
#define FORMAT_RULES_H

#include <camber/msg/scene.h>

#define KMH (1 / 3.6)         /* m/s */
#define MPH (1609.344 / 3600) /* m/s */

/* By a sign's number in its country's catalogue, such as 205 or R1-2. CMB_UNSIGNED for any other sign. */
int32_t sign_right_of_way(const char *number);
bool is_speed_sign(const char *number);

/* The number that a text starts with, as in "2;3" or "3,5 m"; 0 if there is none, or it exceeds `most`. */
double leading_number(const char *text, double most);

/* In m/s, of a unit such as "mph" anywhere in the text; else `standard`. */
double speed_unit(const char *text, double standard);

/* The lanes that lead into lane i are lanes[starts[i]] up to before lanes[starts[i + 1]]. */
typedef struct {
    size_t *starts;
    int32_t *lanes;
} predecessors;

predecessors predecessors_of(const cmb_lanes *lanes);
void predecessors_free(predecessors list);

/* A rule holds at a lane's end, so one that is given for a lane's start goes to the lanes before it. */
typedef struct {
    int32_t right_of_way; /* CMB_UNSIGNED for a light */
    bool is_light;
    int64_t id;
    cmb_point stand;
} stop_rule;

void rule_lane_end(cmb_scene *scene, int32_t lane, const stop_rule *rule);
void rule_lane_start(cmb_scene *scene, const predecessors *before, int32_t lane, const stop_rule *rule);

#endif

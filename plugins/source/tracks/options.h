/* The parameters that say how to read a file, where it does not say so itself. */
#ifndef SOURCE_TRACKS_OPTIONS_H
#define SOURCE_TRACKS_OPTIONS_H

#include <camber/value.h>

/* Each choice begins with "auto": as the format has it. */
#define TIME_UNITS "auto|s|ms|us|ns"
#define LENGTH_UNITS "auto|m|cm|mm|ft|deg"
#define ANGLE_UNITS "auto|rad|deg"
#define SPEED_UNITS "auto|m/s|km/h|mph|ft/s|knots"
#define YAW_KINDS "auto|counter_clockwise|clockwise|compass"
#define Y_AXES "auto|up|down"
#define REFERENCES "auto|centre|front|rear"
#define ROLE_NAMES "t|id|class|x|y|yaw|speed|vx|vy|length|width"

enum { AUTO };
enum { COUNTER_CLOCKWISE = 1, CLOCKWISE, COMPASS };
enum { Y_UP = 1, Y_DOWN };
enum { CENTRE = 1, FRONT, REAR };
enum { TIME, ID, CLASS, X, Y, YAW, SPEED, VX, VY, LENGTH, WIDTH, ROLES };

typedef struct {
    const char *recording;
    const cmb_value *columns;
    int time_unit, length_unit, angle_unit, speed_unit, yaw, y_axis, reference;
    int class; /* 1 + the category of all objects */
    double frame_rate, scale;
    bool is_for_other_reader; /* which tells of gaps and classes itself, and has none of these options */
} track_options;

/* How a file's numbers become Camber's. Zero is Camber's own way. */
typedef struct {
    double seconds, metres, radians, speed; /* one of the file's units, in SI */
    double first_time;                      /* in the file's unit; it becomes 0 */
    int yaw, y_axis, reference;
    bool is_geographic; /* x and y are degrees of longitude and latitude */
} conventions;

#define FOOT 0.3048 /* m */

/* A format's conventions, with all that the options set otherwise, and no unit of 0. */
conventions settle_conventions(conventions published, const track_options *options);

#endif

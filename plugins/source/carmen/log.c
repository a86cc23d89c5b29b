/* FLASER count range... x y yaw odometry_x odometry_y odometry_yaw time host logger_time */
#include "log.h"

#include <camber/geometry.h>
#include <camber/memory.h>
#include <camber/text.h>

enum { MOST_RAYS = 100000 };
#define BLANKS " \t"

typedef struct {
    const cmb_text *text;
    char *rest;
    cmb_error *error;
} line_reader;

static const char *next_word(line_reader *self, const char *what)
{
    const char *word = cmb_next_word(&self->rest, BLANKS);
    if (!word)
        cmb_error_record(self->error, self->text->path, self->text->line, "the line is cut short before %s",
                         what);
    return word ? word : "0";
}

static double next_number(line_reader *self, const char *what)
{
    const char *word = next_word(self, what);
    double value = 0;
    if (cmb_parse_number(word, &value) && fabs(value) <= CMB_MAX_COORDINATE)
        return value;
    cmb_error_record(self->error, self->text->path, self->text->line, "'%.40s' is no number for %s", word,
                     what);
    return 0;
}

static cmb_pose next_pose(line_reader *self)
{
    cmb_pose pose = {.x = next_number(self, "a pose")};
    pose.y = next_number(self, "a pose");
    pose.yaw = cmb_wrap(next_number(self, "a pose"));
    return pose;
}

static cmb_station read_station(line_reader *self, double max_range)
{
    double rays = next_number(self, "the count of ranges");
    if (rays < 0 || rays > MOST_RAYS || rays != floor(rays)) {
        cmb_error_record(self->error, self->text->path, self->text->line, "%g is no count of ranges", rays);
        rays = 0;
    }
    /* Half a circle, whose last ray is left out where the count is even. */
    cmb_station station = {.scan = {.first_angle = -CMB_PI / 2,
                                    .angle_step = CMB_PI / fmax(rays - fmod(rays, 2), 1),
                                    .max_range = (float)max_range,
                                    .ranges = CMB_NEW(float, (size_t)rays),
                                    .count = (size_t)rays}};
    for (size_t i = 0; i < station.scan.count; i++)
        station.scan.ranges[i] = (float)cmb_clamp(next_number(self, "a range"), 0, max_range);
    station.pose = next_pose(self);
    next_pose(self);
    station.scan.time = next_number(self, "the time");
    next_word(self, "the host's name");
    next_number(self, "the logger's time");
    if (cmb_next_word(&self->rest, BLANKS))
        cmb_error_record(self->error, self->text->path, self->text->line,
                         "the line has more than its %g ranges", rays);
    return station;
}

bool carmen_read(const char *path, double max_range, cmb_survey *log, cmb_error *error)
{
    cmb_text text;
    line_reader line = {&text, NULL, error};
    cmb_text_open(&text, path, error);
    for (double last = -INFINITY; !cmb_failed(error) && (line.rest = cmb_text_line(&text));) {
        const char *tag = cmb_next_word(&line.rest, BLANKS);
        if (!tag || strcmp(tag, "FLASER") != 0)
            continue;
        cmb_station station = read_station(&line, max_range);
        CMB_PUSH(log->stations, log->count, station);
        if (station.scan.time <= last)
            cmb_error_record(error, path, text.line, "the time %.6f is not after %.6f of the scan before",
                             station.scan.time, last);
        last = station.scan.time;
    }
    cmb_text_close(&text);
    return log->count ? !cmb_failed(error) : cmb_error_at(error, path, 0, "holds no FLASER line");
}

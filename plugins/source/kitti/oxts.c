/* Timestamps, and the records of the OXTS GPS/IMU. */
#include "recording.h"

#include <camber/geodesy.h>
#include <camber/memory.h>
#include <camber/text.h>
#include <time.h>

enum {
    LATITUDE,
    LONGITUDE,
    ALTITUDE,
    YAW = 5,
    FORWARD_SPEED = 8,
    FORWARD_ACCELERATION = 14,
    YAW_RATE = 22,
    ACCURACY,
    FIELDS = 30
};

typedef struct {
    time_t whole;
    double seconds;
} instant;

static bool parse_instant(const char *line, instant *parsed)
{
    struct tm calendar = {0};
    const char *seconds = strptime(line, "%Y-%m-%d %H:%M:", &calendar);
    parsed->whole = timegm(&calendar);
    return seconds && cmb_parse_number(seconds, &parsed->seconds) && parsed->seconds >= 0 &&
           parsed->seconds < 61;
}

/* The line of a frame, in a file with a line a frame. */
static char *line_of(cmb_text *text, const kitti_frame *wanted, cmb_error *error)
{
    char *line = NULL;
    while (text->line <= wanted->number && (line = cmb_text_line(text)))
        continue;
    if (!line)
        cmb_error_record(error, text->path, 0, "ends before frame %zu", wanted->number);
    return line;
}

bool read_timestamps(recording *self, const char *path, cmb_error *error)
{
    cmb_text text;
    cmb_text_open(&text, path, error);
    instant first = {0}, now;
    for (size_t i = 0; i < self->count && !cmb_failed(error); i++) {
        const char *line = line_of(&text, &self->frames[i], error);
        if (!line || !parse_instant(line, &now)) {
            cmb_error_record(error, path, text.line, "expected a time like 2011-09-26 13:04:32.345808896");
            break;
        }
        first = i ? first : now;
        self->frames[i].time = difftime(now.whole, first.whole) + (now.seconds - first.seconds);
        if (i && self->frames[i].time <= self->frames[i - 1].time)
            cmb_error_record(error, path, text.line, "the time does not rise");
    }
    cmb_text_close(&text);
    return !cmb_failed(error);
}

static bool parse_record(recording *self, kitti_frame *at, char *line, const cmb_text *text, cmb_error *error)
{
    double values[FIELDS];
    size_t count = 0;
    for (const char *word; line && (word = cmb_next_word(&line, " \t")); count++)
        if (count < FIELDS && !(cmb_parse_number(word, &values[count]) && fabs(values[count]) < 1e6))
            return cmb_error_at(error, text->path, text->line, "'%s' is not a number within ±1e6", word);
    if (count != FIELDS)
        return cmb_error_at(error, text->path, text->line, "a GPS/IMU record has %d numbers, not %zu", FIELDS,
                            count);
    if (fabs(values[LATITUDE]) > 90 || fabs(values[LONGITUDE]) > 360)
        return cmb_error_at(error, text->path, text->line, "the latitude or longitude is out of range");

    cmb_fix fix = {values[LATITUDE] * CMB_DEGREE, values[LONGITUDE] * CMB_DEGREE, values[ALTITUDE],
                   values[ACCURACY]};
    if (at == self->frames)
        self->origin = fix;
    cmb_point place = cmb_fix_to_local(self->origin, fix);
    at->ego = (cmb_ego){.time = at->time,
                        .pose = {place.x, place.y, cmb_wrap(values[YAW])},
                        .speed = values[FORWARD_SPEED],
                        .acceleration = values[FORWARD_ACCELERATION],
                        .yaw_rate = values[YAW_RATE]};
    return true;
}

static char *next_filled_line(cmb_text *text)
{
    char *line;
    while ((line = cmb_text_line(text)) && !*line)
        continue;
    return line;
}

bool read_oxts_folder(recording *self, const char *folder, cmb_error *error)
{
    for (kitti_frame *at = self->frames; at < self->frames + self->count && !cmb_failed(error); at++) {
        char *path = cmb_format("%s/%s.txt", folder, at->name);
        cmb_text text;
        if (cmb_text_open(&text, path, error))
            parse_record(self, at, next_filled_line(&text), &text, error);
        cmb_text_close(&text);
        free(path);
    }
    return !cmb_failed(error);
}

bool read_oxts_file(recording *self, const char *path, cmb_error *error)
{
    cmb_text text;
    cmb_text_open(&text, path, error);
    size_t pictured = self->count;
    for (size_t i = 0; i < pictured && !cmb_failed(error); i++)
        parse_record(self, &self->frames[i], line_of(&text, &self->frames[i], error), &text, error);
    for (char *line; !pictured && !cmb_failed(error) && (line = next_filled_line(&text));) {
        kitti_frame next = {.name = cmb_format("%06zu", self->count),
                            .number = self->count,
                            .time = FRAME_PERIOD * (double)self->count};
        CMB_PUSH(self->frames, self->count, next);
        parse_record(self, &self->frames[next.number], line, &text, error);
    }
    cmb_text_close(&text);
    return self->count ? !cmb_failed(error) : cmb_error_at(error, path, 0, "holds no record");
}

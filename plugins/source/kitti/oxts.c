/* Timestamps, and the records of the OXTS GPS/IMU. */
#include "recording.h"

#include <camber/geodesy.h>
#include <camber/memory.h>
#include <camber/text.h>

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

static bool parse_instant(const char *line, instant *parsed)
{
    struct tm calendar = {0};
    const char *seconds = strptime(line, "%Y-%m-%d %H:%M:", &calendar);
    parsed->whole = timegm(&calendar);
    return seconds && cmb_parse_number(seconds, &parsed->seconds) && parsed->seconds >= 0 &&
           parsed->seconds < 61;
}

static double seconds_since(instant first, instant now)
{
    return difftime(now.whole, first.whole) + (now.seconds - first.seconds);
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

static void lose_frame(recording *self, kitti_frame *lost, const cmb_text *text, const char *what,
                       const char *fault)
{
    if (!lost->is_lost)
        gaps_note(&self->gps_gaps, true, text->path, text->line, what, fault);
    lost->is_lost = true;
}

bool read_timestamps(recording *self, const char *path, cmb_error *error)
{
    cmb_text text;
    cmb_text_open(&text, path, error);
    instant now;
    const kitti_frame *before = NULL;
    for (kitti_frame *at = self->frames; at < self->frames + self->count && !cmb_failed(error); at++) {
        const char *line = line_of(&text, at, error);
        if (line && is_gap(line)) {
            lose_frame(self, at, &text, "the time", "has no value");
            continue;
        }
        if (!line || !parse_instant(line, &now)) {
            cmb_error_record(error, path, text.line, "expected a time like 2011-09-26 13:04:32.345808896");
            break;
        }
        self->first_time = before ? self->first_time : now;
        at->time = seconds_since(self->first_time, now);
        if (before && at->time <= before->time)
            cmb_error_record(error, path, text.line, "the time does not rise");
        before = at;
    }
    cmb_text_close(&text);
    return !cmb_failed(error);
}

void read_sweep_times(recording *self, const char *folder)
{
    const double longest_sweep = 0.5; /* s; times further from the frame's are of another clock */
    for (int is_end = 0; is_end < 2; is_end++) {
        char *path = cmb_format("%s/timestamps_%s.txt", folder, is_end ? "end" : "start");
        cmb_text text;
        cmb_error lack = {0};
        cmb_text_open(&text, path, &lack);
        for (kitti_frame *at = self->frames; at < self->frames + self->count && !cmb_failed(&lack); at++) {
            const char *line = line_of(&text, at, &lack);
            instant now;
            double delay =
                line && parse_instant(line, &now) ? seconds_since(self->first_time, now) - at->time : NAN;
            if (fabs(delay) < longest_sweep)
                *(is_end ? &at->sweep.high : &at->sweep.low) = delay;
        }
        cmb_text_close(&text);
        free(path);
    }
}

static bool parse_record(recording *self, kitti_frame *at, char *line, const cmb_text *text, cmb_error *error)
{
    double values[FIELDS];
    size_t count = 0;
    for (const char *word; line && (word = cmb_next_word(&line, " \t")); count++)
        if (count < FIELDS && is_gap(word))
            values[count] = NAN;
        else if (count < FIELDS && !(cmb_parse_number(word, &values[count]) && fabs(values[count]) < 1e6))
            return cmb_error_at(error, text->path, text->line, "'%s' is not a number within ±1e6", word);
    if (count && count != FIELDS)
        return cmb_error_at(error, text->path, text->line, "a GPS/IMU record has %d numbers, not %zu", FIELDS,
                            count);
    if (!count || isnan(values[LATITUDE] + values[LONGITUDE] + values[YAW] + values[FORWARD_SPEED]))
        lose_frame(self, at, text, "the fix, the yaw or the speed", "has no value");
    else if (values[LATITUDE] == 0 && values[LONGITUDE] == 0)
        lose_frame(self, at, text, "the fix", "is 0, 0, as from a receiver that has none");
    if (at->is_lost)
        return true;
    for (int field = 0; field < FIELDS; field++)
        values[field] = isnan(values[field]) ? 0 : values[field];
    if (fabs(values[LATITUDE]) > 90 || fabs(values[LONGITUDE]) > 360)
        return cmb_error_at(
            error, text->path, text->line,
            "the latitude or longitude is out of range; the latitude comes first, in degrees");

    cmb_fix fix = {values[LATITUDE] * CMB_DEGREE, values[LONGITUDE] * CMB_DEGREE, values[ALTITUDE],
                   values[ACCURACY]};
    if (self->origin.latitude == 0 && self->origin.longitude == 0)
        self->origin = fix;
    cmb_point place = cmb_fix_to_local(self->origin, fix);
    at->ego = (cmb_ego){.time = at->time,
                        .pose = {place.x, place.y, values[YAW]},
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
    self->gps_path = cmb_copy_text(folder);
    for (kitti_frame *at = self->frames; at < self->frames + self->count && !cmb_failed(error); at++) {
        char *path = cmb_format("%s/%s.txt", folder, at->name);
        cmb_text text = {0};
        if (!cmb_file_exists(path) && cmb_is_folder(folder))
            lose_frame(self, at, &(cmb_text){.path = path}, "the record", "is missing");
        else if (cmb_text_open(&text, path, error))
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
    self->gps_path = cmb_copy_text(path);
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

/* A raw drive's tracklet_labels.xml: boxes in the lidar's frame, as Boost serialises them. */
#include "recording.h"

#include <camber/geometry.h>
#include <camber/memory.h>
#include <camber/reflect.h>
#include <camber/text.h>
#include <expat.h>

#define NUMBERS "w|l|first_frame|tx|ty|tz|rz"
enum { WIDTH, LENGTH, FIRST_FRAME, X, Y, Z, YAW, NUMBER_COUNT };
enum { TRACKLET_DEPTH = 3, POSE_DEPTH = 5, DEEPEST = 100 };

typedef struct {
    recording *result;
    XML_Parser parser;
    const char *path;
    cmb_error *error;
    int depth;
    char text[64];
    size_t length;
    double numbers[NUMBER_COUNT];
    int32_t category;
    int64_t track;
    size_t poses; /* of this track so far */
    bool has_gap; /* in this pose */
} reading;

static void open_element(void *context, const char *name, const char **attributes)
{
    (void)attributes;
    reading *self = context;
    self->length = 0;
    if (++self->depth == 1 && strcmp(name, "boost_serialization") != 0)
        cmb_error_record(self->error, self->path, XML_GetCurrentLineNumber(self->parser),
                         "<%s> starts no list of tracklets", name);
    if (self->depth > DEEPEST) {
        cmb_error_record(self->error, self->path, XML_GetCurrentLineNumber(self->parser),
                         "nested too deeply");
        XML_StopParser(self->parser, false);
    }
    if (strcmp(name, "item") == 0)
        for (int i = self->depth == TRACKLET_DEPTH ? 0 : X; i < NUMBER_COUNT; i++)
            self->numbers[i] = NAN;
}

static void take_text(void *context, const char *text, int length)
{
    reading *self = context;
    for (int i = 0; i < length && self->length + 1 < sizeof self->text; i++)
        if (self->length || (unsigned char)text[i] > ' ')
            self->text[self->length++] = text[i];
}

static bool add_pose(reading *self, size_t line)
{
    const double *numbers = self->numbers;
    if (self->has_gap) {
        gaps_note(&self->result->label_gaps, true, self->path, line, "a field of the pose", "has no value");
        self->has_gap = false;
        self->poses++;
        return true;
    }
    for (int i = 0; i < NUMBER_COUNT; i++) {
        size_t length;
        const char *name = cmb_choice_name(NUMBERS, i, &length);
        if (isnan(numbers[i]) || (i <= FIRST_FRAME && numbers[i] < 0))
            return cmb_error_at(self->error, self->path, line, "<%.*s> is missing or negative", (int)length,
                                name);
    }
    self->result->wide_rotations += fabs(numbers[YAW]) > 4 * CMB_PI; /* tracklets are not wrapped */
    const transform *to_vehicle = &self->result->calibration.lidar_to_vehicle;
    double centre[3];
    transform_point(to_vehicle, numbers + X, centre);
    cmb_object object = {
        .id = self->track,
        .category = self->category,
        .pose = {centre[0], centre[1], numbers[YAW] + atan2(to_vehicle->m[4], to_vehicle->m[0])},
        .length = numbers[LENGTH],
        .width = numbers[WIDTH]};
    CMB_PUSH(self->result->sightings, self->result->sighting_count,
             (sighting){(size_t)numbers[FIRST_FRAME] + self->poses++, object});
    return true;
}

static void close_element(void *context, const char *name)
{
    reading *self = context;
    size_t line = XML_GetCurrentLineNumber(self->parser);
    self->text[self->length] = '\0';
    const char *text = cmb_trim(self->text);
    int number = cmb_choice_index(NUMBERS, name);
    if (number >= X && is_gap(text)) {
        self->has_gap = true;
    } else if (number >= 0 &&
               !(cmb_parse_number(text, &self->numbers[number]) && fabs(self->numbers[number]) < 1e6)) {
        cmb_error_record(self->error, self->path, line, "<%s> is '%s', not a number within ±1e6", name, text);
        self->numbers[number] = NAN;
    } else if (strcmp(name, "objectType") == 0) {
        self->category = category_of(text);
    } else if (strcmp(name, "item") == 0 && self->depth == POSE_DEPTH) {
        add_pose(self, line);
    } else if (strcmp(name, "item") == 0 && self->depth == TRACKLET_DEPTH) {
        self->track++;
        self->poses = 0;
    }
    self->depth--;
}

bool read_tracklets(recording *self, const char *path, cmb_error *error)
{
    cmb_text text;
    self->label_path = cmb_copy_text(path);
    if (cmb_text_open(&text, path, error)) {
        reading state = {.result = self, .parser = XML_ParserCreate("UTF-8"), .path = path, .error = error};
        XML_SetUserData(state.parser, &state);
        XML_SetElementHandler(state.parser, open_element, close_element);
        XML_SetCharacterDataHandler(state.parser, take_text);
        if (XML_Parse(state.parser, text.content, (int)text.size, true) != XML_STATUS_OK)
            cmb_error_record(error, path, XML_GetCurrentLineNumber(state.parser), "%s",
                             XML_ErrorString(XML_GetErrorCode(state.parser)));
        XML_ParserFree(state.parser);
    }
    cmb_text_close(&text);
    return !cmb_failed(error);
}

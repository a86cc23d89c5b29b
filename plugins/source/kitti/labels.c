/* Objects from the tracking benchmark's labels, and their way into the world. */
#include "../common/category.h"
#include "recording.h"

#include <camber/geometry.h>
#include <camber/memory.h>
#include <camber/text.h>
#include <strings.h>

enum { FRAME, TRACK, TYPE, HEIGHT = 10, WIDTH, LENGTH, X, Y, Z, ROTATION, FIELDS, SCORE = FIELDS };
enum { SPEED_SPAN = 3 }; /* frames to each side, over which a speed is taken */

int32_t category_of(const char *type)
{
    int32_t category = category_named(type);
    return category < 0 ? CMB_OTHER : category;
}

static bool parse_label(recording *self, char *line, bool is_detection, const cmb_text *text,
                        cmb_error *error)
{
    double values[FIELDS + 1] = {[SCORE] = NAN};
    size_t numbers = FIELDS + is_detection;
    const char *type = "";
    size_t count = 0;
    for (const char *word; (word = cmb_next_word(&line, " \t")); count++)
        if (count == TYPE)
            type = word;
        else if (count < numbers && is_gap(word))
            values[count] = NAN;
        else if (count < numbers && !(cmb_parse_number(word, &values[count]) && fabs(values[count]) < 1e9))
            return cmb_error_at(error, text->path, text->line, "'%s' is not a number within ±1e9", word);
    if (count != FIELDS && count != FIELDS + 1) /* a tracker's output adds a score */
        return cmb_error_at(error, text->path, text->line, "a label has %d fields, not %zu", FIELDS, count);
    if (strcasecmp(type, "DontCare") == 0)
        return true;
    if (isnan(values[FRAME] + values[TRACK] + values[WIDTH] + values[LENGTH] + values[X] + values[Y] +
              values[Z] + values[ROTATION])) {
        gaps_note(&self->label_gaps, true, text->path, text->line, "a field of the box", "has no value");
        return true;
    }
    self->wide_rotations += fabs(values[ROTATION]) > 2 * CMB_PI + 0.01;
    for (int size = WIDTH; is_detection && size <= LENGTH; size++) /* a detector's noise can pass zero */
        values[size] = values[size] > 0 ? values[size] : NAN;
    if (values[FRAME] < 0 || values[WIDTH] <= 0 || values[LENGTH] <= 0 || values[WIDTH] > 100 ||
        values[LENGTH] > 100)
        return cmb_error_at(error, text->path, text->line,
                            "the frame is negative, or the box is not 0 to 100 m in size");

    double centre[3], nose[3];
    const transform *to_vehicle = &self->calibration.labels_to_vehicle;
    transform_point(to_vehicle, values + X, centre);
    transform_point(
        to_vehicle,
        (double[]){values[X] + cos(values[ROTATION]), values[Y], values[Z] - sin(values[ROTATION])}, nose);
    cmb_object object = {.id = (int64_t)values[TRACK],
                         .category = category_of(type),
                         .pose = {centre[0], centre[1], atan2(nose[1] - centre[1], nose[0] - centre[0])},
                         .length = values[LENGTH],
                         .width = values[WIDTH]};
    if (!is_detection) {
        CMB_PUSH(self->sightings, self->sighting_count, (sighting){(size_t)values[FRAME], object});
        return true;
    }
    fill_usual_size(&object);
    cmb_detection box = {object.category,         object.pose,
                         object.length,           object.width,
                         fmax(values[HEIGHT], 0), .score = isnan(values[SCORE]) ? 0 : values[SCORE],
                         .knows_front = true};
    self->scored_count += !isnan(values[SCORE]) && values[SCORE] != -1; /* KITTI's mark of an unused field */
    CMB_PUSH(self->boxes, self->box_count, (found_box){(size_t)values[FRAME], box});
    return true;
}

static bool read_boxes(recording *self, const char *path, bool are_detections, cmb_error *error)
{
    cmb_text text;
    cmb_text_open(&text, path, error);
    for (char *line; !cmb_failed(error) && (line = cmb_text_line(&text));)
        if (*line && *line != '#')
            parse_label(self, line, are_detections, &text, error);
    cmb_text_close(&text);
    return !cmb_failed(error);
}

bool read_tracking_labels(recording *self, const char *path, cmb_error *error)
{
    self->label_path = cmb_copy_text(path);
    return read_boxes(self, path, false, error);
}

#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))

static int by_frame_and_place(const void *first, const void *second)
{
    const found_box *a = first, *b = second;
    return a->frame != b->frame ? ORDER(a->frame, b->frame) : ORDER(a->box.pose.x, b->box.pose.x);
}

bool read_detections(recording *self, const char *path, cmb_error *error)
{
    bool read = read_boxes(self, path, true, error);
    if (self->box_count)
        qsort(self->boxes, self->box_count, sizeof(found_box), by_frame_and_place);
    return read;
}

static int by_track(const void *first, const void *second)
{
    const sighting *a = first, *b = second;
    return a->object.id != b->object.id ? ORDER(a->object.id, b->object.id) : ORDER(a->frame, b->frame);
}

static int by_frame(const void *first, const void *second)
{
    const sighting *a = first, *b = second;
    return a->frame != b->frame ? ORDER(a->frame, b->frame) : ORDER(a->object.id, b->object.id);
}

static int has_number(const void *number, const void *candidate)
{
    return ORDER(*(const size_t *)number, ((const kitti_frame *)candidate)->number);
}

const kitti_frame *frame_of(const recording *self, const sighting *seen)
{
    return bsearch(&seen->frame, self->frames, self->count, sizeof(kitti_frame), has_number);
}

static bool is_near_in_track(const sighting *earlier, const sighting *later)
{
    return earlier->object.id == later->object.id && later->frame - earlier->frame <= SPEED_SPAN;
}

void place_sightings(recording *self)
{
    size_t kept = 0;
    for (size_t i = 0; i < self->sighting_count; i++) {
        const kitti_frame *at = frame_of(self, &self->sightings[i]);
        if (!at)
            continue;
        self->sightings[kept] = self->sightings[i];
        cmb_pose *pose = &self->sightings[kept++].object.pose;
        *pose = cmb_pose_compose(at->ego.pose, *pose);
    }
    self->sighting_count = kept;
    if (!kept)
        return;

    qsort(self->sightings, kept, sizeof(sighting), by_track);
    for (sighting *seen = self->sightings; seen < self->sightings + kept; seen++) {
        const sighting *first = seen, *last = seen;
        while (first > self->sightings && is_near_in_track(first - 1, seen))
            first--;
        while (last + 1 < self->sightings + kept && is_near_in_track(seen, last + 1))
            last++;
        double seconds = frame_of(self, last)->time - frame_of(self, first)->time;
        cmb_point moved = cmb_sub(cmb_place(last->object.pose), cmb_place(first->object.pose));
        seen->object.speed = seconds > 0 ? cmb_dot(moved, cmb_direction(seen->object.pose.yaw)) / seconds : 0;
    }
    qsort(self->sightings, kept, sizeof(sighting), by_frame);
}

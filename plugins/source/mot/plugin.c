/* A sequence of MOTChallenge (Leal-Taixé, Milan, Reid, Roth and Schindler 2015). */
#include "detections.h"

#include <camber/ini.h>
#include <camber/memory.h>
#include <camber/plugin.h>
#include <camber/text.h>
#include <strings.h>

static const double USUAL_RATE = 25; /* Hz */

typedef struct {
    const char *path;
    double frame_rate;
    cmb_image_boxes *boxes;
    double stated_rate, length, width, height; /* by seqinfo.ini; 0 where it is silent */
    detections rows;
    size_t played;
} sequence;

static bool take_entry(void *context, const cmb_ini_entry *entry, cmb_error *error)
{
    sequence *self = context;
    const struct {
        const char *key;
        double *value, least, most;
    } known[] = {{"frameRate", &self->stated_rate, 0.01, 1e4},
                 {"seqLength", &self->length, 0, LAST_FRAME},
                 {"imWidth", &self->width, 1, MOST_PIXELS},
                 {"imHeight", &self->height, 1, MOST_PIXELS}};
    for (size_t i = 0; i < CMB_COUNT(known); i++) {
        double *value = known[i].value;
        if (strcasecmp(entry->key, known[i].key) == 0 &&
            !(cmb_parse_number(entry->value, value) && *value >= known[i].least && *value <= known[i].most))
            return cmb_error_at(error, entry->file, entry->line,
                                "%s must be a number from %g to %g, not '%s'", known[i].key, known[i].least,
                                known[i].most, entry->value);
    }
    return true;
}

static void read_folder(sequence *self, cmb_error *error)
{
    char *info = cmb_find_in_folder(self->path, "seqinfo.ini"), *det = cmb_find_in_folder(self->path, "det");
    char *file = cmb_find_in_folder(det, "det.txt");
    if (!cmb_file_exists(info) || cmb_ini_read(info, take_entry, self, error))
        detections_read(&self->rows, file, error);
    free(info);
    free(det);
    free(file);
}

static cmb_status start(void *state, const cmb_host *host)
{
    sequence *self = state;
    cmb_error error = {0};
    if (cmb_is_folder(self->path))
        read_folder(self, &error);
    else
        detections_read(&self->rows, self->path, &error);
    if (cmb_failed(&error))
        return cmb_refuse(host, "%s", error.text);
    if (self->frame_rate == 0 && self->stated_rate == 0)
        cmb_warn(host, "%s: no seqinfo.ini gives a frameRate, so it is taken as %g Hz; set `frame_rate`",
                 self->path, USUAL_RATE);
    if (self->frame_rate == 0)
        self->frame_rate = self->stated_rate > 0 ? self->stated_rate : USUAL_RATE;
    if (self->rows.count && (double)self->rows.items[self->rows.count - 1].frame > self->length)
        self->length = (double)self->rows.items[self->rows.count - 1].frame;
    return CMB_OK;
}

/* Frames count from 1, but some detectors write a frame 0. */
static int64_t frame_now(const sequence *self, const cmb_host *host)
{
    return (int64_t)host->tick + !(self->rows.count && self->rows.items[0].frame == 0);
}

static cmb_status advance(void *state, const cmb_host *host, double *time)
{
    const sequence *self = state;
    *time = (double)host->tick / self->frame_rate;
    return host->tick == 0 || (double)frame_now(self, host) <= self->length ? CMB_OK : CMB_END;
}

static cmb_status step(void *state, const cmb_host *host)
{
    sequence *self = state;
    cmb_image_boxes *boxes = self->boxes;
    *boxes = (cmb_image_boxes){
        host->time, frame_now(self, host), (uint32_t)self->width, (uint32_t)self->height, boxes->items, 0};
    while (self->played < self->rows.count && self->rows.items[self->played].frame == boxes->frame)
        CMB_PUSH(boxes->items, boxes->count, self->rows.items[self->played++].box);
    if (self->length > 0)
        host->progress(host, (double)boxes->frame / self->length);
    return CMB_OK;
}

static void destroy(void *state)
{
    sequence *self = state;
    free(self->rows.items);
    if (self->boxes)
        free(self->boxes->items);
}

CMB_PLUGIN(sequence, "source.mot", "Plays a detector's boxes in the layout of MOTChallenge.",
           CMB_PARAMS(CMB_PATH(sequence, path, CMB_REQUIRED,
                               "a folder with det/det.txt and seqinfo.ini, or the file of boxes"),
                      CMB_REAL(sequence, frame_rate, 0, 0, 1e4, "Hz", "0 takes it from seqinfo.ini")),
           CMB_OUTPUTS(CMB_PORT(sequence, boxes, cmb_image_boxes)), .start = start, .advance = advance,
           .step = step, .destroy = destroy);

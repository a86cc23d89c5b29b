/* Tracking by detection, after Weng, Wang, Held and Kitani (2020), with a track's score after Sittler (1964):
 *   1. Turn scores into evidence, and drop each box that doubles a surer one.
 *   2. Predict the tracks, and assign the boxes to them at the least total cost within the gates.
 *   3. A box adds its evidence to its track's, which fades; a miss takes some away. Other boxes start tracks.
 *   4. Report the tracks with enough evidence, through short gaps too, and end those long unseen. */
#include "tracker.h"

#include <camber/memory.h>

static const double MOST_EVIDENCE = 6;        /* of one box, for or against */
static const double UNSCORED_EVIDENCE = 1.2;  /* so that a track shows with its third box */
static const double PROBABILITY_GAIN = 1.5;   /* evidence for each unit of a probability's log-odds */
static const double DOUBTFUL_PATIENCE = 0.35; /* s, for which a track that was never reported is kept */

static bool is_sound(const cmb_detection *box)
{
    return isfinite(box->pose.x + box->pose.y + box->pose.yaw + box->length + box->width + box->score +
                    box->deviation) &&
           box->category >= 0 && box->category <= CMB_OTHER;
}

static double evidence_of(const tracker *self, double score, bool is_scored)
{
    if (!is_scored)
        return UNSCORED_EVIDENCE;
    double evidence = self->has_open_scores ? score - self->settings.even_score
                                            : PROBABILITY_GAIN * log(score / (1 - score));
    return cmb_clamp(evidence, -MOST_EVIDENCE, MOST_EVIDENCE);
}

static bool doubles(const cmb_detection *box, const cmb_detection *other)
{
    cmb_point apart = cmb_sub(cmb_place(box->pose), cmb_place(other->pose));
    return cmb_dot(apart, apart) <= cmb_square(fmin(box->width, other->width) / 2) &&
           are_akin(box->category, other->category);
}

static void take_boxes(tracker *self, const cmb_detections *found)
{
    self->box_count = self->unsound_count = 0;
    for (size_t i = 0; i < found->count; i++)
        self->has_open_scores |= found->items[i].score < 0 || found->items[i].score > 1;
    for (size_t i = 0; i < found->count; i++) {
        cmb_detection box = found->items[i];
        if (!is_sound(&box)) {
            self->unsound_count++;
            continue;
        }
        box.score = evidence_of(self, box.score, found->scored);
        size_t twin = 0;
        while (twin < self->box_count && !doubles(&box, &self->boxes[twin]))
            twin++;
        if (twin == self->box_count)
            CMB_PUSH(self->boxes, self->box_count, box);
        else if (box.score > self->boxes[twin].score)
            self->boxes[twin] = box;
    }
}

static void assign(tracker *self)
{
    assignment_resize(&self->pairs, self->box_count, self->count);
    for (size_t box = 0; box < self->box_count; box++)
        for (size_t i = 0; i < self->count; i++)
            self->pairs.costs[box * self->count + i] = (float)track_cost(&self->tracks[i], &self->boxes[box]);
    assignment_solve(&self->pairs);
}

static void weigh_evidence(tracker *self)
{
    const tracker_settings *settings = &self->settings;
    for (size_t i = 0; i < self->count; i++)
        self->tracks[i].evidence = settings->fading * self->tracks[i].evidence - settings->miss_cost;
    for (size_t i = 0; i < self->box_count; i++) {
        const cmb_detection *box = &self->boxes[i];
        if (self->pairs.column_of[i] == UNASSIGNED) {
            CMB_PUSH(self->tracks, self->count, track_start(box));
            self->tracks[self->count - 1].evidence = box->score;
            continue;
        }
        track *owner = &self->tracks[self->pairs.column_of[i]];
        track_correct(owner, box);
        owner->evidence += settings->miss_cost + box->score + (owner->has_moved ? settings->motion_bonus : 0);
    }
}

static void report_and_retire(tracker *self, cmb_objects *objects)
{
    size_t kept = objects->count = 0;
    for (track *it = self->tracks; it < self->tracks + self->count; it++) {
        if (it->evidence >= self->settings.confirmation && it->unseen <= self->settings.coasting) {
            it->id = it->id ? it->id : ++self->last_id;
            CMB_PUSH(objects->items, objects->count, track_object(it));
        }
        if (it->unseen <= (it->id ? self->settings.patience : DOUBTFUL_PATIENCE))
            self->tracks[kept++] = *it;
    }
    self->count = kept;
}

void tracker_step(tracker *self, const cmb_detections *found, cmb_objects *objects)
{
    take_boxes(self, found);
    for (size_t i = 0; i < self->count; i++)
        track_predict(&self->tracks[i], fmax(found->time - self->time, 0));
    objects->time = self->time = found->time;
    assign(self);
    weigh_evidence(self);
    report_and_retire(self, objects);
}

void tracker_free(tracker *self)
{
    free(self->tracks);
    free(self->boxes);
    assignment_free(&self->pairs);
}

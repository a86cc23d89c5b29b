/* PedLearn's tracker (Bera and Manocha 2017, section III). In each frame:
 *   1. every person's particles move on, avoiding those near (particles.c);
 *   2. people and detections are paired, at the greatest likelihood;
 *   3. what all pairs miss by is put down to the camera, and the rest corrects each filter;
 *   4. sure detections that are left start tracks, and tracks that were long unseen end;
 *   5. those who are confirmed and seen are put out. */
#include "tracker.h"

#include <camber/memory.h>

#define GATE 14             /* squared Mahalanobis distance, which 99.7 % of right pairs keep */
#define CLUTTER_COST 1      /* added to the negative log-likelihood of a pair, which must end below 0 */
#define UNCONFIRMED_COST 2  /* likewise, so that a known person comes first */
#define FARTHEST_MOVE 2.0   /* heights of the tallest track, beyond which no pair is looked at */
#define MOMENT 0.2          /* s */
#define HITS_TO_CONFIRM 2   /* in a row */
#define CAMERA_PAIRS 3      /* from which the camera's turn is estimated */
#define CAMERA_GAIN 0.5     /* the share of their median miss that is put down to it */
#define NEIGHBOUR_REACH 2.0 /* m */
#define FOCAL_LENGTH 800.0  /* px, of a usual camera, for depth from the height of a box */
#define SMALLEST_BOX 1.0    /* px */

enum { NEAREST = CMB_MOST_AVOIDED }; /* boxes that are looked at around each */

static void clear_centres(people_tracker *self)
{
    double tallest = SMALLEST_BOX;
    for (size_t i = 0; i < self->count; i++)
        tallest = fmax(tallest, self->tracks[i].filter.height);
    cmb_neighbours_clear(&self->centres, FARTHEST_MOVE * tallest);
}

static size_t find_neighbours(const people_tracker *self, const person_track *own, cmb_walker *others)
{
    const box_filter *from = &own->filter;
    size_t near[NEAREST], found = cmb_neighbours_find(&self->centres, from->mean.centre, near, NEAREST),
                          count = 0;
    for (size_t i = 0; i < found; i++) {
        const person_track *other = &self->tracks[near[i]];
        const box_filter *to = &other->filter;
        double metres = PERSON_HEIGHT / to->height; /* a pixel */
        cmb_point place = {(to->mean.centre.x - from->mean.centre.x) * metres,
                           FOCAL_LENGTH * (metres - PERSON_HEIGHT / from->height)};
        if (other != own && other->id && other->seen_at == self->time && cmb_norm(place) < NEIGHBOUR_REACH)
            others[count++] = (cmb_walker){place, {to->mean.velocity.x * metres, 0}, PERSON_RADIUS};
    }
    return count;
}

static void predict(people_tracker *self, double time)
{
    clear_centres(self);
    for (size_t i = 0; i < self->count; i++)
        cmb_neighbours_add(&self->centres, self->tracks[i].filter.mean.centre);
    for (person_track *track = self->tracks; track < self->tracks + self->count; track++) {
        cmb_walker others[CMB_MOST_AVOIDED];
        size_t count = self->avoidance ? find_neighbours(self, track, others) : 0;
        filter_predict(&track->filter, others, count, fmax(time - self->time, 0));
    }
    self->time = time;
}

static bool is_usable(const cmb_image_box *box)
{
    return box->width >= SMALLEST_BOX && box->height >= SMALLEST_BOX;
}

/* An unsure detection may only continue a track that is confirmed and was seen a moment ago. */
static double pair_cost(const people_tracker *self, const person_track *track, const cmb_image_box *box)
{
    bool is_lively = track->id && self->time - track->seen_at <= MOMENT;
    if (!is_usable(box) || (box->score < self->sure_score && !is_lively))
        return 0;
    double log_volume, distance = filter_distance(&track->filter, box, &log_volume);
    return distance > GATE ? 0
                           : distance / 2 + log_volume + CLUTTER_COST + (track->id ? 0 : UNCONFIRMED_COST);
}

static void pair_up(people_tracker *self, const cmb_image_boxes *detections)
{
    clear_centres(self);
    for (size_t i = 0; i < detections->count; i++)
        cmb_neighbours_add(&self->centres, box_centre(&detections->items[i]));
    for (size_t row = 0; row < self->count; row++) {
        const person_track *track = &self->tracks[row];
        size_t near[NEAREST],
            found = cmb_neighbours_find(&self->centres, track->filter.mean.centre, near, NEAREST);
        for (size_t i = 0; i < found; i++) {
            double cost = pair_cost(self, track, &detections->items[near[i]]);
            if (cost < 0)
                CMB_PUSH(self->pairs.pairs, self->pairs.count, (possible_pair){row, near[i], (float)cost, 0});
        }
    }
    pairing_solve(&self->pairs, self->count, detections->count);
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median(double *values, size_t count)
{
    qsort(values, count, sizeof *values, ascending);
    return (values[count / 2] + values[(count - 1) / 2]) / 2;
}

static void follow_camera(people_tracker *self, const cmb_image_boxes *detections)
{
    double *across = CMB_RESERVE(self->shifts, 2 * self->count), *down = across + self->count;
    size_t count = 0;
    for (size_t i = 0; i < self->count; i++) {
        if (self->pairs.column_of[i] == UNASSIGNED || !self->tracks[i].id)
            continue;
        cmb_point miss = cmb_sub(box_centre(&detections->items[self->pairs.column_of[i]]),
                                 self->tracks[i].filter.mean.centre);
        across[count] = miss.x;
        down[count++] = miss.y;
    }
    if (count < CAMERA_PAIRS)
        return;
    cmb_point shift = cmb_scale(cmb_xy(median(across, count), median(down, count)), CAMERA_GAIN);
    for (size_t i = 0; i < self->count; i++)
        filter_shift(&self->tracks[i].filter, shift);
}

static void count_hit(people_tracker *self, person_track *track, const cmb_image_box *box)
{
    track->seen_at = self->time;
    track->score = box->score;
    track->hits++;
    if (!track->id && (track->hits >= HITS_TO_CONFIRM || self->frames == 0))
        track->id = ++self->last_id;
}

static void correct(people_tracker *self, const cmb_image_boxes *detections)
{
    CMB_RESERVE_ZEROED(self->is_taken, detections->count);
    size_t kept = 0;
    for (size_t i = 0; i < self->count; i++) {
        person_track *track = &self->tracks[i];
        size_t column = self->pairs.column_of[i];
        if (column != UNASSIGNED) {
            self->is_taken[column] = true;
            filter_correct(&track->filter, &detections->items[column]);
            count_hit(self, track, &detections->items[column]);
        }
        if (self->time - track->seen_at <= (track->id ? self->memory : 0))
            self->tracks[kept++] = *track;
    }
    self->count = kept;
}

static void start_tracks(people_tracker *self, const cmb_image_boxes *detections)
{
    for (size_t i = 0; i < detections->count; i++) {
        const cmb_image_box *box = &detections->items[i];
        if (self->is_taken[i] || box->score < self->sure_score || !is_usable(box))
            continue;
        person_track track = {0};
        filter_start(&track.filter, box, cmb_random_stream(self->seed, self->births++));
        count_hit(self, &track, box);
        CMB_PUSH(self->tracks, self->count, track);
    }
}

void tracker_step(people_tracker *self, const cmb_image_boxes *detections, cmb_image_boxes *people)
{
    predict(self, detections->time);
    pair_up(self, detections);
    follow_camera(self, detections);
    correct(self, detections);
    start_tracks(self, detections);
    self->frames++;

    *people = (cmb_image_boxes){self->time,         detections->frame, detections->width,
                                detections->height, people->items,     0};
    for (const person_track *track = self->tracks; track < self->tracks + self->count; track++) {
        cmb_image_box box = filter_box(&track->filter);
        box.id = track->id;
        box.score = track->score;
        if (track->id && track->seen_at == self->time)
            CMB_PUSH(people->items, people->count, box);
    }
}

void tracker_free(people_tracker *self)
{
    pairing_free(&self->pairs);
    cmb_neighbours_free(&self->centres);
    free(self->tracks);
    free(self->is_taken);
    free(self->shifts);
}

#include "matching.h"

#include <camber/memory.h>

static const float MOST_DISTANCE = 0.45f;  /* squared, between descriptors */
static const float MOST_RATIO = 0.7f;      /* of the best squared distance to the second best */
static const float NOISE_DISTANCE = 0.02f; /* squared; a smaller lead over the second best is chance */
static const double SAME_POINT = 3;        /* px */
static const double NEAREST_POINT = 1.5;   /* m from a camera */

typedef struct {
    const candidate *best;
    float distance, second;
} ranking;

static void rank(ranking *self, const descriptor *wanted, const candidate *offered)
{
    float distance = descriptor_distance(wanted, &offered->looks);
    if (distance < self->distance)
        *self = (ranking){offered, distance, self->distance};
    else if (distance < self->second)
        self->second = distance;
}

static const candidate *winner(ranking found)
{
    return found.distance < MOST_DISTANCE && found.distance + NOISE_DISTANCE < MOST_RATIO * found.second
               ? found.best
               : NULL;
}

static float plane_angle(const epipolar_index *self, cmb_vector ray)
{
    return atan2f((float)cmb_dot3(ray, self->axes[1]), (float)cmb_dot3(ray, self->axes[0]));
}

static int by_angle(const void *a, const void *b)
{
    const epipolar_entry *first = a, *second = b;
    if (first->angle != second->angle)
        return first->angle < second->angle ? -1 : 1;
    return (first->index > second->index) - (first->index < second->index);
}

void index_by_plane(epipolar_index *self, const cmb_lens *from, const cmb_lens *to,
                    const candidate *candidates, size_t count)
{
    cmb_rigid first = cmb_rigid_of_rows(from->to_vehicle), second = cmb_rigid_of_rows(to->to_vehicle);
    self->count = 0;
    self->candidates = candidates;
    cmb_vector apart = cmb_plus(second.origin, -1, first.origin);
    if (!(cmb_length3(apart) > 0))
        return;
    /* The angles' seam lies straight up, where there is little to see. */
    self->baseline = cmb_unit3(apart);
    self->length = cmb_length3(apart);
    self->focal = fmin(from->focal_y / (1 + from->mirror), to->focal_y / (1 + to->mirror));
    cmb_vector level = cmb_cross3(self->baseline, (cmb_vector){0, 0, 1});
    self->axes[1] = cmb_length3(level) > 0 ? cmb_unit3(level) : (cmb_vector){0, 1, 0};
    self->axes[0] = cmb_cross3(self->baseline, self->axes[1]);
    for (uint32_t i = 0; i < count; i++)
        if (candidates[i].is_described)
            CMB_PUSH(self->entries, self->count,
                     (epipolar_entry){plane_angle(self, candidates[i].line.ray),
                                      (float)cmb_dot3(self->baseline, candidates[i].line.ray), i});
    if (self->count)
        qsort(self->entries, self->count, sizeof *self->entries, by_angle);
}

static double pixels_per_radian(const cmb_sightline *line)
{
    return cmb_length3(line->across[1]);
}

bool are_epipolar(const cmb_sightline *a, const cmb_sightline *b, double tolerance)
{
    cmb_vector baseline = cmb_plus(b->origin, -1, a->origin), meeting = cmb_cross3(a->ray, b->ray);
    cmb_vector plane_a = cmb_cross3(baseline, a->ray), plane_b = cmb_cross3(baseline, b->ray);
    double length_a = cmb_length3(plane_a), length_b = cmb_length3(plane_b);
    double slack =
        tolerance / fmin(pixels_per_radian(a), pixels_per_radian(b)); /* rad, by the shorter lens */
    double parallax = cmb_dot3(meeting, plane_a) / length_a;          /* its sine */
    return fabs(cmb_dot3(plane_a, b->ray)) < slack * fmin(length_a, length_b) &&
           cmb_dot3(plane_a, plane_b) > 0 && parallax > -slack &&
           parallax * NEAREST_POINT < fmin(length_a, length_b);
}

/* Candidates that are the same point as `but` are left out. */
static ranking rank_across(const candidate *wanted, const epipolar_index *index, double tolerance,
                           const candidate *but)
{
    ranking found = {NULL, INFINITY, INFINITY};
    if (!index->count)
        return found;
    double slack = tolerance / index->focal, along = cmb_dot3(index->baseline, wanted->line.ray);
    double spread = slack / sqrt(1 - along * along), most_parallax = index->length / NEAREST_POINT;
    double angle = plane_angle(index, wanted->line.ray);
    size_t low = 0;
    for (size_t high = index->count; low < high;) {
        size_t middle = (low + high) / 2;
        if (index->entries[middle].angle < angle - spread)
            low = middle + 1;
        else
            high = middle;
    }
    for (; low < index->count && index->entries[low].angle <= angle + spread; low++) {
        const epipolar_entry *entry = &index->entries[low];
        const candidate *offered = &index->candidates[entry->index];
        if (entry->along < along + slack && entry->along > along - most_parallax &&
            !(but && cmb_distance(but->key.place, offered->key.place) < SAME_POINT))
            rank(&found, &wanted->looks, offered);
    }
    return found;
}

const candidate *match_across(const candidate *wanted, const epipolar_index *there,
                              const epipolar_index *back, double tolerance)
{
    ranking found = rank_across(wanted, there, tolerance, NULL);
    const candidate *match = winner(found);
    return match && rank_across(match, back, tolerance, wanted).distance > found.distance + NOISE_DISTANCE
               ? match
               : NULL;
}

const candidate *match_nearby(const descriptor *wanted, cmb_point place, double radius,
                              const keypoint_grid *grid, const candidate *candidates)
{
    int left = (int)fmax((place.x - radius) / grid->side, 0),
        top = (int)fmax((place.y - radius) / grid->side, 0);
    int right = (int)fmin((place.x + radius) / grid->side, grid->columns - 1);
    int bottom = (int)fmin((place.y + radius) / grid->side, grid->rows - 1);
    ranking found = {NULL, INFINITY, INFINITY};
    for (int row = top; row <= bottom; row++)
        for (int cell = row * grid->columns + left; cell <= row * grid->columns + right; cell++) {
            cmb_point apart = cmb_sub(grid->cells[cell].place, place);
            if (grid->cells[cell].contrast > 0 && cmb_dot(apart, apart) < radius * radius &&
                candidates[cell].is_described)
                rank(&found, wanted, &candidates[cell]);
        }
    return winner(found);
}

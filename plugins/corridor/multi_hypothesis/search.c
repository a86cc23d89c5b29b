/* Boundaries are numbered from left to right, so a section lies in a target when its numbers do. */
#include "inference.h"

#include <camber/memory.h>

static const double TIE = 1e-12;

/* Lists of roadways: the first by boundary, and the next by roadway. -1 ends one. */
typedef struct {
    int32_t *first, *next;
} buckets;

static void fill_buckets(inference *self, const cmb_segment *segment, buckets *by_left, buckets *by_right)
{
    size_t size = segment->boundaries.count + segment->roadways.count;
    memset(CMB_RESERVE(self->lists, 2 * size), -1, 2 * size * sizeof(int32_t));
    *by_left = (buckets){self->lists, self->lists + segment->boundaries.count};
    *by_right = (buckets){by_left->first + size, by_left->next + size};
    for (int32_t i = 0; i < (int32_t)segment->roadways.count; i++) {
        cmb_section target = self->targets[segment->roadways.first + (uint32_t)i];
        if (target.left < 0)
            continue;
        int32_t *left = &by_left->first[target.left - (int32_t)segment->boundaries.first];
        int32_t *right = &by_right->first[target.right - (int32_t)segment->boundaries.first];
        by_left->next[i] = *left;
        by_right->next[i] = *right;
        *left = *right = i;
    }
}

/* Widening never makes a pair likelier or less drivable, so the best one lies on the staircase of pairs that
 * are just wide enough. One walk along it, adding and dropping hypotheses, replaces the paper's graph search.
 */
cmb_section search_segment(inference *self, size_t segment)
{
    const cmb_segment *own = &self->road->segments[segment];
    const cmb_boundary *boundaries = self->road->boundaries + own->boundaries.first;
    const cmb_roadway *roadways = self->road->roadways + own->roadways.first;
    const cmb_section *targets = self->targets + own->roadways.first;
    const int32_t first = (int32_t)own->boundaries.first, count = (int32_t)own->boundaries.count;
    buckets by_left, by_right;
    fill_buckets(self, own, &by_left, &by_right);

    cmb_section best = {-1, -1, .inner = -1};
    double probability = 0, most = -1;
    int32_t right = count, outermost_left = -1;
    for (int32_t left = count - 1; left >= 0; left--) {
        if (by_left.first[left] < 0)
            continue;
        for (int32_t inner = right - 1;
             inner > left && cmb_boundary_gap(&boundaries[left], &boundaries[inner]) >= self->aim.width;
             inner--) {
            for (int32_t i = by_right.first[inner]; i >= 0; i = by_right.next[i]) {
                probability += targets[i].left <= first + left ? roadways[i].probability : 0;
                right = inner;
            }
        }
        if (right < count && probability > most + TIE) {
            best = (cmb_section){first + left, first + right, .inner = -1};
            most = probability;
        }
        for (int32_t i = by_left.first[left]; i >= 0; i = by_left.next[i])
            probability -= targets[i].right >= first + right ? roadways[i].probability : 0;
        outermost_left = left;
    }
    if (most >= 0 || outermost_left < 0)
        return best;
    for (right = count - 1; by_right.first[right] < 0;)
        right--;
    return (cmb_section){first + outermost_left, first + right, .inner = -1};
}

/* The cross section between two segments, with distances to the left along it. Side 0 is before it. */
typedef struct {
    const inference *search;
    const cmb_segment *segments;
    cmb_point origin, leftwards;
} transition;

static double offset_of(const transition *self, int side, int32_t boundary)
{
    const cmb_boundary *line = &self->search->road->boundaries[boundary];
    return cmb_dot(cmb_sub(side ? line->start : line->end, self->origin), self->leftwards);
}

/* The least widening that leaves room from `right` on for the vehicle. False if there is none. */
static bool widen_around(const transition *self, int side, double right, cmb_section *section)
{
    const cmb_range roadways = self->segments[side].roadways;
    cmb_section found = {-1, INT32_MAX, .inner = -1};
    for (size_t i = roadways.first; i < roadways.first + roadways.count; i++) {
        cmb_section target = self->search->targets[i];
        if (target.left > found.left && target.left <= section->left &&
            offset_of(self, side, target.left) >= right + self->search->aim.width)
            found.left = target.left;
        if (target.left >= 0 && target.right < found.right && target.right >= section->right &&
            offset_of(self, side, target.right) <= right)
            found.right = target.right;
    }
    *section = found;
    return found.left >= 0 && found.right < INT32_MAX;
}

static bool lies_in(cmb_section section, cmb_section target)
{
    return target.left >= 0 && target.left <= section.left && target.right >= section.right;
}

static double joint_probability(const transition *self, const cmb_section pair[2])
{
    const cmb_range range = self->segments[1].roadway_connectors;
    const cmb_connector *links = self->search->road->roadway_connectors + range.first;
    const cmb_section *targets = self->search->targets;
    double sum = 0;
    for (size_t i = 0; i < range.count; i++)
        sum += lies_in(pair[0], targets[links[i].from]) && lies_in(pair[1], targets[links[i].to])
                   ? links[i].probability
                   : 0;
    return sum;
}

/* Where the vehicle passes decides all four boundaries, and it may as well touch a right one. So the paper's
 * search in four dimensions is one over those places. */
void widen_transition(inference *self, size_t segment)
{
    cmb_section *pair = &self->sections[segment - 1], start[2] = {pair[0], pair[1]};
    cmb_point right = self->road->boundaries[pair[1].right].start;
    cmb_point across = cmb_sub(self->road->boundaries[pair[1].left].start, right);
    transition cut = {self, &self->road->segments[segment - 1], right,
                      cmb_scale(across, 1 / cmb_norm(across))};
    double highest_right = fmax(offset_of(&cut, 0, pair[0].right), 0), most = -1;
    if (fmin(offset_of(&cut, 0, pair[0].left), offset_of(&cut, 1, pair[1].left)) - highest_right >=
        self->aim.width)
        return;
    for (int side = 0; side < 2; side++) {
        const cmb_range boundaries = cut.segments[side].boundaries;
        for (int32_t i = start[side].right; i < (int32_t)(boundaries.first + boundaries.count); i++) {
            cmb_section trial[2] = {start[0], start[1]};
            double place = offset_of(&cut, side, i);
            if (!widen_around(&cut, 0, place, &trial[0]) || !widen_around(&cut, 1, place, &trial[1]))
                continue;
            double probability = joint_probability(&cut, trial);
            if (probability > most + TIE) {
                most = probability;
                memcpy(pair, trial, sizeof trial);
            }
        }
    }
}

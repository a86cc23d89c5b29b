/* A length s that was s₀ a time Δt ago leaves τ = s₀ Δt / (s − s₀) (Johnson 2017, equation 2). The lengths
 * are those between a thing's points, and each point's disparity. They vote by a weighted median, as a few
 * points slide along edges or belong to the background. */
#include "closing.h"

static const double DISPARITY_WORTH =
    30; /* beside a length of as many pixels: it is measured anew in each frame */
static const double LEVEL_WORTH =
    0.05; /* of a level length beside an upright one: it also grows as a side turns into view */
enum { LEAST_NEIGHBOURS = 4 }; /* the point itself among them */
enum { MOST_VOTES = MOST_NEIGHBOURS * (MOST_NEIGHBOURS + 1) / 2 };

typedef struct {
    double closing, weight;
} vote;

static vote by_scale(const scene_points *all, const scene_point *a, const scene_point *b)
{
    size_t oldest = (a->frames < b->frames ? a->frames : b->frames) - 1;
    cmb_point now = cmb_sub(a->places[0], b->places[0]), then = cmb_sub(a->places[oldest], b->places[oldest]);
    cmb_point weighted = {LEVEL_WORTH * then.x, then.y};
    double square = cmb_dot(weighted, then), seconds = all->ages[oldest];
    return square > 0 ? (vote){(cmb_dot(weighted, now) / square - 1) / seconds, seconds * sqrt(square)}
                      : (vote){0};
}

static vote by_disparity(const scene_points *all, const scene_point *it)
{
    if (it->paired_frames < 2 || !(it->nearness[it->paired_frames - 1] > 0))
        return (vote){0};
    size_t oldest = it->paired_frames - 1;
    double then = it->nearness[oldest], seconds = all->ages[oldest];
    return (vote){(it->nearness[0] / then - 1) / seconds, DISPARITY_WORTH * seconds * then * all->baseline};
}

/* By repeated partition. It reorders the votes. */
static double weighted_median(vote *votes, size_t count)
{
    double wanted = 0;
    for (size_t i = 0; i < count; i++)
        wanted += votes[i].weight / 2;
    while (count > 1) {
        vote pivot = votes[count / 2];
        votes[count / 2] = votes[count - 1];
        count--;
        size_t lower = 0;
        double below = 0;
        for (size_t i = 0; i < count; i++) {
            vote it = votes[i];
            bool is_lower = it.closing < pivot.closing;
            votes[i] = votes[lower];
            votes[lower] = it;
            lower += is_lower;
            below += is_lower * it.weight;
        }
        if (below > wanted && lower) {
            count = lower;
        } else if (below + pivot.weight >= wanted || lower == count) {
            return pivot.closing;
        } else {
            wanted -= below + pivot.weight;
            votes += lower;
            count -= lower;
        }
    }
    return votes->closing;
}

double closing_about(const scene_points *points, const scene_point *it)
{
    if (it->neighbour_count < LEAST_NEIGHBOURS)
        return NAN;
    vote votes[MOST_VOTES] = {{0}};
    size_t count = 0;
    for (uint32_t i = 0; i < it->neighbour_count; i++) {
        const scene_point *one = &points->items[it->neighbours[i]];
        votes[count++] = by_disparity(points, one);
        for (uint32_t k = 0; k < i; k++)
            votes[count++] = by_scale(points, one, &points->items[it->neighbours[k]]);
    }
    return weighted_median(votes, count);
}

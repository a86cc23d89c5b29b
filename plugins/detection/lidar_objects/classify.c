/* A kind of road user is a range for each measure, from the sizes that such things have. A shape starts with
 * the kind's best score, and loses a point for each tolerance by which it lies outside a range. */
#include "classify.h"

typedef struct {
    double low, high, tolerance;
} band;

typedef struct {
    int32_t category;
    bool is_end_on; /* only its front or back is seen, so the long side is its width */
    double best_score;
    double length, width; /* m, to which its box is completed */
    band long_side, short_side, top, reflectance;
} kind;

/* The tracker takes 3 as even odds. Posts and shrubs look like people, who therefore score less than that
 * until they move. Paint and glass send little light back, and leaves and plaster much. */
// clang-format off
static const kind KINDS[] = {
    /*               end on  score length width long side    short side        top                reflectance */
    /* cars: whole, end on, half hidden, and a dark glimpse */
    {CMB_CAR,        false, 7,   4.0, 1.65, {3.0, 5.0, 0.25}, {0.7, 2.0, 0.15}, {1.35, 1.8, 0.05}, {0, 0.22, 0.025}},
    {CMB_CAR,        true,  5,   4.0, 1.65, {1.4, 2.0, 0.12}, {0.4, 2.0, 0.15}, {1.35, 1.8, 0.05}, {0, 0.22, 0.025}},
    {CMB_CAR,        false, 5,   4.0, 1.65, {2.0, 3.0, 0.25}, {0.7, 1.9, 0.15}, {1.35, 1.8, 0.05}, {0, 0.22, 0.025}},
    {CMB_CAR,        true,  4,   4.0, 1.65, {0.9, 2.0, 0.12}, {0.2, 2.0, 0.15}, {1.2, 1.8, 0.1},   {0, 0.08, 0.025}},
    /* vans, and lorries and buses */
    {CMB_CAR,        false, 6,   4.8, 1.85, {3.5, 6.2, 0.25}, {1.2, 2.3, 0.15}, {1.8, 2.6, 0.1},   {0, 0.25, 0.025}},
    {CMB_CAR,        true,  5,   4.8, 1.85, {1.6, 2.1, 0.12}, {0.2, 2.1, 0.15}, {1.8, 2.6, 0.1},   {0, 0.25, 0.025}},
    {CMB_TRUCK,      false, 5.5, 7.0, 2.4,  {5.5, 18, 0.5},   {2.2, 2.7, 0.15}, {2.6, 4.0, 0.1},   {0, 0.4, 0.05}},
    {CMB_TRUCK,      true,  5.3, 7.0, 2.4,  {2.2, 2.6, 0.12}, {0.0, 2.6, 0.15}, {2.6, 4.0, 0.1},   {0, 0.4, 0.05}},
    /* people */
    {CMB_PEDESTRIAN, false, 2.8, 0.6, 0.5,  {0.25, 1.0, 0.1}, {0.1, 0.7, 0.1},  {1.45, 2.0, 0.1},  {0, 0.45, 0.05}},
    {CMB_BICYCLE,    false, 2.8, 1.7, 0.6,  {1.0, 2.0, 0.1},  {0.2, 0.9, 0.1},  {1.45, 2.0, 0.1},  {0, 0.45, 0.05}},
};
// clang-format on

static const double LOWEST_SCORE = -1;       /* of a box that is given at all */
static const double RING_SPACING = 0.005;    /* rad; a top may be missed by so much */
static const double SEEN_DEVIATION = 0.05;   /* m, of a centre whose box is all seen */
static const double RANGE_DEVIATION = 0.005; /* more for each m of range */
static const double HIDDEN_DEVIATION = 0.07; /* more for each m that was completed */
static const double HEAD_HEIGHT = 1.9; /* m; what leaves the view higher up is more often a wall or a tree */
static const double CUT_OFF_COST = 3;  /* points */
static const band GLOSSY = {0.2, 1, 0.05}, MATT = {0, 0.35, 0.1}; /* shares of dark echoes */
static const band BOTTOM = {0, 0.6, 0.15};                        /* m */
static const band SOLID = {0.7, 1, 0.08};                         /* of a vehicle's solidity */
static const band FACING = {0.7, 1, 0.1}; /* the cosine between an end's normal and the line of sight */

static double excess(band wanted, double value)
{
    return fmax(fmax(wanted.low - value, value - wanted.high), 0) / wanted.tolerance;
}

static double score_as(const kind *wanted, const shape *seen, const terrain *scene)
{
    band top = wanted->top;
    top.low -= RING_SPACING * seen->range;
    double score = wanted->best_score - excess(wanted->long_side, extent_of(seen->axes[0])) -
                   excess(wanted->short_side, extent_of(seen->axes[1])) - excess(top, seen->top) -
                   excess(BOTTOM, seen->bottom);
    bool is_vehicle = wanted->category <= CMB_BUS;
    if (is_vehicle)
        score -= excess(SOLID, seen->solidity);
    if (seen->is_cut_off && seen->top > HEAD_HEIGHT)
        score -= CUT_OFF_COST;
    if (scene->has_dark_echoes && wanted->category != CMB_TRUCK)
        score -= excess(is_vehicle ? GLOSSY : MATT, seen->darkness);
    if (scene->has_reflectance)
        score -= excess(wanted->reflectance, seen->reflectance);
    if (wanted->is_end_on)
        score -= excess(FACING, fabs(seen->axes[1].low + seen->axes[1].high) / 2 / seen->range);
    return score;
}

bool classify(cmb_detection *box, const shape *seen, const terrain *scene)
{
    const kind *best = NULL;
    double best_score = LOWEST_SCORE;
    for (const kind *wanted = KINDS; wanted < KINDS + CMB_COUNT(KINDS); wanted++) {
        double score = score_as(wanted, seen, scene);
        best = score > best_score ? wanted : best;
        best_score = fmax(best_score, score);
    }
    if (!best)
        return false;
    *box = complete_box(seen, best->is_end_on, best->length, best->width, scene->sensor);
    box->category = best->category;
    box->score = best_score;
    box->deviation = SEEN_DEVIATION + RANGE_DEVIATION * seen->range +
                     HIDDEN_DEVIATION * (box->length - extent_of(seen->axes[best->is_end_on]));
    return true;
}

#include <camber/cue_lines.h>
#include <camber/memory.h>

enum { MOST_LINES = 16, MOST_TRACKS = 128, SLOPE_SPAN = 12 }; /* the last: points that give a heading */
#define GATE 0.3                                              /* m across, for the next row */
#define GATE_GROWTH 0.04                                      /* m for each metre of gap */
#define STEEPEST 0.35
#define SMEAR 0.01 /* rad; an upright edge smears along its line of sight, and so points at the camera */
#define UNDER_CAMERA 0.3 /* m */
#define SOLID_COVER 0.7

typedef struct {
    float x[CMB_CUE_ROWS], y[CMB_CUE_ROWS];
    int count;
    double strength;
} track;

typedef struct {
    track items[MOST_TRACKS];
    int count;
} tracks;

static double slope_of(const track *line)
{
    int last = line->count - 1, first = last > SLOPE_SPAN ? last - SLOPE_SPAN : 0;
    /* The added metre draws a short line's heading towards straight ahead. */
    return (line->y[last] - line->y[first]) / (line->x[last] - line->x[first] + 1);
}

static bool is_long(const track *line, const cmb_line_search *search)
{
    return line->count * CMB_CUE_LENGTH >= search->shortest;
}

/* The track that a peak continues, else a new one, else NULL. */
static track *track_for(tracks *all, cmb_point peak, const cmb_line_search *search)
{
    track *best = NULL, *spent = NULL;
    for (track *line = all->items; line < all->items + all->count; line++) {
        double gap = peak.x - line->x[line->count - 1];
        if (gap > fmin(search->longest_gap, 3 * line->count * CMB_CUE_LENGTH)) {
            spent = is_long(line, search) ? spent : line;
            continue;
        }
        double miss = fabs(line->y[line->count - 1] + slope_of(line) * gap - peak.y);
        if (gap > CMB_CUE_LENGTH / 2 && miss < GATE + GATE_GROWTH * gap &&
            (!best || line->count > best->count))
            best = line;
    }
    if (best)
        return best;
    best = spent ? spent : all->count < MOST_TRACKS ? &all->items[all->count++] : NULL;
    if (best) {
        best->count = 0;
        best->strength = 0;
    }
    return best;
}

static void follow_row(tracks *all, const float *layer, int row, const cmb_line_search *search,
                       const cmb_ground *ground)
{
    for (int column = 1; column < CMB_CUE_COLUMNS - 1; column++) {
        const float *at = layer + row * CMB_CUE_COLUMNS + column;
        if (at[0] < search->threshold || at[0] <= at[-1] || at[0] < at[1])
            continue;
        cmb_point peak = cmb_cue_point(row, column + (at[1] - at[-1]) / (2 * (2 * at[0] - at[-1] - at[1])));
        cmb_point pixel = cmb_ground_to_image(ground, peak);
        track *line = pixel.x >= 0 && pixel.x < ground->width && pixel.y < ground->height
                          ? track_for(all, peak, search)
                          : NULL;
        if (!line)
            continue;
        line->x[line->count] = (float)peak.x;
        line->y[line->count++] = (float)peak.y;
        line->strength += at[0];
    }
}

static void add_line(cmb_markings *lines, const track *line, const cmb_line_search *search, cmb_frame frame)
{
    int last = line->count - 1;
    double span = line->x[last] - line->x[0] + CMB_CUE_LENGTH, seen = line->count * CMB_CUE_LENGTH;
    cmb_point near = {line->x[0], line->y[0]}, far = {line->x[last], line->y[last]};
    if (fabs(far.y - near.y) > STEEPEST * span ||
        fabs(cmb_cross(near, far)) < SMEAR * cmb_norm(near) * cmb_norm(far) + UNDER_CAMERA * span)
        return;
    cmb_marking *marking = &lines->items[lines->count++];
    marking->kind =
        search->kind == CMB_SOLID_LINE && seen < SOLID_COVER * span ? CMB_DASHED_LINE : search->kind;
    marking->confidence =
        1 - exp(-line->strength / search->threshold * CMB_CUE_LENGTH / (4 * search->shortest));
    marking->deviation = CMB_CUE_WIDTH / 2;
    marking->count = (size_t)line->count;
    for (int i = 0; i <= last; i++)
        marking->points[i] = cmb_to_world(frame, cmb_xy(line->x[i], line->y[i]));
}

void cmb_cue_lines(cmb_markings *lines, const float *layer, const cmb_line_search *search,
                   const cmb_ground *ground, cmb_pose vehicle)
{
    if (!lines->items) {
        lines->items = CMB_NEW(cmb_marking, MOST_LINES);
        for (int i = 0; i < MOST_LINES; i++)
            lines->items[i].points = CMB_NEW(cmb_point, CMB_CUE_ROWS);
    }
    tracks all;
    all.count = 0;
    for (int row = CMB_CUE_ROWS - 1; row >= 0; row--)
        follow_row(&all, layer, row, search, ground);
    lines->count = 0;
    for (int i = 0; i < all.count && lines->count < MOST_LINES; i++)
        if (is_long(&all.items[i], search))
            add_line(lines, &all.items[i], search, cmb_frame_of(cmb_ground_pose(ground, vehicle)));
}

void cmb_cue_lines_free(cmb_markings *lines)
{
    for (int i = 0; lines->items && i < MOST_LINES; i++)
        free(lines->items[i].points);
    free(lines->items);
}

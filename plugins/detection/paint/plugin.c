/* What painted lines say of the road. Between two lines that are a lane apart there is road, and so there is
 * on both sides of a dashed one; beyond a solid line or curb with a lane on its other side there is none.
 * Where lines disagree, as old and new ones do, it says nothing. */
#include <camber/geometry.h>
#include <camber/memory.h>
#include <camber/msg/lanes.h>
#include <camber/msg/motion.h>
#include <camber/msg/road.h>
#include <camber/plugin.h>

static const double RESOLUTION = 0.5, HALF_WIDTH = 18;       /* m, of the view */
static const double NARROWEST_LANE = 2.2, WIDEST_LANE = 5.2; /* m */
static const double NARROWEST_STREET = 2.8;                  /* m */
static const double BESIDE_DASHES = 2, VERGE = 1.5;          /* m */
static const double PARALLEL = 0.95;                         /* the cosine of 18 degrees */
static const double SURE_UNKNOWN = 0.7; /* the confidence from which a line of no known kind counts */
enum { VERGE_SEEN = 1, ROAD_SEEN = 2 };

/* Of a line, in the vehicle's frame. */
typedef struct {
    cmb_frame middle;
    double half_length;
    int32_t kind;
} piece;

typedef struct {
    double range, reliability;
    const cmb_markings *markings;
    const cmb_ego *ego;
    cmb_road_view *view;
    piece *pieces;
    size_t count;
    uint8_t *votes;
} paint_reader;

static void cut_into_pieces(paint_reader *self, const cmb_marking *line, cmb_frame vehicle)
{
    if (line->kind == CMB_UNKNOWN_LINE && line->confidence < SURE_UNKNOWN)
        return;
    for (size_t i = 1; i < line->count; i++) {
        cmb_point a = cmb_to_local(vehicle, line->points[i - 1]), b = cmb_to_local(vehicle, line->points[i]);
        double length = cmb_distance(a, b);
        if (length > 0 && length < 2 * self->range && fmin(a.x, b.x) < self->range)
            CMB_PUSH(self->pieces, self->count,
                     (piece){{cmb_between(a, b, 0.5), cmb_scale(cmb_sub(b, a), 1 / length)},
                             length / 2,
                             line->kind});
    }
}

typedef struct {
    double width;   /* to the nearest line that may bound a lane with this one; 0 for none */
    bool is_closed; /* by lines that may not be crossed */
} strip;

static bool is_closing(const piece *line)
{
    return line->kind == CMB_SOLID_LINE || line->kind == CMB_CURB;
}

/* To its right and its left. */
static void find_strips(const paint_reader *self, const piece *own, strip strips[2])
{
    strips[0] = strips[1] = (strip){0};
    for (const piece *other = self->pieces; other < self->pieces + self->count; other++) {
        cmb_point place = cmb_to_local(own->middle, other->middle.origin);
        double width = fabs(place.y);
        strip *known = &strips[place.y > 0];
        if (fabs(place.x) < other->half_length + RESOLUTION && width > NARROWEST_LANE &&
            width < WIDEST_LANE && fabs(cmb_dot(own->middle.forward, other->middle.forward)) > PARALLEL &&
            (known->width == 0 || width < known->width))
            *known = (strip){width, is_closing(own) && is_closing(other)};
    }
}

static void vote(paint_reader *self, const piece *line, double side, double width, uint8_t verdict)
{
    const cmb_road_view *view = self->view;
    const double step = RESOLUTION * 0.7; /* so that a slanted strip misses no cell */
    int lengths = (int)ceil(line->half_length / step), widths = (int)(width / step);
    for (int i = -lengths; i <= lengths; i++)
        for (int k = 1; k <= widths - 1; k++) {
            cmb_point at =
                cmb_to_world(line->middle, cmb_xy(line->half_length * i / lengths, side * k * step));
            double column = (at.x - view->corner.x) / RESOLUTION, row = (at.y - view->corner.y) / RESOLUTION;
            if (column >= 0 && column < view->columns && row >= 0 && row < view->rows)
                self->votes[(size_t)row * view->columns + (size_t)column] |= verdict;
        }
}

static void read_piece(paint_reader *self, const piece *line)
{
    strip strips[2];
    find_strips(self, line, strips);
    for (int left = 0; left < 2; left++) {
        strip own = strips[left], other = strips[!left];
        double side = left ? 1 : -1;
        if (own.is_closed && (own.width < NARROWEST_STREET || other.width > 0))
            continue; /* it may be a median or a gore */
        if (own.width > 0 || line->kind == CMB_DASHED_LINE)
            vote(self, line, side, own.width > 0 ? own.width : BESIDE_DASHES, ROAD_SEEN);
        else if (other.width > 0 && is_closing(line))
            vote(self, line, side, VERGE, VERGE_SEEN);
    }
}

static cmb_status step(void *state, const cmb_host *host)
{
    paint_reader *self = state;
    if (!host->fresh(host, self->markings))
        return CMB_IDLE;
    cmb_road_view *view = self->view;
    *view = (cmb_road_view){self->ego->pose,
                            {0, -HALF_WIDTH},
                            RESOLUTION,
                            (uint32_t)(self->range / RESOLUTION),
                            (uint32_t)(2 * HALF_WIDTH / RESOLUTION),
                            view->cells,
                            0};
    view->count = (size_t)view->columns * view->rows;
    CMB_RESERVE_ZEROED(view->cells, view->count);
    CMB_RESERVE_ZEROED(self->votes, view->count);
    self->count = 0;
    for (size_t i = 0; i < self->markings->count; i++)
        cut_into_pieces(self, &self->markings->items[i], cmb_frame_of(view->sensor));
    for (size_t i = 0; i < self->count; i++)
        read_piece(self, &self->pieces[i]);
    for (size_t i = 0; i < view->count; i++)
        if (self->votes[i] == ROAD_SEEN || self->votes[i] == VERGE_SEEN)
            view->cells[i] = (cmb_view_cell){self->votes[i] == ROAD_SEEN, 1, (float)self->reliability};
    return CMB_OK;
}

static void destroy(void *state)
{
    paint_reader *self = state;
    free(self->pieces);
    free(self->votes);
    free(self->view->cells);
}

CMB_PLUGIN(paint_reader, "detection.paint",
           "Road between lane markings, and none beyond the outer ones, for fusion.road.",
           CMB_PARAMS(CMB_REAL(paint_reader, range, 80, 5, 300, "m", "ahead, as far as which lines count"),
                      CMB_REAL(paint_reader, reliability, 0.95, 0, 1, "", "of what the lines say")),
           CMB_INPUTS(CMB_OPTIONAL(paint_reader, markings, cmb_markings),
                      CMB_PORT(paint_reader, ego, cmb_ego)),
           CMB_OUTPUTS(CMB_PORT(paint_reader, view, cmb_road_view)), .flags = CMB_TUNABLE, .step = step,
           .destroy = destroy);

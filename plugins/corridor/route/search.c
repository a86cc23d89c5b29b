#include "search.h"

#include <camber/memory.h>

/* Costs for each metre. Ground with no lane costs 1. */
static const struct {
    double on_lane;   /* the share of the RINGS' cost that is left on a lane's centre */
    double past_goal; /* the share of the ground's cost that counts there, as the road may end */
    double against, off_route, off_bearing;
    double bend, twist; /* for the squares of the curvature, and of its change in a metre */
    double change;      /* for each metre from the last frame's line, up to one */
} COST = {.on_lane = 0.15,
          .past_goal = 0.03,
          .against = 2.5,
          .off_route = 0.25,
          .off_bearing = 2,
          .bend = 12,
          .twist = 80,
          .change = 0.15};

/* For each corner of the body that has no road so many metres beside it. */
static const struct {
    double margin, cost;
} RINGS[] = {{-0.1, 4}, {0.3, 2.5}, {0.75, 1}};
static const double WIDEST_RING = 2; /* m, with the margin on the inside of a bend */

static const double ROUTE_SLACK = 3.5; /* m, by which the route is wrong at no cost */
static const double FUNNEL = 1.2;      /* m/s, at which that slack closes towards the goal */
static const double SLOW = 5;          /* m/s */
static const double GOAL_PULL = 4;     /* times `off_route`, within that funnel */
static const double FORESIGHT = 12;    /* m, for which an arc is ranked as if it went on missing the route */
static const double INSIDE = 1.2;    /* m^2: times the curvature, more margin on the side that vehicles cut */
static const double STRAIGHT = 0.04; /* 1/m, up to which a lane is trusted over the ground under it */
static const double URGENCY =
    1; /* by which the ground costs more at the horizon, so that no change of lane is put off */
static const double CORNERING = 4, BRAKING = 3;               /* m/s^2, that bound the curvature ahead */
static const double STRIDE_TIME = 0.17;                       /* s */
static const cmb_interval STRIDES = {1.25, 3};                /* m */
static const double STEERING[] = {0, -0.06, 0.06, -0.3, 0.3}; /* shares of the sharpest bend, in a stride */
static const double CELL = 0.5, CELL_ANGLE = 0.12,
                    CELL_BEND = 0.06; /* m, rad and 1/m, within which only the cheapest arc goes on */
static const double BEAM_COST = 36;   /* beyond the cheapest, at which an arc is dropped */
enum { BEAM = 300, CHOICES = CMB_COUNT(STEERING) + 1, TABLE = 4096 };

static inline float doubt(const cmb_window *window, cmb_point from, cmb_point towards, double metres)
{
    return window
        ->cells[(int)(from.y + metres * towards.y) * (int)window->side + (int)(from.x + metres * towards.x)];
}

static double cost_of_ground(const line_search *self, cmb_frame pose, double curvature)
{
    const cmb_window *window = &self->doubts.window;
    cmb_point axle = cmb_scale(cmb_sub(pose.origin, window->corner), window->scale); /* in cells */
    cmb_point ahead = cmb_scale(pose.forward, window->scale), left = {-ahead.y, ahead.x};
    cmb_point front = cmb_add(axle, cmb_scale(ahead, self->front));
    double reach = (self->front + self->half_width + WIDEST_RING) * window->scale, cost = 0;
    double far = (double)(int)window->side - reach;
    bool is_inside = axle.x > reach && axle.y > reach && axle.x < far && axle.y < far;
    for (int side = -1; side <= 1; side += 2) {
        double inside = side * curvature > 0 ? INSIDE * cmb_clamp(curvature, -1, 1) : 0;
        for (size_t i = 0; i < CMB_COUNT(RINGS); i++) {
            double flank = side * (self->half_width + RINGS[i].margin);
            cost += RINGS[i].cost *
                    (is_inside ? doubt(window, axle, left, flank + inside) + doubt(window, front, left, flank)
                               : 2 * window->cells[window->count - 1]);
        }
    }
    lane_match match = lane_index_match(self->lanes, pose);
    if (match.piece && !match.piece->lane->junction && fabs(curvature) < STRAIGHT)
        cost *= cmb_mix(COST.on_lane, 1, match.misfit);
    return cost + match.misfit + COST.against * match.against * match.misfit;
}

static double cost_of_route(const line_search *self, const arc_end *end)
{
    cmb_frame mark = self->route->marks[end->mark];
    if (end->mark > self->route->end) /* the route only guesses on */
        return COST.off_bearing * (1 - cmb_dot(mark.forward, end->pose.forward));
    double slack = self->route->ends_at_goal
                       ? cmb_clamp(self->funnel * (double)(self->route->end - end->mark), 0, ROUTE_SLACK)
                       : ROUTE_SLACK;
    cmb_point local = cmb_to_local(mark, end->pose.origin);
    double miss = fabs(local.x) < 1 ? fabs(local.y) : cmb_norm(local);
    return COST.off_route * cmb_mix(GOAL_PULL, 1, slack * (1 / ROUTE_SLACK)) *
               cmb_square(cmb_clamp(miss - slack, 0, INFINITY)) +
           COST.off_bearing * (1 - cmb_dot(mark.forward, end->pose.forward));
}

static arc_end drive(const line_search *self, int32_t parent, double curvature)
{
    const arc_end *from = &self->ends[parent];
    double turn = (from->curvature + curvature) / 2 * self->stride, square = turn * turn;
    double shortening = 1 - square * (1.0 / 6);
    cmb_point heading = {1 - square / 2 + square * square * (1.0 / 24), turn * shortening};
    cmb_point chord = {self->stride * shortening, self->stride * turn / 2};
    arc_end end = {
        {cmb_to_world(from->pose, chord), cmb_to_world((cmb_frame){{0, 0}, from->pose.forward}, heading)},
        curvature,
        from->cost - from->outlook,
        0,
        0,
        parent};
    end.mark = bearings_advance(self->route, from->mark, end.pose.origin, (size_t)(3 * self->stride));
    end.cost += self->stride * (COST.bend * curvature * curvature +
                                COST.twist * cmb_square((curvature - from->curvature) / self->stride));
    return end;
}

/* A cell holds its cheapest offer's place from 1, or 0. Cells are laid in the frame of the cheapest arc
 * before. */
static int32_t *cell_of(const line_search *self, const arc_end *end, cmb_frame base)
{
    enum { ABOVE_ZERO = 1 << 12 }; /* so that truncation rounds down */
    cmb_point place = cmb_to_local(base, end->pose.origin);
    double skew = cmb_cross(base.forward, end->pose.forward);
    int64_t key = (int)(place.x / 2 + ABOVE_ZERO + 0.5);
    key = key * 97 + (int)(place.y * (1 / CELL) + ABOVE_ZERO);
    key = key * 23 + (int)(skew * (1 / CELL_ANGLE) + ABOVE_ZERO + 0.5);
    key = key * 11 + (int)(end->curvature * (1 / CELL_BEND) + ABOVE_ZERO + 0.5);
    return &self->cells[(uint64_t)key * 0x9e3779b97f4a7c15 >> 32 & (TABLE - 1)];
}

/* Keeps about BEAM of the offers, by a histogram of their costs, with the cheapest first. */
static void keep_cheapest(line_search *self, size_t count, double least)
{
    enum { BINS = 128 };
    size_t tally[BINS + 1] = {0}, kept = 0, first = self->count;
    for (size_t i = 0; i < count; i++)
        tally[(int)cmb_clamp((self->offers[i].cost - least) / BEAM_COST * BINS, 0, BINS)]++;
    int bins = 0;
    while (bins < BINS && kept < BEAM)
        kept += tally[bins++];
    arc_end *ends = CMB_RESERVE(self->ends, first + count);
    for (const arc_end *end = self->offers; end < self->offers + count; end++) {
        if (end->cost - least >= BEAM_COST * bins / BINS)
            continue;
        ends[self->count++] = *end;
        if (end->cost < ends[first].cost) {
            ends[self->count - 1] = ends[first];
            ends[first] = *end;
        }
    }
}

/* Adds the next depth, cheapest first. `guide` is the last line's pose there. */
static void deepen(line_search *self, size_t first, double sharpest, double urgency, const cmb_frame *guide)
{
    size_t count = 0, last = self->count;
    double least = INFINITY;
    memset(self->cells, 0, TABLE * sizeof *self->cells);
    for (size_t parent = first; parent < last; parent++)
        for (size_t choice = 0; choice < CHOICES; choice++) {
            double before = self->ends[parent].curvature,
                   step = choice < CHOICES - 1 ? STEERING[choice] * sharpest : -before;
            if (fabs(step) > STEERING[CHOICES - 2] * sharpest || (choice && step == 0) ||
                (fabs(before + step) > sharpest && fabs(before + step) > fabs(before)))
                continue;
            arc_end end = drive(self, (int32_t)parent, before + step);
            double outlook = cost_of_route(self, &end);
            end.cost += (self->stride + FORESIGHT) * outlook;
            end.outlook = FORESIGHT * outlook;
            double strayed = guide ? cmb_clamp(fabs(cmb_to_local(*guide, end.pose.origin).y), 0, 1) : 0;
            end.cost += self->stride * COST.change * strayed;
            int32_t *cell = cell_of(self, &end, self->ends[first].pose);
            double rival = *cell ? self->offers[*cell - 1].cost : least + BEAM_COST;
            if (end.cost >= rival) /* the ground is dear to judge, and can only add */
                continue;
            end.cost += self->stride * (end.mark > self->route->end ? COST.past_goal : urgency) *
                        cost_of_ground(self, end.pose, end.curvature);
            if (end.cost >= rival)
                continue;
            least = end.cost < least ? end.cost : least;
            *cell = *cell ? *cell : (int32_t)++count;
            self->offers[*cell - 1] = end;
        }
    keep_cheapest(self, count, least);
}

const arc_end *search_line(line_search *self, arc_end start, double speed, double length)
{
    const cmb_curve *before = self->last_line;
    double passed =
        before->count > 1 ? cmb_curve_locate(before, start.pose.origin, 0, INFINITY).along : INFINITY;
    self->funnel = FUNNEL / fmax(speed, SLOW);
    self->stride = cmb_clamp(STRIDE_TIME * speed, STRIDES.low, STRIDES.high);
    CMB_RESERVE(self->offers, TABLE);
    CMB_RESERVE(self->cells, TABLE);
    doubts_rate(&self->doubts, self->road.grid, cmb_to_world(start.pose, cmb_xy(length / 3, 0)),
                2 * length / 3 + self->front + self->half_width + WIDEST_RING);
    self->count = 0;
    CMB_PUSH(self->ends, self->count, start);
    size_t first = 0;
    for (int depth = 1; depth * self->stride <= length; depth++) {
        double ahead = depth * self->stride, slowest_squared = fmax(speed * speed - 2 * BRAKING * ahead, 1);
        bool guided = passed + ahead < cmb_curve_length(before);
        cmb_frame guide = guided ? cmb_frame_of(cmb_curve_pose(before, passed + ahead)) : start.pose;
        size_t next = self->count;
        deepen(self, first, fmin(self->sharpest, CORNERING / slowest_squared), 1 + URGENCY * ahead / length,
               guided ? &guide : NULL);
        first = next;
    }
    return &self->ends[first];
}

void search_free(line_search *self)
{
    free(self->ends);
    free(self->offers);
    free(self->cells);
    doubts_free(&self->doubts);
}

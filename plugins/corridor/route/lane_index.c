#include "lane_index.h"

#include <camber/memory.h>

static const double CELL = 2, LONGEST_PIECE = 4; /* m */
static const double REACH = 1.75;                /* m from a lane's centre, at which the misfit is 1 */
static const double SKEW = 0.5;                  /* the sine of the angle that does the same */
static const double UNFAVOURED = 0.7;            /* a misfit */
static const double OPPOSED = -0.8;              /* a cosine */
static const double DRIVEN = 0.9; /* the confidence from which a lane's direction was seen, not presumed */

/* A cell keeps of each lane the piece nearest to its centre. */
static void enter(lane_index *self, lane_cell *cell, cmb_point centre)
{
    const lane_piece *added = &self->pieces[self->count - 1];
    size_t slot = 0;
    while (slot < cell->count && self->pieces[cell->pieces[slot]].lane != added->lane)
        slot++;
    if (slot == PIECES_IN_CELL ||
        (slot < cell->count && cmb_distance(self->pieces[cell->pieces[slot]].middle.origin, centre) <
                                   cmb_distance(added->middle.origin, centre)))
        return;
    cell->pieces[slot] = (uint16_t)(self->count - 1);
    cell->count += slot == cell->count;
}

static void add_piece(lane_index *self, lane_piece piece)
{
    cmb_point at = cmb_scale(cmb_sub(piece.middle.origin, self->corner), 1 / CELL);
    double reach = (REACH + piece.half_length) / CELL;
    if (!(at.x > reach && at.y > reach && at.x < self->side - reach && at.y < self->side - reach) ||
        self->count == UINT16_MAX)
        return;
    CMB_PUSH(self->pieces, self->count, piece);
    for (int y = (int)(at.y - reach); y <= (int)(at.y + reach); y++)
        for (int x = (int)(at.x - reach); x <= (int)(at.x + reach); x++) {
            cmb_point centre = cmb_add(self->corner, cmb_xy((x + 0.5) * CELL, (y + 0.5) * CELL));
            if (fabs(cmb_to_local(piece.middle, centre).y) < REACH + 0.7 * CELL)
                enter(self, &self->cells[y * self->side + x], centre);
        }
}

void lane_index_add(lane_index *self, const cmb_lane *lane)
{
    double range = self->side * CELL / 2;
    cmb_point centre = cmb_add(self->corner, cmb_xy(range, range));
    for (size_t i = 1; i < lane->count; i++) {
        cmb_point from = cmb_lane_xy(lane, i - 1), to = cmb_lane_xy(lane, i);
        double length = cmb_distance(from, to);
        int parts =
            cmb_segment_distance(from, to, centre) < range ? (int)ceil(fmin(length, 1e4) / LONGEST_PIECE) : 0;
        for (int part = 0; part < parts; part++)
            add_piece(self, (lane_piece){{cmb_between(from, to, (part + 0.5) / parts),
                                          cmb_scale(cmb_sub(to, from), 1 / length)},
                                         length / parts / 2,
                                         lane,
                                         (float)lane->points[i].width});
    }
}

void lane_index_build(lane_index *self, const cmb_lanes *lanes, cmb_point centre, double range)
{
    self->corner = cmb_sub(centre, cmb_xy(range, range));
    self->side = (int)(2 * range / CELL);
    self->count = 0;
    self->favoured = NULL;
    CMB_RESERVE_ZEROED(self->cells, (size_t)self->side * (size_t)self->side);
    for (size_t i = 0; i < lanes->count; i++)
        lane_index_add(self, &lanes->items[i]);
}

void lane_index_free(lane_index *self)
{
    free(self->cells);
    free(self->pieces);
}

lane_match lane_index_match(const lane_index *self, cmb_frame pose)
{
    lane_match best = {NULL, 1, 0};
    cmb_point at = cmb_scale(cmb_sub(pose.origin, self->corner), 1 / CELL);
    if (!(at.x >= 0 && at.y >= 0 && at.x < self->side && at.y < self->side))
        return best;
    const lane_cell *cell = &self->cells[(int)at.y * self->side + (int)at.x];
    for (size_t i = 0; i < cell->count; i++) {
        const lane_piece *piece = &self->pieces[cell->pieces[i]];
        const cmb_lane *lane = piece->lane;
        cmb_point local = cmb_to_local(piece->middle, pose.origin);
        double along = cmb_dot(piece->middle.forward, pose.forward),
               across = cmb_cross(piece->middle.forward, pose.forward);
        if (fabs(local.y) > REACH || fabs(local.x) > piece->half_length + CELL)
            continue;

        /* A street's only lane may run either way, for all that its shape tells. */
        bool is_directed = lane->oncoming >= 0 || lane->left >= 0 || lane->right >= 0 || lane->junction ||
                           lane->confidence > DRIVEN;
        double misfit = cmb_square(local.y * (1 / REACH)) + cmb_square(across * (1 / SKEW));
        misfit += self->favoured && lane != self->favoured ? UNFAVOURED : 0;
        if (along < 0 && is_directed) {
            if (along < OPPOSED && !lane->junction && lane->confidence > best.against)
                best.against = lane->confidence;
        } else if (misfit < best.misfit) {
            best = (lane_match){piece, misfit, best.against};
        }
    }
    return best;
}

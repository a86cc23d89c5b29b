#include "planes.h"

#include <camber/grid.h>
#include <camber/memory.h>

enum { FEWEST_POINTS = 6, MOST_POINTS = 100, LEAST_TABLE = 1 << 15 };
static const double NOISE = 0.03;        /* m; a patch as thick as this has half the weight */
static const double THICKEST = 0.1;      /* m, as a deviation */
static const double LEAST_BREADTH = 0.1; /* of a cube's side, as a deviation: one ring alone is a line */
static const double PRUNING_WAY = 10;    /* m */
static const cmb_vector GRID_SHIFT = {0.29, 0.41,
                                      0.47}; /* cubes, so that the first ground lies on no border */

/* Returns the point from the cube's corner. */
static cmb_vector locate(const plane_map *self, cmb_vector point, int32_t *cube)
{
    point = cmb_plus(point, self->side, GRID_SHIFT);
    cube[0] = (int32_t)cmb_cell_of(point.x, self->side);
    cube[1] = (int32_t)cmb_cell_of(point.y, self->side);
    cube[2] = (int32_t)cmb_cell_of(point.z, self->side);
    return cmb_plus(point, -self->side, (cmb_vector){cube[0], cube[1], cube[2]});
}

/* The hash is that of Teschner et al. (2003). */
static uint32_t *slot_of(const plane_map *self, const int32_t *cube)
{
    size_t at = (uint32_t)cube[0] * 73856093U ^ (uint32_t)cube[1] * 19349663U ^ (uint32_t)cube[2] * 83492791U;
    for (;; at++) {
        uint32_t *slot = &self->table[at & (self->table_size - 1)];
        if (!*slot || memcmp(self->patches[*slot - 1].cube, cube, sizeof self->patches->cube) == 0)
            return slot;
    }
}

static void prune(plane_map *self, cmb_vector centre, double range, size_t room)
{
    size_t kept = 0;
    for (const patch *it = self->patches; it < self->patches + self->count; it++) {
        cmb_vector away = cmb_plus(centre, -self->side, (cmb_vector){it->cube[0], it->cube[1], it->cube[2]});
        if (cmb_dot3(away, away) < range * range)
            self->patches[kept++] = *it;
    }
    self->count = kept;
    self->pruned_at = centre;
    for (self->table_size = LEAST_TABLE; self->table_size < 3 * (kept + room);)
        self->table_size *= 2;
    CMB_RESERVE_ZEROED(self->table, self->table_size);
    for (size_t i = 0; i < kept; i++)
        *slot_of(self, self->patches[i].cube) = (uint32_t)i + 1;
}

static void add_point(patch *it, cmb_vector point)
{
    const float p[] = {(float)point.x, (float)point.y, (float)point.z};
    it->count++;
    for (int row = 0, product = 0; row < 3; row++) {
        it->sum[row] += p[row];
        for (int column = row; column < 3; column++)
            it->products[product++] += p[row] * p[column];
    }
}

void planes_add(plane_map *self, const sweep *scan, const cmb_rigid *pose, const twist *rate, double range)
{
    cmb_vector way = cmb_plus(pose->origin, -1, self->pruned_at);
    if (2 * (self->count + scan->count) >= self->table_size || cmb_dot3(way, way) > PRUNING_WAY * PRUNING_WAY)
        prune(self, pose->origin, range, scan->count);
    CMB_RESERVE(self->patches, self->count + scan->count);
    for (size_t i = 0; i < scan->count; i++) {
        int32_t cube[3];
        cmb_vector point = locate(self, cmb_placed(pose, deskewed(scan->points[i], rate)), cube);
        uint32_t *slot = slot_of(self, cube);
        if (!*slot) {
            self->patches[self->count++] = (patch){.cube = {cube[0], cube[1], cube[2]}};
            *slot = (uint32_t)self->count;
        }
        if (self->patches[*slot - 1].count < MOST_POINTS)
            add_point(&self->patches[*slot - 1], point);
    }
}

/* The adjugate's greatest eigenvector is the covariance's least, and stands far above the others for a plane,
 * so a few steps of the power method find it. */
static void fit(patch *it, double side)
{
    const float *s = it->products;
    double share = 1.0 / it->count;
    cmb_vector mean = cmb_times(share, (cmb_vector){it->sum[0], it->sum[1], it->sum[2]});
    const cmb_rigid spread = {
        .axes = {cmb_plus(cmb_times(share, (cmb_vector){s[0], s[1], s[2]}), -mean.x, mean),
                 cmb_plus(cmb_times(share, (cmb_vector){s[1], s[3], s[4]}), -mean.y, mean),
                 cmb_plus(cmb_times(share, (cmb_vector){s[2], s[4], s[5]}), -mean.z, mean)}};
    const cmb_vector *c = spread.axes;
    const cmb_rigid adjugate = {
        .axes = {cmb_cross3(c[1], c[2]), cmb_cross3(c[2], c[0]), cmb_cross3(c[0], c[1])}};
    const cmb_vector *a = adjugate.axes;
    cmb_vector normal = a[a[0].x > fmax(a[1].y, a[2].z) ? 0 : a[1].y > a[2].z ? 1 : 2];
    normal = cmb_turned(&adjugate, cmb_turned(&adjugate, normal));
    it->fitted_count = it->count;
    it->weight = 0;
    if (!(cmb_dot3(normal, normal) > 0))
        return;
    normal = cmb_times(1 / sqrt(cmb_dot3(normal, normal)), normal);
    double thin = fmax(cmb_dot3(normal, cmb_turned(&spread, normal)), 0),
           rest = c[0].x + c[1].y + c[2].z - thin;
    double broad =
        rest / 2 - sqrt(fmax(rest * rest / 4 - cmb_dot3(normal, cmb_turned(&adjugate, normal)), 0));
    if (thin < cmb_square(THICKEST) && broad > cmb_square(LEAST_BREADTH * side) + 2 * thin)
        it->weight = (float)(cmb_square(NOISE) / (cmb_square(NOISE) + thin));
    memcpy(it->normal, (float[]){(float)normal.x, (float)normal.y, (float)normal.z}, sizeof it->normal);
    it->offset = (float)cmb_dot3(normal, mean);
}

plane_match planes_match(plane_map *self, cmb_vector point)
{
    int32_t cube[3];
    point = locate(self, point, cube);
    uint32_t number = *slot_of(self, cube);
    patch *it = number ? &self->patches[number - 1] : NULL;
    if (!it || it->count < FEWEST_POINTS)
        return (plane_match){0};
    if (it->fitted_count != it->count)
        fit(it, self->side);
    cmb_vector normal = {it->normal[0], it->normal[1], it->normal[2]};
    return (plane_match){normal, cmb_dot3(normal, point) - it->offset, it->weight};
}

void planes_clear(plane_map *self)
{
    self->count = self->table_size = 0;
}

void planes_free(plane_map *self)
{
    free(self->patches);
    free(self->table);
}

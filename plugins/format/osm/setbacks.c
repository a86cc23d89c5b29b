/* How far from a node each road's lanes end, so that they keep clear of the other roads and leave room to
 * turn. Nodes that lie too close for that, as where dual carriageways cross, become one junction. So do the
 * ends of a short way that a restriction runs via, as only a connector can heed that. */
#include "network.h"

#define SIGHT 8.0            /* m along an arm, over which its direction is taken */
#define CURB_RADIUS 6.0      /* m */
#define LEAST_SETBACK 1.0    /* m */
#define MOST_SETBACK 25.0    /* m, as at a slip road that leaves at a fine angle */
#define TAPER 4.0            /* m of setback for each metre by which a road's edge steps aside */
#define SHORTEST_LANE 1.0    /* m */
#define LONGEST_INNER 25.0   /* m, of a piece within a junction */
#define WIDEST_JUNCTION 50.0 /* m between its nodes */
#define SQUEEZE 0.7          /* of its setbacks, down to which a short piece keeps its lanes */

cmb_point arm_direction(const network *self, int32_t arm)
{
    const cmb_curve *axis = &self->pieces[arm / 2].axis;
    double length = cmb_curve_length(axis), sight = fmin(SIGHT, length / 2);
    cmb_point node = axis->points[arm % 2 ? axis->count - 1 : 0];
    return cmb_direction(cmb_bearing(node, cmb_curve_point(axis, arm % 2 ? length - sight : sight)));
}

/* To where the curb between two arms, an arc that touches the edges of both, meets the first. */
static double clearance(const network *self, int32_t arm, int32_t other)
{
    double cosine = cmb_dot(arm_direction(self, arm), arm_direction(self, other));
    double own = half_width(self, arm) + CURB_RADIUS, others = half_width(self, other) + CURB_RADIUS;
    double sine = sqrt(fmax(1 - cosine * cosine, 1e-6));
    if (cosine > 0)
        return (others - CURB_RADIUS * cosine + (own - CURB_RADIUS) * cosine) / sine;

    /* As the arms come into line, a step between their edges is tapered instead. */
    double corner = own * sine / (1 - cosine);
    return corner + cmb_mix(fmax(others - own, 0), TAPER * fabs(others - own), -cosine);
}

static double setback_of(const network *self, int32_t arm)
{
    double setback = 0;
    EACH_ARM (other, self, node_of(self, arm))
        if (other != arm)
            setback = fmax(setback, cmb_clamp(clearance(self, arm, other), LEAST_SETBACK, MOST_SETBACK));
    return setback;
}

typedef struct {
    int32_t parent;    /* from 1; 0 for a root */
    int32_t size;      /* of its tree, less one */
    cmb_bounds bounds; /* of its nodes, once it has several */
} cluster;

static cluster *root_of(cluster *clusters, int32_t node)
{
    while (clusters[node].parent)
        node = clusters[node].parent - 1;
    return &clusters[node];
}

static cmb_bounds with_cluster(cmb_bounds bounds, const cluster *more)
{
    return more->size ? cmb_bounds_with(cmb_bounds_with(bounds, more->bounds.low), more->bounds.high)
                      : bounds;
}

static bool absorb(cluster *clusters, const piece *part)
{
    cluster *one = root_of(clusters, part->nodes[0]), *other = root_of(clusters, part->nodes[1]);
    if (one == other)
        return part->nodes[0] != part->nodes[1];
    cmb_bounds bounds = cmb_bounds_of(part->axis.points, part->axis.count);
    bounds = with_cluster(with_cluster(bounds, one), other);
    if (cmb_distance(bounds.low, bounds.high) > WIDEST_JUNCTION)
        return false;
    other->parent = (int32_t)(one - clusters) + 1;
    *one = (cluster){0, one->size + other->size + 1, bounds};
    return true;
}

/* A way through a junction starts and ends on lanes, so a piece that leads nowhere else keeps its own. */
static bool is_passed_through(const network *self, int32_t index)
{
    for (int direction = FORWARD; direction <= BACKWARD; direction++) {
        bool comes = false, goes = false;
        int32_t arm = 2 * index + direction;
        EACH_ARM (other, self, node_of(self, arm))
            comes |= other / 2 != index && is_open(self, other ^ 1);
        EACH_ARM (other, self, node_of(self, arm ^ 1))
            goes |= other / 2 != index && is_open(self, other);
        if (is_open(self, arm) && comes && goes)
            return true;
    }
    return false;
}

static int shortest_first(const void *a, const void *b, void *pieces)
{
    int32_t first = *(const int32_t *)a, second = *(const int32_t *)b;
    double longer =
        cmb_curve_length(&((piece *)pieces)[first].axis) - cmb_curve_length(&((piece *)pieces)[second].axis);
    return longer != 0 ? (longer > 0) - (longer < 0) : first - second;
}

void set_back(network *self)
{
    cluster *clusters = CMB_NEW(cluster, self->document->lists[OSM_NODE].count);
    int32_t *order = CMB_NEW(int32_t, self->piece_count);
    for (size_t i = 0; i < self->piece_count; i++)
        order[i] = (int32_t)i;
    qsort_r(order, self->piece_count, sizeof *order, shortest_first, self->pieces);
    for (size_t i = 0; i < self->piece_count; i++) {
        int32_t index = order[i];
        piece *part = &self->pieces[index];
        double wanted[2] = {setback_of(self, 2 * index), setback_of(self, 2 * index + 1)};
        double length = cmb_curve_length(&part->axis), room = length - fmin(SHORTEST_LANE, length / 2);
        double share = fmin(room / fmax(wanted[0] + wanted[1], 1e-9), 1);
        const road *way = &self->roads[part->road];
        bool is_short = share < SQUEEZE && length < LONGEST_INNER;
        part->is_inner = (is_short || way->is_via) && !way->plan.is_roundabout &&
                         is_passed_through(self, index) && absorb(clusters, part);
        for (int end = 0; end < 2; end++)
            part->setbacks[end] = share * wanted[end];
    }
    for (size_t i = 0; i < self->piece_count;
         i++) { /* a short piece between two nodes of one junction lies in it */
        piece *part = &self->pieces[i];
        part->is_inner |= part->nodes[0] != part->nodes[1] &&
                          root_of(clusters, part->nodes[0]) == root_of(clusters, part->nodes[1]) &&
                          cmb_curve_length(&part->axis) < WIDEST_JUNCTION &&
                          is_passed_through(self, (int32_t)i);
    }
    free(order);
    free(clusters);
}

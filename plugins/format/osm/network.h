/* The roads as a graph: pieces of ways between the nodes where ways meet. */
#ifndef FORMAT_OSM_NETWORK_H
#define FORMAT_OSM_NETWORK_H

#include "tags.h"
#include <camber/curve.h>

enum { NONE = -1 };

typedef struct {
    int64_t way;
    road_plan plan;
    bool is_via; /* in a restriction */
} road;

/* Its two ends are arms: 2 × its number at its first node, and one more at its last. An arm's number also
 * stands for the direction that leaves the node there. */
typedef struct {
    int32_t road;
    int32_t nodes[2];
    int32_t next_arms[2]; /* of the same nodes */
    cmb_curve axis;
    double setbacks[2];     /* m from its nodes, where its lanes end */
    bool is_inner;          /* so short that it lies within one junction, and has no lanes */
    int32_t first_lanes[2]; /* by direction: those open to cars, from the middle outwards */
    int lane_counts[2];
} piece;

typedef struct {
    int64_t from, to; /* ways */
    int64_t *via;     /* a node, or ways */
    size_t via_count;
    bool by_node, only, is_u_turn;
} restriction;

typedef struct {
    cmb_scene *scene;
    const osm_document *document;
    road *roads;
    piece *pieces;
    restriction *restrictions; /* in order of `from` */
    size_t road_count, piece_count, restriction_count;
    int32_t *first_arms; /* by node */
} network;

#define EACH_ARM(arm, self, node)                                                                            \
    for (int32_t arm = (self)->first_arms[node]; arm != NONE;                                                \
         arm = (self)->pieces[arm / 2].next_arms[arm % 2])

static inline const road *road_of(const network *self, int32_t arm)
{
    return &self->roads[self->pieces[arm / 2].road];
}

static inline int32_t node_of(const network *self, int32_t arm)
{
    return self->pieces[arm / 2].nodes[arm % 2];
}

static inline double half_width(const network *self, int32_t arm)
{
    return road_of(self, arm)->plan.across * road_of(self, arm)->plan.lane_width / 2;
}

/* Whether cars may leave the node by an arm. */
static inline bool is_open(const network *self, int32_t arm)
{
    return has_open_lane(&road_of(self, arm)->plan.ways[arm % 2]);
}

/* The steps, in order. */
void cut_ways(network *self, const cmb_scene_request *request);
void read_restrictions(network *self);
void set_back(network *self);
void lay_lanes(network *self, piece *part);
void connect_arm(network *self, int32_t arm);

/* The direction in which an arm leaves its node. */
cmb_point arm_direction(const network *self, int32_t arm);

/* Whether a way through a junction is allowed. It comes in by arms[0] and leaves a node by each of the
 * others. */
bool is_allowed(const network *self, const int32_t *arms, size_t count);

bool read_pbf(osm_document *document, const char *path, cmb_error *error);

#endif

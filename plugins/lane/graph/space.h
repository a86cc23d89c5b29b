/* The drivable space of Muñoz Sánchez 2020, section III-A: nodes along the lanes' centres, linked in driving
 * order. Each frame's estimate is the prior of the next. */
#ifndef SPACE_H
#define SPACE_H

#include <camber/grid.h>

#define SPACING 2.0    /* m between nodes, roughly */
#define HALF_LANE 1.75 /* m, (15) */
enum { NONE = -1 };
enum { BEHIND, AHEAD };
enum { LEFT, RIGHT };

/* Where most of what passed a node came from or went: a majority vote (Boyer and Moore 1981). */
typedef struct {
    int32_t node;
    float lead;
} vote;

typedef struct {
    cmb_pose pose; /* the estimate */
    cmb_point forward;

    cmb_pose seen; /* the merged observations, (22) */
    double weight; /* 1/m², their information across the lane */
    double existence;
    double width, width_weight;

    cmb_pose mapped;   /* in the map's frame */
    int32_t map_epoch; /* of the map's alignment that gave it; 0 for none */
    double speed_limit;

    vote links[2];
    int32_t beside[2]; /* a lane's width away, in either direction of travel */
    int32_t next_in_cell;

    bool observed;  /* by a vehicle or a camera, and not only expected */
    bool suggested; /* by the shape of the road */
    bool landmark;  /* no lane, but a corner of something fixed */
    bool lit;       /* a landmark whose traffic light was projected */
    bool shadowed, crossed;
    double blocked_until; /* s */

    uint64_t window;  /* the last one that it was in */
    int32_t variable; /* in that window's pose graph */
} space_node;

typedef struct {
    int32_t *items;
    size_t count;
} node_list;

typedef struct {
    space_node *nodes;
    size_t count;
    cmb_grid cells; /* each one's first node, counted from 1 */
    int32_t map_epoch;
    double time;
    node_list near; /* the result of space_search */
} space;

void space_init(space *self);
void space_free(space *self);

int32_t space_add(space *self, cmb_pose pose);
void space_move(space *self, int32_t index, cmb_pose pose);

static inline bool space_is_mapped(const space *self, const space_node *node)
{
    return node->map_epoch == self->map_epoch;
}

/* What only a change of lane or a former alignment of the map gave is gone. */
static inline bool space_is_alive(const space *self, int32_t index)
{
    const space_node *node = index == NONE ? NULL : &self->nodes[index];
    return node && (node->weight > 0 || space_is_mapped(self, node));
}

static inline cmb_frame node_frame(const space_node *node)
{
    return (cmb_frame){cmb_place(node->pose), node->forward};
}

/* The living node that a link leads to, or NONE. */
int32_t space_follow(const space *self, int32_t index, int direction);

/* Lists the living nodes of lanes, or the landmarks, in the cells that meet the bounds. */
void space_list(const space *self, cmb_bounds bounds, bool landmarks, node_list *found);

/* The same into `near`, within a radius. */
void space_search(space *self, cmb_point centre, double radius, bool landmarks);

/* The node of the lane that a pose runs along, or NONE. One that follows `last` is preferred. */
int32_t space_match(space *self, cmb_pose pose, int32_t last);

/* The lane's centre beside a point, in the node's frame: the interpolation of section III-C.2h. */
cmb_pose space_foot(const space *self, int32_t index, cmb_point point);

/* Records that something went from one node to the other, unless that was a change of lane. */
void space_pass(space *self, int32_t from, int32_t to, float weight);

/* Works out what lies beside a node: its neighbours, a lane that crosses, or a stronger rival for its place.
 */
void space_survey(space *self, int32_t index);

#endif

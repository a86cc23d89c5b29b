/* The flat world of the simulator, raised: objects and obstacles are upright blocks, and beside the road the
 * ground is a curb higher. */
#ifndef BLOCKS_H
#define BLOCKS_H

#include <camber/msg/truth.h>
#include <camber/pavement.h>

typedef struct {
    double bottom, top; /* m */
    float reflectance;
} material;

typedef struct {
    cmb_point a, b, velocity;
    size_t block;
    material made_of;
} wall;

/* Where a bearing passes through a block. */
typedef struct {
    double near, far; /* m */
    material made_of;
} passage;

/* Start it zeroed. */
typedef struct {
    cmb_pavement *pavement;
    double curb;
    wall *walls; /* block by block */
    size_t wall_count;
    passage *passages;
    size_t passage_count;
    double *crossings;
} blocks;

/* Takes what lies within a range of a place. */
void blocks_gather(blocks *self, const cmb_true_world *world, cmb_point centre, double range);

/* Finds the passages along one bearing, some seconds after the world's time. */
void blocks_cut(blocks *self, cmb_point origin, cmb_point direction, double range, double seconds);

/* How far along that bearing a ray from a height and with a slope first meets something; INFINITY if never.
 */
double blocks_hit(const blocks *self, double height, double slope, float *reflectance);
void blocks_free(blocks *self);

#endif

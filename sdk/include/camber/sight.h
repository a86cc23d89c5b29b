/* What can be seen from a point among outlines that block the view, to a quarter of a degree. */
#ifndef CAMBER_SIGHT_H
#define CAMBER_SIGHT_H

#include <camber/geometry.h>
#include <camber/msg/objects.h>

CMB_BEGIN_DECLS

enum { CMB_SIGHT_RAYS = 1440 };

typedef struct {
    cmb_point eye;
    double range;                   /* m; outlines beyond it are ignored */
    float distance[CMB_SIGHT_RAYS]; /* m, to the nearest outline */
    bool blocked;                   /* by anything at all */
} cmb_sight;

void cmb_sight_clear(cmb_sight *sight, cmb_point eye, double range);
void cmb_sight_block(cmb_sight *sight, cmb_polygon outline);
void cmb_sight_block_objects(cmb_sight *sight, const cmb_objects *objects);
void cmb_sight_block_obstacles(cmb_sight *sight, const cmb_obstacles *obstacles);
bool cmb_sight_reaches(const cmb_sight *sight, cmb_point point);

CMB_END_DECLS

#endif

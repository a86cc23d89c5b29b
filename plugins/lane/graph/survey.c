/* What lies beside a node. Two lanes cannot run closer than a vehicle is wide: there the weaker one is the
 * same lane seen badly, or the path of a change of lane. */
#include "space.h"

#define NARROWEST_LANE 2.3 /* m */
#define WIDEST_LANE 4.6
#define SAME_LANE 1.3    /* m, within which the weaker node's observations go to the stronger */
#define PARALLEL 0.99    /* the cosine of 8° */
#define CROSSING 0.87    /* of 30° */
#define MAP_STRENGTH 1.0 /* less than one vehicle, more than any guess */

static double strength_of(const space *self, const space_node *node)
{
    return node->weight + (space_is_mapped(self, node) ? MAP_STRENGTH : 0) +
           (node->observed ? MAP_STRENGTH : 0);
}

static bool is_stronger(const space *self, int32_t a, int32_t b)
{
    double lead = strength_of(self, &self->nodes[a]) - strength_of(self, &self->nodes[b]);
    return lead != 0 ? lead > 0 : a < b;
}

static bool is_rival(const space *self, int32_t index, int32_t other, cmb_point local, double alignment)
{
    const space_node *node = &self->nodes[index], *rival = &self->nodes[other];
    if (fabs(local.y) > NARROWEST_LANE || rival->shadowed || !is_stronger(self, other, index))
        return false;
    if (alignment <
        0) /* a narrow street is driven both ways; what was only expected yields to what was seen */
        return rival->observed && !node->observed && (!node->suggested || fabs(local.y) < SAME_LANE);
    bool in_line = fabs(local.y) < 0.5;
    return !in_line || (fabs(local.x) < SPACING / 2 && space_follow(self, index, local.x > 0) != other);
}

static void absorb(space_node *stronger, space_node *weaker)
{
    double given = 0.9 * weaker->weight, share = given / (stronger->weight + given);
    cmb_frame frame = {cmb_place(stronger->seen), stronger->forward};
    cmb_point merged = cmb_to_world(frame, cmb_xy(0, share * cmb_to_local(frame, cmb_place(weaker->seen)).y));
    stronger->seen = (cmb_pose){merged.x, merged.y, stronger->seen.yaw};
    stronger->weight += given;

    weaker->weight -= given;
}

void space_survey(space *self, int32_t index)
{
    space_node *node = &self->nodes[index];
    space_search(self, cmb_place(node->pose), WIDEST_LANE + 0.5, false);
    node->shadowed = node->crossed = false;
    node->beside[LEFT] = node->beside[RIGHT] = NONE;
    double nearest[2] = {INFINITY, INFINITY};
    for (size_t i = 0; i < self->near.count; i++) {
        int32_t other = self->near.items[i];
        space_node *beside = &self->nodes[other];
        cmb_point local = cmb_to_local(node_frame(node), cmb_place(beside->pose));
        double alignment = cmb_dot(node->forward, beside->forward), distance = cmb_norm(local);
        node->crossed |= fabs(alignment) < CROSSING && distance < SPACING && !beside->shadowed;
        if (other == index || fabs(alignment) < PARALLEL || fabs(local.x) > 0.8 * SPACING)
            continue;
        if (is_rival(self, index, other, local, alignment)) {
            if (!node->shadowed && alignment > 0 && fabs(local.y) < SAME_LANE && node->observed &&
                beside->observed)
                absorb(beside, node);
            node->shadowed = true;
        }
        int side = local.y > 0 ? LEFT : RIGHT;
        if (fabs(local.y) > NARROWEST_LANE && fabs(local.y) < WIDEST_LANE && !beside->shadowed &&
            distance < nearest[side]) {
            nearest[side] = distance;
            node->beside[side] = other;
        }
    }
}

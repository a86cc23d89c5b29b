#include "plugins/planner/drrt/tree.h"
#include "tests/support/test.h"

#include <stdlib.h>

static const cmb_bounds FIELD = {{0, 0}, {40, 30}};
static const cmb_point START = {5, 5}, GOAL = {35, 5};

static bool has_branch_across(const tree *self, const wall *barrier)
{
    for (size_t i = 1; i < self->count; i++)
        if (wall_distance(barrier, self->nodes[i].place, self->nodes[self->nodes[i].parent].place) <
            self->margin)
            return true;
    return false;
}

TEST(a_new_wall_prunes_the_tree_and_the_way_goes_round_its_end)
{
    wall barrier = {{20, -10}, {20, 20}, true};
    walls none = {0}, known = {&barrier, 1};
    for (uint64_t seed = 0; seed < 20; seed++) {
        tree it = {.step = 3, .margin = 0.5, .most_nodes = 5000, .random = {seed}};
        tree_plant(&it, GOAL);
        EXPECT(tree_grow(&it, &none, FIELD, START) != NO_NODE && has_branch_across(&it, &barrier));
        size_t pruned = tree_prune(&it, &known);
        EXPECT(pruned > 0 && it.cached == pruned && it.count > 1 && !has_branch_across(&it, &barrier));

        cmb_point way[200] = {START};
        size_t count = 1, at = tree_grow(&it, &known, FIELD, START);
        EXPECT(at != NO_NODE && !has_branch_across(&it, &barrier));
        for (; at; at = it.nodes[at].parent)
            way[count++] = it.nodes[at].place;
        way[count++] = GOAL;
        count = way_smooth(way, count, &known, it.margin);
        double length = 0, shortest = 2 * hypot(15, 15);
        for (size_t i = 1; i < count; i++)
            length += cmb_distance(way[i - 1], way[i]);
        EXPECT(count <= 5 && length > shortest && length < 1.35 * shortest);
        free(it.nodes);
    }
}

TEST(the_seam_between_two_areas_is_no_wall)
{
    cmb_point west[] = {{0, 0}, {5, 0}, {5, 5}, {0, 5}}, east[] = {{5, 0}, {9, 0}, {9, 5}, {5, 5}};
    walls ground = {0};
    walls_add_ground(&ground, &(cmb_map){.areas = (cmb_polygon[]){{west, 4}, {east, 4}}, .area_count = 2});
    EXPECT(ground.count == 6);
    EXPECT(walls_let_pass(&ground, cmb_xy(1, 0.1), cmb_xy(8, 2), 1));
    EXPECT(!walls_let_pass(&ground, cmb_xy(1, 1), cmb_xy(10, 2), 1));
    free(ground.items);
}

/* Distances cannot tell a mirror image, nor one row of posts from another, so the largest set may mislead.
 * 1. Fit a turn and a shift in the plane to the set, which cannot mirror, and count what then lies on the
 * map.
 * 2. Do the same for its rivals: the correspondences most of whose neighbours ask for one and the same turn.
 * 3. Believe the best only if no other place comes near its score. */
#include "verdict.h"

#include <camber/memory.h>

enum { TURN_BINS = 64 };
#define SAME_PLACE 4.0   /* m; drift bends a map by this much */
#define SET_FAVOUR 3.0   /* within one place, the set gives the pose unless outscored so many times */
#define SAME_HEADING 0.1 /* rad */
#define INLIER_REACH 1.5 /* tolerances */
#define SET_SHARE                                                                                            \
    0.6 /* of the set's size, that the best pose must explain; a mirror image leaves it far below */
static const double REFINING_REACHES[] = {4, 2, 1, 0.5}; /* tolerances */

/* Chance fits are loose. A fit is scored at the noise that suits it best, so that a few tight pairs beat more
 * loose ones. */
static const double NOISES[] = {0.125, 0.25, 0.5}; /* tolerances */
#define CHANCE_ODDS 3.0 /* for a true pair against chance, at a noise of one tolerance */

static cmb_point flat(const cmb_landmark *landmark)
{
    return cmb_xy(landmark->x, landmark->y);
}

static cmb_point seen_of(const verdict *self, uint32_t vertex)
{
    return flat(&self->view.items[vertex % (uint32_t)self->view.count]);
}

static cmb_point known_of(const verdict *self, uint32_t vertex)
{
    return flat(&self->map.items[vertex / (uint32_t)self->view.count]);
}

void verdict_set_map(verdict *self, cmb_landmarks map)
{
    self->map = map, self->index.count = 0;
    for (size_t i = 0; i < map.count; i++)
        CMB_PUSH(self->index.points, self->index.count, (scan_point){.at = flat(&map.items[i])});
    scan_cloud_index(&self->index);
}

/* The pose with a heading that puts a point of the view on one of the map. */
static cmb_pose pose_through(cmb_point seen, cmb_point known, double yaw)
{
    return cmb_pose_compose((cmb_pose){known.x, known.y, yaw}, (cmb_pose){-seen.x, -seen.y, 0});
}

/* Least squares over pairs of a seen and a known point. */
static cmb_pose fit(const cmb_point *pairs, size_t count)
{
    cmb_point seen = {0}, known = {0};
    for (size_t i = 0; i < count; i++) {
        seen = cmb_between(seen, pairs[2 * i], 1 / (double)(i + 1));
        known = cmb_between(known, pairs[2 * i + 1], 1 / (double)(i + 1));
    }
    double dot = 0, cross = 0;
    for (size_t i = 0; i < count; i++) {
        cmb_point a = cmb_sub(pairs[2 * i], seen), b = cmb_sub(pairs[2 * i + 1], known);
        dot += cmb_dot(a, b), cross += cmb_cross(a, b);
    }
    return pose_through(seen, known, atan2(cross, dot));
}

/* Also leaves the pairs that it found. */
static placement pair_up(verdict *self, cmb_pose pose, double reach)
{
    placement result = {.pose = pose};
    cmb_frame frame = cmb_frame_of(pose);
    double scores[CMB_COUNT(NOISES)] = {0};
    for (size_t i = 0; i < self->view.count; i++) {
        cmb_point seen = flat(&self->view.items[i]), placed = cmb_to_world(frame, seen);
        const scan_point *near = scan_cloud_nearest(&self->index, placed, reach);
        for (size_t k = 0; near && k < result.inliers; k++)
            near = self->pairs[2 * k + 1].x == near->at.x && self->pairs[2 * k + 1].y == near->at.y ? NULL
                                                                                                    : near;
        if (!near)
            continue;
        self->pairs[2 * result.inliers] = seen, self->pairs[2 * result.inliers++ + 1] = near->at;
        for (size_t k = 0; k < CMB_COUNT(NOISES); k++) {
            double sigmas = cmb_distance(placed, near->at) / (NOISES[k] * self->tolerance);
            scores[k] += log1p(CHANCE_ODDS / cmb_square(NOISES[k]) * exp(-sigmas * sigmas / 2));
            result.score = fmax(result.score, scores[k]);
        }
    }
    return result;
}

static void try_pose(verdict *self, cmb_pose pose)
{
    for (size_t i = 0; i < CMB_COUNT(REFINING_REACHES); i++) {
        size_t count = pair_up(self, pose, REFINING_REACHES[i] * self->tolerance).inliers;
        pose = count >= 2 ? fit(self->pairs, count) : pose;
    }
    placement found = pair_up(self, pose, INLIER_REACH * self->tolerance);
    CMB_PUSH(self->placements, self->placement_count, found);
}

static bool is_within(double radius, cmb_pose a, cmb_pose b)
{
    return cmb_distance(cmb_place(a), cmb_place(b)) < radius && fabs(cmb_wrap(a.yaw - b.yaw)) < SAME_HEADING;
}

/* Rises from 0 to 4 around the circle, as the angle does, and needs no arc tangent. */
static double diamond_angle(cmb_point way)
{
    double share = way.x / (fabs(way.x) + fabs(way.y) + 1e-12);
    return 2 - copysign(1 + share, way.y);
}

static rival_seed seed_at(const verdict *self, const sparse_graph *graph, uint32_t vertex)
{
    uint32_t votes[TURN_BINS] = {0}, best = 0;
    cmb_point sums[TURN_BINS] = {0};
    const cmb_point seen = seen_of(self, vertex), known = known_of(self, vertex);
    rival_seed seed = {.vertex = vertex};
    for (uint32_t at = graph->starts[vertex]; at < graph->starts[vertex + 1]; at++) {
        cmb_point a = cmb_sub(seen_of(self, graph->neighbours[at]), seen),
                  b = cmb_sub(known_of(self, graph->neighbours[at]), known);
        cmb_point turn = {cmb_dot(a, b), cmb_cross(a, b)};
        uint32_t bin = (uint32_t)(diamond_angle(turn) * TURN_BINS / 4) % TURN_BINS;
        votes[bin]++, sums[bin] = cmb_add(sums[bin], turn);
    }
    for (uint32_t bin = 0; bin < TURN_BINS; bin++)
        if (votes[bin] + votes[(bin + 1) % TURN_BINS] > seed.votes)
            seed.votes = votes[bin] + votes[(bin + 1) % TURN_BINS], best = bin;
    seed.yaw = cmb_bearing(cmb_xy(0, 0), cmb_add(sums[best], sums[(best + 1) % TURN_BINS]));
    return seed;
}

static int by_votes(const void *first, const void *second)
{
    const rival_seed *a = first, *b = second;
    return a->votes != b->votes ? (a->votes < b->votes) - (a->votes > b->votes)
                                : (a->vertex > b->vertex) - (a->vertex < b->vertex);
}

static void try_rivals(verdict *self, const sparse_graph *graph, size_t least_votes)
{
    size_t count = 0;
    for (uint32_t vertex = 0; vertex < graph->vertex_count; vertex++) {
        if (graph->starts[vertex + 1] - graph->starts[vertex] < least_votes)
            continue;
        rival_seed seed = seed_at(self, graph, vertex);
        if (seed.votes >= least_votes)
            CMB_PUSH(self->seeds, count, seed);
    }
    if (count > 0)
        qsort(self->seeds, count, sizeof *self->seeds, by_votes);
    for (size_t i = 0; i < count && self->placement_count <= (size_t)self->rivals; i++) {
        const rival_seed *seed = &self->seeds[i];
        cmb_pose pose = pose_through(seen_of(self, seed->vertex), known_of(self, seed->vertex), seed->yaw);
        size_t tried = 0;
        while (tried < self->placement_count &&
               !is_within(REFINING_REACHES[0] * self->tolerance, self->placements[tried].pose, pose))
            tried++;
        if (tried == self->placement_count)
            try_pose(self, pose);
    }
}

bool verdict_judge(verdict *self, cmb_landmarks view, const sparse_graph *graph, const uint32_t *set,
                   size_t size, cmb_pose *pose)
{
    self->view = view, self->placement_count = 0;
    CMB_RESERVE(self->pairs, 2 * view.count);
    for (size_t i = 0; i < size; i++)
        self->pairs[2 * i] = seen_of(self, set[i]), self->pairs[2 * i + 1] = known_of(self, set[i]);
    const placement own = pair_up(self, fit(self->pairs, size), INLIER_REACH * self->tolerance);
    try_pose(self, own.pose);
    if (self->rivals > 0)
        try_rivals(self, graph, size / 2);

    const placement *best = self->placements, *end = best + self->placement_count;
    for (const placement *at = best; at < end; at++)
        best = at->score > best->score ? at : best;
    *pose = is_within(SAME_PLACE, own.pose, best->pose) && SET_FAVOUR * own.score > best->score ? own.pose
                                                                                                : best->pose;
    for (const placement *at = self->placements; at < end; at++)
        if (!is_within(SAME_PLACE, at->pose, best->pose) && at->score * (1 + self->margin) > best->score)
            return false;
    return best->inliers >= (size_t)self->least && (double)best->inliers >= SET_SHARE * (double)size;
}

void verdict_free(verdict *self)
{
    free(self->index.points);
    free(self->pairs);
    free(self->seeds);
    free(self->placements);
}

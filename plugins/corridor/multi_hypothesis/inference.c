#include "inference.h"

#include <camber/memory.h>

/* Finds a segment's targets, and returns the precondition that they break, if any. */
static const char *find_targets(inference *self, const cmb_segment *segment)
{
    const char *broken = "";
    int32_t left = -1, right = INT32_MAX;
    for (uint32_t i = segment->roadways.first; i < segment->roadways.first + segment->roadways.count; i++) {
        cmb_section target = self->targets[i] = cmb_section_of(self->road, (int32_t)i, self->aim);
        if (target.left < 0) {
            broken = "precondition 1 fails: a road hypothesis has no thru lane";
            continue;
        }
        left = target.left > left ? target.left : left;
        right = target.right < right ? target.right : right;
    }
    if (*broken || left < 0)
        return broken;
    if (left >= right)
        return "precondition 2 fails: the hypotheses of the target lane have no area in common";
    if (self->aim.to_exit &&
        cmb_boundary_gap(&self->road->boundaries[left], &self->road->boundaries[right]) < self->aim.width)
        return "precondition 4b fails: the area that all target sections share is not drivable";
    return "";
}

static bool may_be_crossed(const cmb_road_hypotheses *road, int32_t boundary)
{
    return road->boundaries[boundary].kind == CMB_DASHED_LINE ||
           road->boundaries[boundary].kind == CMB_UNKNOWN_LINE;
}

/* Line 8 of figure 7. Of the lines between a thru lane and an exit lane that lie within the section, the one
 * that leaves the narrowest drivable exit lane; else the likeliest. */
static void find_inner(const inference *self, const cmb_segment *segment, cmb_section *section)
{
    const cmb_boundary *lines = self->road->boundaries;
    double most = 0, narrowest = INFINITY;
    for (uint32_t i = segment->roadways.first; i < segment->roadways.first + segment->roadways.count; i++) {
        cmb_section target = self->targets[i];
        if (target.left < 0 || target.inner <= section->left || target.inner >= section->right)
            continue;
        if (self->road->roadways[i].probability > most) {
            most = self->road->roadways[i].probability;
            section->exit_is_left = target.exit_is_left;
            section->lane_width = target.lane_width;
            section->inner = isinf(narrowest) ? target.inner : section->inner;
        }
        double width = target.exit_is_left ? cmb_boundary_gap(&lines[section->left], &lines[target.inner])
                                           : cmb_boundary_gap(&lines[target.inner], &lines[section->right]);
        if (width >= self->aim.width && width < narrowest) {
            narrowest = width;
            section->inner = target.inner;
        }
    }
}

/* Precondition 5, as far as it shows: an exit that opens ahead must be open somewhere. */
static bool is_exit_walled_off(const inference *self, size_t count)
{
    bool opens = false;
    for (size_t i = 0; i < count; i++) {
        int32_t inner = self->sections[i].inner;
        if (inner >= 0 && (i == 0 || may_be_crossed(self->road, inner)))
            return false;
        opens |= inner >= 0;
    }
    return opens;
}

static bool has_exit(const cmb_road_hypotheses *road, const cmb_roadway *roadway)
{
    for (uint32_t i = 0; i < roadway->strips.count; i++)
        if (road->strips[road->roadway_strips[roadway->strips.first + i]].meaning == CMB_EXIT_LANE)
            return true;
    return false;
}

/* Drops the targets of the roadways that the majority contradicts on whether there is an exit. */
static void side_with_majority(inference *self, const cmb_segment *segment)
{
    const cmb_roadway *roadways = self->road->roadways + segment->roadways.first;
    double balance = 0;
    for (uint32_t i = 0; i < segment->roadways.count; i++)
        balance += has_exit(self->road, &roadways[i]) ? roadways[i].probability : -roadways[i].probability;
    for (uint32_t i = 0; i < segment->roadways.count; i++)
        if (has_exit(self->road, &roadways[i]) != (balance > 0))
            self->targets[segment->roadways.first + i].left = -1;
}

static const char *infer(inference *self, size_t *count)
{
    const cmb_segment *segments = self->road->segments;
    const char *fault = "";
    for (size_t i = 0; i < *count; i++) {
        const char *broken = find_targets(self, &segments[i]);
        fault = *fault ? fault : broken;
    }
    /* With no area common to all, keeping to the thru lane for as long as that is safest would miss the exit.
     */
    for (size_t i = 0; i < *count; i++) {
        if (*fault && self->aim.to_exit)
            side_with_majority(self, &segments[i]);
        self->sections[i] = search_segment(self, i);
        if (self->sections[i].left < 0)
            *count = i;
    }
    for (size_t i = 1; i < *count; i++)
        widen_transition(self, i);
    for (size_t i = 0; self->aim.to_exit && i < *count; i++)
        find_inner(self, &segments[i], &self->sections[i]);
    return fault;
}

void infer_corridor(inference *self, const cmb_road_hypotheses *road, cmb_corridor *corridor)
{
    const cmb_corridor_aim aim = self->aim;
    const char *damage;
    size_t count = cmb_hypotheses_check(road, &damage);
    self->road = road;
    CMB_RESERVE(self->targets, road->roadway_count);
    CMB_RESERVE(self->sections, road->segment_count);
    const char *fault = infer(self, &count);
    if (is_exit_walled_off(self, count)) {
        self->aim.to_exit = false;
        infer(self, &count);
        fault = "precondition 5 fails: a solid line parts the exit lane from the thru lane";
    }
    cmb_corridor_through(corridor, road, self->sections, count, self->aim);
    if (!*corridor->failure)
        corridor->failure = *damage ? damage : fault;
    self->aim = aim;
}

void inference_free(inference *self)
{
    free(self->targets);
    free(self->sections);
    free(self->lists);
}

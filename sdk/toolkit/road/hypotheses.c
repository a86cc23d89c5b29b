#include <camber/hypotheses.h>
#include <camber/memory.h>

static const double SUM_SLACK = 1e-9, CROSSING_SLACK = 0.01; /* m */

static cmb_range range_after(size_t count)
{
    return (cmb_range){(uint32_t)count, 0};
}

void cmb_hypotheses_begin(cmb_road_hypotheses *road, const double *probabilities, size_t count)
{
    road->segment_count = road->boundary_count = road->strip_count = road->roadway_count = 0;
    road->strip_connector_count = road->roadway_connector_count = road->roadway_strip_count = 0;
    road->course_size = road->count = 0;
    for (size_t i = 0; i < count; i++)
        CMB_PUSH(road->probabilities, road->count, probabilities[i]);
}

void cmb_hypotheses_add_segment(cmb_road_hypotheses *road, const cmb_boundary *boundaries, size_t count)
{
    cmb_segment segment = {{(uint32_t)road->boundary_count, (uint32_t)count},
                           range_after(road->strip_count),
                           range_after(road->roadway_count),
                           range_after(road->strip_connector_count),
                           range_after(road->roadway_connector_count)};
    CMB_PUSH(road->segments, road->segment_count, segment);
    for (size_t i = 0; i < count; i++)
        CMB_PUSH(road->boundaries, road->boundary_count,
                 (cmb_boundary){boundaries[i].start, boundaries[i].end, boundaries[i].kind, 0});
    for (size_t i = 0; i < road->count; i++)
        CMB_PUSH(road->courses, road->course_size, -1);
}

static int32_t find_strip(cmb_road_hypotheses *road, cmb_segment *segment, cmb_strip strip)
{
    strip.left += (int32_t)segment->boundaries.first;
    strip.right += (int32_t)segment->boundaries.first;
    for (size_t i = segment->strips.first; i < road->strip_count; i++)
        if (road->strips[i].left == strip.left && road->strips[i].right == strip.right &&
            road->strips[i].meaning == strip.meaning)
            return (int32_t)i;
    strip.probability = 0;
    CMB_PUSH(road->strips, road->strip_count, strip);
    return (int32_t)(segment->strips.first + segment->strips.count++);
}

/* The strips are at the end of roadway_strips, and are taken off again if a roadway has them already. */
static int32_t find_roadway(cmb_road_hypotheses *road, cmb_segment *segment, cmb_range strips)
{
    for (size_t i = segment->roadways.first; i < road->roadway_count; i++) {
        cmb_range known = road->roadways[i].strips;
        if (known.count == strips.count &&
            (!known.count || memcmp(road->roadway_strips + known.first, road->roadway_strips + strips.first,
                                    strips.count * sizeof(int32_t)) == 0)) {
            road->roadway_strip_count = strips.first;
            return (int32_t)i;
        }
    }
    CMB_PUSH(road->roadways, road->roadway_count, (cmb_roadway){strips, 0});
    return (int32_t)(segment->roadways.first + segment->roadways.count++);
}

static void connect(cmb_connector **all, size_t *count, cmb_range *own, cmb_connector added)
{
    for (size_t i = own->first; i < *count; i++) {
        if ((*all)[i].from == added.from && (*all)[i].to == added.to) {
            (*all)[i].probability += added.probability;
            return;
        }
    }
    CMB_PUSH(*all, *count, added);
    own->count++;
}

/* Strips follow each other where they overlap on the cross section between their segments. */
static void connect_strips(cmb_road_hypotheses *road, cmb_segment *segment, cmb_connector roadways)
{
    cmb_range before = road->roadways[roadways.from].strips, after = road->roadways[roadways.to].strips;
    for (uint32_t i = 0; i < before.count * after.count; i++) {
        int32_t from = road->roadway_strips[before.first + i / after.count],
                to = road->roadway_strips[after.first + i % after.count];
        cmb_point left = road->boundaries[road->strips[from].left].end,
                  right = road->boundaries[road->strips[from].right].end;
        cmb_point middle = cmb_between(road->boundaries[road->strips[to].left].start,
                                       road->boundaries[road->strips[to].right].start, 0.5);
        if (cmb_dot(cmb_sub(left, middle), cmb_sub(right, middle)) < 0)
            connect(&road->strip_connectors, &road->strip_connector_count, &segment->strip_connectors,
                    (cmb_connector){from, to, roadways.probability});
    }
}

void cmb_hypotheses_add_roadway(cmb_road_hypotheses *road, size_t hypothesis, const cmb_strip *strips,
                                size_t count)
{
    cmb_segment *segment = &road->segments[road->segment_count - 1];
    double probability = road->probabilities[hypothesis];
    cmb_range own = {(uint32_t)road->roadway_strip_count, (uint32_t)count};
    for (size_t i = 0; i < count; i++) {
        int32_t found = find_strip(road, segment, strips[i]);
        CMB_PUSH(road->roadway_strips, road->roadway_strip_count, found);
        road->strips[found].probability += probability;
        road->boundaries[road->strips[found].left].probability += i == 0 ? probability : 0;
        road->boundaries[road->strips[found].right].probability += probability;
    }
    int32_t *course = &road->courses[road->course_size - road->count + hypothesis];
    *course = find_roadway(road, segment, own);
    road->roadways[*course].probability += probability;
    if (road->segment_count == 1)
        return;
    cmb_connector link = {*(course - road->count), *course, probability};
    connect(&road->roadway_connectors, &road->roadway_connector_count, &segment->roadway_connectors, link);
    connect_strips(road, segment, link);
}

double cmb_boundary_gap(const cmb_boundary *left, const cmb_boundary *right)
{
    cmb_point along = cmb_add(cmb_sub(left->end, left->start), cmb_sub(right->end, right->start));
    double at_start = cmb_cross(along, cmb_sub(left->start, right->start)),
           at_end = cmb_cross(along, cmb_sub(left->end, right->end));
    return (at_start < at_end ? at_start : at_end) / cmb_norm(along);
}

static bool fits(cmb_range range, size_t count)
{
    return (size_t)range.first + range.count <= count;
}

static bool holds(cmb_range range, int32_t item)
{
    return (uint32_t)item - range.first < range.count;
}

static bool is_whole(const cmb_road_hypotheses *road, size_t number)
{
    const cmb_segment *segment = &road->segments[number];
    bool whole = fits(segment->boundaries, road->boundary_count) &&
                 fits(segment->strips, road->strip_count) && fits(segment->roadways, road->roadway_count) &&
                 fits(segment->roadway_connectors, road->roadway_connector_count);
    for (size_t i = 0; whole && i < segment->strips.count; i++) {
        const cmb_strip *strip = &road->strips[segment->strips.first + i];
        whole = holds(segment->boundaries, strip->left) && holds(segment->boundaries, strip->right);
    }
    for (size_t i = 0; whole && i < segment->roadways.count; i++) {
        cmb_range strips = road->roadways[segment->roadways.first + i].strips;
        whole = fits(strips, road->roadway_strip_count);
        for (size_t at = 0; whole && at < strips.count; at++)
            whole = holds(segment->strips, road->roadway_strips[strips.first + at]);
    }
    for (size_t i = 0; whole && number && i < segment->roadway_connectors.count; i++) {
        const cmb_connector *link = &road->roadway_connectors[segment->roadway_connectors.first + i];
        whole = holds(road->segments[number - 1].roadways, link->from) && holds(segment->roadways, link->to);
    }
    for (size_t i = 0; whole && i < road->count; i++)
        whole = holds(segment->roadways, road->courses[number * road->count + i]);
    return whole;
}

static bool is_crossed(const cmb_road_hypotheses *road, const cmb_segment *segment)
{
    for (size_t i = segment->strips.first; i < segment->strips.first + segment->strips.count; i++)
        if (road->strips[i].left >= road->strips[i].right)
            return true;
    for (size_t i = segment->boundaries.first + 1; i < segment->boundaries.first + segment->boundaries.count;
         i++)
        if (!(cmb_boundary_gap(&road->boundaries[i - 1], &road->boundaries[i]) > -CROSSING_SLACK))
            return true;
    return false;
}

static const char *fault_of_all(const cmb_road_hypotheses *road)
{
    double sum = 0;
    for (size_t i = 0; i < road->count; i++) {
        if (!(road->probabilities[i] >= 0))
            return "a road hypothesis has a negative probability";
        sum += road->probabilities[i];
    }
    if (sum == 0 || road->segment_count == 0)
        return "there are no road hypotheses";
    if (sum > 1 + SUM_SLACK)
        return "the probabilities of the road hypotheses sum to over 1";
    return road->course_size == road->count * road->segment_count ? "" : "a road hypothesis lacks a segment";
}

size_t cmb_hypotheses_check(const cmb_road_hypotheses *road, const char **fault)
{
    size_t sound = 0;
    for (*fault = fault_of_all(road); !**fault && sound < road->segment_count; sound += !**fault) {
        if (!is_whole(road, sound))
            *fault = "a road hypothesis names a part that its segment does not have";
        else if (is_crossed(road, &road->segments[sound]))
            *fault = "boundaries cross within a segment";
    }
    return sound;
}

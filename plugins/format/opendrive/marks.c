/* A lane's marks lie on its outer edge. Lane ids increase to the left. */
#include "opendrive.h"

enum { TO_HIGHER = 1, TO_LOWER = 2 };

/* A double line is named from the inside out, and the centre's from left to right. */
static int allowed_changes(const xml_element *mark, int id)
{
    int stated = cmb_choice_index("none|increase|decrease|both", xml_word(mark, "laneChange"));
    int outwards = id > 0 ? TO_HIGHER : TO_LOWER, both = TO_HIGHER | TO_LOWER;
    const char *type = xml_word(mark, "type");
    return stated >= 0                                       ? stated
           : strcmp(type, "broken solid") == 0               ? outwards
           : strcmp(type, "solid broken") == 0               ? both - outwards
           : is_one_of("solid|solid solid|curb|grass", type) ? 0
                                                             : both;
}

static void draw_mark(opendrive *self, const section *part, const road_lane *lane, const xml_element *mark)
{
    const char *type = xml_word(mark, "type");
    int32_t kind = strstr(type, "solid")                            ? CMB_SOLID_LINE
                   : strstr(type, "broken") || strstr(type, "dots") ? CMB_DASHED_LINE
                   : strcmp(type, "curb") == 0                      ? CMB_CURB
                                                                    : CMB_UNKNOWN_LINE;
    double from = fmax(lane->from + read_number(self, mark, "sOffset", 0), part->from);
    double to = xml_next(mark) ? lane->from + read_number(self, xml_next(mark), "sOffset", 0) : part->to;
    cmb_polygon line = {0};
    for (size_t i = 0; kind != CMB_UNKNOWN_LINE && i + 1 < part->station_count; i++) {
        double start = part->stations[i], step = part->stations[i + 1] - start;
        if (step <= 0 || start + step <= from || start >= to)
            continue;
        if (!line.count)
            CMB_PUSH(line.points, line.count,
                     cmb_between(lane->outer[i], lane->outer[i + 1], fmax((from - start) / step, 0)));
        CMB_PUSH(line.points, line.count,
                 cmb_between(lane->outer[i], lane->outer[i + 1], fmin((to - start) / step, 1)));
    }
    add_marking(self->scene, line.points, line.count, kind);
    free(line.points);
}

static void make_neighbours(cmb_lane *lanes, const road_lane *lower, const road_lane *higher, int changes)
{
    if (lower->with_s >= 0 && higher->with_s >= 0) {
        lanes[lower->with_s].left = changes & TO_HIGHER ? higher->with_s : -1;
        lanes[higher->with_s].right = changes & TO_LOWER ? lower->with_s : -1;
    }
    if (lower->against_s >= 0 && higher->against_s >= 0) {
        lanes[lower->against_s].right = changes & TO_HIGHER ? higher->against_s : -1;
        lanes[higher->against_s].left = changes & TO_LOWER ? lower->against_s : -1;
    }
    bool lower_with = lower->against_s < 0, higher_with = higher->against_s < 0;
    int32_t one = lower_with ? lower->with_s : lower->against_s,
            other = higher_with ? higher->with_s : higher->against_s;
    if (one >= 0 && other >= 0 && lower_with != higher_with && lanes[one].left != other &&
        lanes[other].right != one) {
        lanes[one].oncoming = other;
        lanes[other].oncoming = one;
    }
}

void read_marks(opendrive *self, const section *part)
{
    for (size_t i = 0; i < part->lane_count; i++) {
        const road_lane *lane = &part->lanes[i];

        /* A change that is allowed anywhere along the section counts for all of it. */
        int changes = xml_child(lane->element, "roadMark") ? 0 : TO_HIGHER | TO_LOWER;
        XML_EACH (mark, lane->element, "roadMark") {
            changes |= allowed_changes(mark, lane->id);
            draw_mark(self, part, lane, mark);
        }
        if ((lane->id <= 0 && i == 0) || (lane->id >= 0 && i + 1 == part->lane_count))
            continue;
        make_neighbours(self->scene->map.lanes.items, lane - (lane->id <= 0), lane + (lane->id >= 0),
                        changes);
    }
}

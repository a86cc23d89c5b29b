#include <camber/hypotheses.h>
#include <camber/memory.h>

static const double STEEPEST_SHIFT = 0.1; /* of the side that runs parallel to an exit's edge */
static const double OPENING_SLOPE = 0.02; /* below which an exit lane has its full width */

cmb_section cmb_section_of(const cmb_road_hypotheses *road, int32_t roadway, cmb_corridor_aim aim)
{
    cmb_range range = road->roadways[roadway].strips;
    const cmb_strip *thru = NULL, *exit = NULL;
    for (uint32_t i = 0; i < range.count; i++) {
        const cmb_strip *strip =
            &road->strips[road->roadway_strips[range.first + (aim.keep_left ? range.count - 1 - i : i)]];
        thru = strip->meaning == CMB_THRU_LANE ? strip : thru;
        exit = strip->meaning == CMB_EXIT_LANE && aim.to_exit ? strip : exit;
    }
    if (!thru || !exit)
        return (cmb_section){thru ? thru->left : -1, thru ? thru->right : -1, .inner = -1};
    for (uint32_t i = 0; i < range.count; i++) {
        const cmb_strip *strip = &road->strips[road->roadway_strips[range.first + i]];
        double width =
            cmb_distance(road->boundaries[strip->left].start, road->boundaries[strip->right].start);
        if (strip->meaning == CMB_THRU_LANE && strip->right == exit->left)
            return (cmb_section){strip->left, exit->right, exit->left, false, width};
        if (strip->meaning == CMB_THRU_LANE && strip->left == exit->right)
            return (cmb_section){exit->left, strip->right, exit->right, true, width};
    }
    return (cmb_section){exit->left, exit->right, .inner = -1};
}

static cmb_gate gate_of(const cmb_road_hypotheses *road, cmb_section section, bool at_end)
{
    const cmb_boundary *left = &road->boundaries[section.left], *right = &road->boundaries[section.right];
    return at_end ? (cmb_gate){left->end, right->end} : (cmb_gate){left->start, right->start};
}

/* What two gates on one cross section have in common. False if that is too narrow. */
static bool overlap(cmb_gate *gate, cmb_gate other, double width)
{
    cmb_point leftwards = cmb_scale(cmb_sub(gate->left, gate->right), 1 / cmb_gate_width(*gate));
    if (cmb_dot(cmb_sub(other.left, gate->left), leftwards) < 0)
        gate->left = other.left;
    if (cmb_dot(cmb_sub(other.right, gate->right), leftwards) > 0)
        gate->right = other.right;
    return cmb_dot(cmb_sub(gate->left, gate->right), leftwards) >= width - 1e-9;
}

/* Line 10 of figure 7: as wide as the thru lane while the exit lane opens, and then the exit lane alone. */
static double leaning_width(const cmb_road_hypotheses *road, cmb_section section, double least)
{
    const cmb_boundary *inner = &road->boundaries[section.inner];
    const cmb_boundary *outer = &road->boundaries[section.exit_is_left ? section.left : section.right];
    double at_start = cmb_distance(inner->start, outer->start), at_end = cmb_distance(inner->end, outer->end);
    bool is_open =
        at_start >= least && at_end - at_start < OPENING_SLOPE * cmb_distance(inner->start, inner->end);
    return fmax(is_open ? at_start : fmax(section.lane_width, at_start), least);
}

/* Moves the side away from the exit, but never abruptly from the gate before, if there is one. */
static void lean_to_exit(cmb_gate *gate, const cmb_gate *before, const cmb_road_hypotheses *road,
                         cmb_section section, double least)
{
    bool to_left = section.exit_is_left;
    cmb_point *moved = to_left ? &gate->right : &gate->left, outer = to_left ? gate->left : gate->right;
    double span = cmb_gate_width(*gate), shift = span - leaning_width(road, section, least);
    if (before) {
        const cmb_boundary *side = &road->boundaries[to_left ? section.right : section.left];
        cmb_point along = cmb_sub(side->end, side->start),
                  step = cmb_sub(*moved, to_left ? before->right : before->left);
        shift = fmin(shift, (to_left ? -1 : 1) * cmb_cross(along, step) / cmb_norm(along) +
                                STEEPEST_SHIFT * cmb_norm(along));
    }
    *moved = cmb_between(*moved, outer, fmax(0, shift) / span);
}

static size_t drivable_count(const cmb_road_hypotheses *road, const cmb_section *sections, size_t count,
                             double width)
{
    for (size_t i = 0; i < count; i++) {
        cmb_gate start = gate_of(road, sections[i], false);
        if (!(cmb_boundary_gap(&road->boundaries[sections[i].left], &road->boundaries[sections[i].right]) >=
              width) ||
            (i > 0 && !overlap(&start, gate_of(road, sections[i - 1], true), width)))
            return i;
    }
    return count;
}

void cmb_corridor_through(cmb_corridor *corridor, const cmb_road_hypotheses *road,
                          const cmb_section *sections, size_t count, cmb_corridor_aim aim)
{
    size_t drivable = drivable_count(road, sections, count, aim.width);
    corridor->count = 0;
    corridor->failure = drivable < count ? "the lane is narrower than the vehicle" : "";
    corridor->probability = drivable ? cmb_sections_probability(road, sections, drivable, aim) : 0;
    for (size_t i = 0; drivable && i <= drivable; i++) {
        cmb_section section = sections[i < drivable ? i : i - 1];
        cmb_gate gate = gate_of(road, section, i == drivable);
        if (i > 0 && i < drivable)
            overlap(&gate, gate_of(road, sections[i - 1], true), aim.width);
        if (section.inner >= 0)
            lean_to_exit(&gate, i ? &corridor->gates[i - 1] : NULL, road, section, aim.width);
        CMB_PUSH(corridor->gates, corridor->count, gate);
    }
}

double cmb_sections_probability(const cmb_road_hypotheses *road, const cmb_section *sections, size_t count,
                                cmb_corridor_aim aim)
{
    double sum = 0;
    for (size_t hypothesis = 0; hypothesis < road->count; hypothesis++) {
        bool holds = true;
        for (size_t i = 0; holds && i < count; i++) {
            cmb_section target = cmb_section_of(road, road->courses[i * road->count + hypothesis], aim);
            holds = target.left >= 0 && target.left <= sections[i].left && target.right >= sections[i].right;
        }
        sum += holds ? road->probabilities[hypothesis] : 0;
    }
    return sum;
}

bool cmb_corridor_aim_parse(cmb_corridor_aim *aim, const char *goal, const char *side)
{
    aim->to_exit = strcmp(goal, "exit") == 0;
    aim->keep_left = strcmp(side, "left") == 0;
    return (aim->to_exit || !*goal || strcmp(goal, "thru") == 0) &&
           (aim->keep_left || !*side || strcmp(side, "right") == 0);
}

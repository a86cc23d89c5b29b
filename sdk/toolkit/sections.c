#include <camber/hypotheses.h>
#include <camber/memory.h>

static const double STEEPEST_SHIFT = 0.1; /* of the side that runs parallel to an exit's edge */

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
        return (cmb_section){thru ? thru->left : -1, thru ? thru->right : -1, -1, false};
    for (uint32_t i = 0; i < range.count; i++) {
        const cmb_strip *strip = &road->strips[road->roadway_strips[range.first + i]];
        if (strip->meaning == CMB_THRU_LANE && strip->right == exit->left)
            return (cmb_section){strip->left, exit->right, exit->left, false};
        if (strip->meaning == CMB_THRU_LANE && strip->left == exit->right)
            return (cmb_section){exit->left, strip->right, exit->right, true};
    }
    return (cmb_section){exit->left, exit->right, -1, false};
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

/* Line 10 of figure 7. Returns by how much the side away from the exit was moved. */
static double lean_to_exit(cmb_gate *gate, const cmb_road_hypotheses *road, cmb_section section, double most,
                           double width)
{
    const cmb_boundary *inner = &road->boundaries[section.inner];
    double lane = section.exit_is_left ? cmb_boundary_gap(inner, &road->boundaries[section.right])
                                       : cmb_boundary_gap(&road->boundaries[section.left], inner);
    double span = cmb_gate_width(*gate), shift = cmb_clamp(span - fmax(lane, width), 0, most);
    if (section.exit_is_left)
        gate->right = cmb_between(gate->right, gate->left, shift / span);
    else
        gate->left = cmb_between(gate->left, gate->right, shift / span);
    return shift;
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
    double most_shift = INFINITY;
    for (size_t i = 0; drivable && i <= drivable; i++) {
        cmb_section section = sections[i < drivable ? i : i - 1];
        cmb_gate gate = gate_of(road, section, i == drivable);
        if (i > 0 && i < drivable)
            overlap(&gate, gate_of(road, sections[i - 1], true), aim.width);
        const cmb_boundary *side = &road->boundaries[section.left];
        most_shift = (section.inner < 0 ? 0 : lean_to_exit(&gate, road, section, most_shift, aim.width)) +
                     STEEPEST_SHIFT * cmb_distance(side->start, side->end);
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

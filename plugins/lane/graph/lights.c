#include "lights.h"

#include <camber/memory.h>

#define DEVIATION 1.0  /* m, of a real lane from the pattern's */
#define SAME_LIGHT 1.5 /* m */
#define JUNCTION 40.0  /* m, within which lights belong together */
#define LONGEST 200.0  /* m, of a lane of the pattern */

bool read_light_pattern(light_pattern *pattern, const cmb_value *table, cmb_error *error)
{
    if (!table || !cmb_table_expect(table, "lanes", error))
        return !table;
    const cmb_value *lanes = cmb_table_list(table, "lanes", 0, error);
    for (const cmb_value *lane = lanes->items; lane < lanes->items + lanes->count; lane++) {
        if (!cmb_table_expect(lane, "from|to|probability", error))
            break;
        usual_lane usual = {cmb_value_point(cmb_table_list(lane, "from", 2, error), error),
                            cmb_value_point(cmb_table_list(lane, "to", 2, error), error),
                            cmb_table_number(lane, "probability", NAN, 0, 1, error)};
        if (cmb_norm(usual.from) > LONGEST || cmb_norm(usual.to) > LONGEST)
            return cmb_value_error(error, lane, "the lane reaches more than %g m from the light", LONGEST);
        CMB_PUSH(pattern->lanes, pattern->count, usual);
    }
    return !cmb_failed(error);
}

/* (9): the lights of one junction share their mean heading, but for quarter turns. */
static double aligned_heading(const cmb_signals *signals, cmb_pose light)
{
    double turn = 0, count = 0;
    for (const cmb_signal *other = signals->items; other < signals->items + signals->count; other++) {
        double difference = remainder(other->pose.yaw - light.yaw, CMB_PI / 2);
        if (cmb_distance(cmb_place(other->pose), cmb_place(light)) < JUNCTION &&
            fabs(difference) < 5 * CMB_DEGREE) {
            turn += difference;
            count++;
        }
    }
    return light.yaw + turn / fmax(count, 1);
}

/* The light's pole is a landmark, which remembers that the light was projected. */
static bool claim_light(window *frame, cmb_pose light)
{
    space *known = frame->space;
    space_search(known, cmb_place(window_correct(frame, light)), SAME_LIGHT, true);
    for (size_t i = 0; i < known->near.count; i++)
        if (known->nodes[known->near.items[i]].lit)
            return false;
    int32_t pole = window_add(
        frame, &(station){FROM_LANDMARK, {light.x, light.y, 0}, DEVIATION, 1, .sensed = true}, NONE);
    known->nodes[pole].lit = true;
    return true;
}

void project_lights(window *frame, const light_pattern *pattern, const cmb_signals *signals,
                    cmb_bounds within)
{
    for (size_t i = 0; i < signals->count; i++) {
        cmb_pose light = signals->items[i].pose;
        if (!cmb_bounds_near(within, (cmb_bounds){cmb_place(light), cmb_place(light)}, 0) ||
            !claim_light(frame, light))
            continue;
        light.yaw = aligned_heading(signals, light);
        for (const usual_lane *lane = pattern->lanes; lane < pattern->lanes + pattern->count; lane++) {
            cmb_pose start = cmb_pose_compose(
                light, (cmb_pose){lane->from.x, lane->from.y, cmb_bearing(lane->from, lane->to)});
            int32_t last = NONE;
            for (int step = 0; step * SPACING <= cmb_distance(lane->from, lane->to); step++) {
                station given = {FROM_LIGHT, cmb_pose_along_arc(start, 0, step * SPACING), DEVIATION,
                                 lane->probability, .sensed = true};
                last = window_add(frame, &given, last);
            }
        }
    }
}

#include "rules.h"
#include "reading.h"

/* Germany's numbers, which many maps borrow; then those of the USA and Spain; and for speed also of Russia,
 * Argentina, Belgium, France, Greece (in either alphabet), Croatia and Australia. */
#define SPEED_SIGNS "274|274.1|R2-1|r301|3.24|R15|C43|B14|Ρ-32|P-32|B31|R4-1"
#define YIELD_SIGNS "205|R1-2|r1"
#define STOP_SIGNS "206|R1-1|r2"
#define PRIORITY_SIGNS "301|306"
#define KNOT (1852.0 / 3600) /* m/s */

int32_t sign_right_of_way(const char *number)
{
    return is_one_of(YIELD_SIGNS, number)      ? CMB_YIELD
           : is_one_of(STOP_SIGNS, number)     ? CMB_STOP
           : is_one_of(PRIORITY_SIGNS, number) ? CMB_PRIORITY
                                               : CMB_UNSIGNED;
}

bool is_speed_sign(const char *number)
{
    return is_one_of(SPEED_SIGNS, number);
}

double leading_number(const char *text, double most)
{
    char digits[32];
    snprintf(digits, sizeof digits, "%.*s", (int)strspn(text, "0123456789.,"), text);
    if (strchr(digits, ','))
        *strchr(digits, ',') = '.';
    double value;
    return cmb_parse_number(digits, &value) && value <= most ? value : 0;
}

double speed_unit(const char *text, double standard)
{
    if (strstr(text, "km") || strstr(text, "kph"))
        return KMH;
    if (strstr(text, "m/s") || strstr(text, "mps"))
        return 1;
    return strstr(text, "mph") || strstr(text, "m/h") ? MPH : strstr(text, "knots") ? KNOT : standard;
}

predecessors predecessors_of(const cmb_lanes *lanes)
{
    predecessors list = {CMB_NEW(size_t, lanes->count + 2), NULL};
    for (size_t i = 0; i < lanes->count; i++)
        for (size_t k = 0; k < lanes->items[i].successor_count; k++)
            list.starts[lanes->items[i].successors[k] + 2]++;
    for (size_t i = 2; i < lanes->count + 2; i++)
        list.starts[i] += list.starts[i - 1];
    list.lanes = CMB_NEW(int32_t, list.starts[lanes->count + 1]);
    for (size_t i = 0; i < lanes->count; i++)
        for (size_t k = 0; k < lanes->items[i].successor_count; k++)
            list.lanes[list.starts[lanes->items[i].successors[k] + 1]++] = (int32_t)i;
    return list;
}

void predecessors_free(predecessors list)
{
    free(list.starts);
    free(list.lanes);
}

void rule_lane_end(cmb_scene *scene, int32_t lane, const stop_rule *rule)
{
    cmb_lane *ruled = &scene->map.lanes.items[lane];
    if (rule->right_of_way > ruled->right_of_way) /* of two rules, the stricter holds */
        ruled->right_of_way = rule->right_of_way;
    if (!rule->is_light)
        return;
    for (size_t i = 0; i < scene->light_count; i++)
        if (scene->lights[i].signal.lane == lane && scene->lights[i].signal.id == rule->id)
            return;
    cmb_point heading = cmb_lane_tangent(ruled, ruled->count - 1);
    cmb_signal signal = {
        rule->id, {rule->stand.x, rule->stand.y, atan2(heading.y, heading.x)}, CMB_SIGNAL_OFF, lane};
    CMB_PUSH(scene->lights, scene->light_count, (cmb_scene_light){.signal = signal});
}

void rule_lane_start(cmb_scene *scene, const predecessors *before, int32_t lane, const stop_rule *rule)
{
    for (size_t i = before->starts[lane]; i < before->starts[lane + 1]; i++)
        rule_lane_end(scene, before->lanes[i], rule);
}

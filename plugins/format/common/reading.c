#include "reading.h"
#include <camber/geodesy.h>

#define MOST_STRETCH 0.02 /* of a map's metres against the earth's */
#define BLANKS " \t\r\n"

bool starts_with_element(const char *text, const char *name)
{
    for (text += strspn(text, BLANKS); text[0] == '<' && (text[1] == '?' || text[1] == '!');) {
        const char *end = strstr(text, strncmp(text, "<!--", 4) == 0 ? "-->" : ">");
        if (!end)
            return false;
        text = strchrnul(end, '<');
    }
    size_t length = strlen(name);
    return *text == '<' && strncmp(text + 1, name, length) == 0 && strchr(BLANKS "/>", text[1 + length]);
}

bool is_plain_text(const cmb_file_head *head)
{
    return *head->text && head->text[strspn(head->text, BLANKS)] != '<';
}

int32_t add_named_lane(cmb_scene *scene, char *name, int32_t level)
{
    cmb_map_add_lane(&scene->map);
    CMB_PUSH(scene->lane_sources, scene->lane_source_count, (cmb_lane_source){name, level});
    return (int32_t)scene->map.lanes.count - 1;
}

int32_t add_way_back(cmb_scene *scene)
{
    cmb_lane_source source = scene->lane_sources[scene->lane_source_count - 1];
    int32_t index = add_named_lane(scene, cmb_copy_text(source.name), source.level);
    cmb_lane *back = &scene->map.lanes.items[index], *forth = back - 1;
    for (size_t i = forth->count; i-- > 0;)
        cmb_lane_extend(back, cmb_lane_xy(forth, i), forth->points[i].width);
    back->speed_limit = forth->speed_limit;
    back->junction = forth->junction;
    return index;
}

void add_marking(cmb_scene *scene, const cmb_point *points, size_t count, int32_t kind)
{
    if (count >= 2)
        CMB_PUSH(scene->markings.items, scene->markings.count,
                 (cmb_marking){cmb_polygon_of(points, count).points, count, kind, 1, 0});
}

cmb_projection projection_through(cmb_fix first, cmb_point first_place, cmb_fix second,
                                  cmb_point second_place)
{
    cmb_projection plane = cmb_projection_at(first);
    cmb_point on_earth = cmb_project(&plane, second), on_map = cmb_sub(second_place, first_place);
    plane.anchor = (cmb_pose){first_place.x, first_place.y,
                              atan2(cmb_cross(on_earth, on_map), cmb_dot(on_earth, on_map))};
    plane.scale = cmb_norm(on_map) / cmb_norm(on_earth);
    return fabs(plane.scale - 1) <= MOST_STRETCH ? plane : (cmb_projection){0};
}

void note_skipped(skipped *list, const char *what, size_t line)
{
    char entry[80];
    size_t used = strlen(list->text);
    snprintf(entry, sizeof entry, "'%.60s'", what);
    if (!strstr(list->text, entry) && used + sizeof entry + 30 < sizeof list->text)
        snprintf(list->text + used, sizeof list->text - used, "%s%s (line %zu)", used ? ", " : "", entry,
                 line);
}

void warn_of_skipped(const skipped *list, const char *path, const cmb_host *host)
{
    if (*list->text)
        cmb_warn(host, "%s: unknown, and so skipped: %s", path, list->text);
}

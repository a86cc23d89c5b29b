/* Lanelet2's XML: all nodes, then all ways, then all relations. */
#include "lanelets.h"

#include <camber/geodesy.h>
#include <camber/memory.h>

#define SIGN_SIZE 0.3 /* m, of the line that stands for a sign or a light */
#define TURN 0.6      /* rad, beyond which a way through a junction is not straight */

/* A boundary's inner points have the ids from `first` up to the way's own. */
typedef struct {
    long first, id;
} boundary;

/* A light or a sign at a lanelet's end. From `id` on, it takes those of its two nodes, its way, its stop line
 * and its relation. */
typedef struct {
    int32_t lanelet;
    int32_t right_of_way; /* CMB_UNSIGNED for a light */
    cmb_pose stand;
    long id;
    int32_t next; /* of the same lanelet, from 1 */
} regulation;

enum { REGULATION_WAY = 2, REGULATION_LINE, REGULATION_RELATION, REGULATION_IDS };

/* Ids count on from the corners' through all kinds of element. */
typedef struct {
    FILE *file;
    const lanelets *map;
    const cmb_projection *projection;
    const cmb_scene *scene;
    boundary *ways;
    regulation *regulations;
    size_t regulation_count;
    int32_t *first_regulations; /* by lanelet, from 1 */
    long next_id;
} document;

static void write_tag(const document *out, const char *key, const char *value)
{
    fprintf(out->file, "    <tag k=\"%s\" v=\"%s\"/>\n", key, value);
}

static void write_member(const document *out, const char *type, long id, const char *role)
{
    fprintf(out->file, "    <member type=\"%s\" ref=\"%ld\" role=\"%s\"/>\n", type, id, role);
}

static void write_node(const document *out, long id, cmb_point point)
{
    cmb_fix fix = cmb_unproject(out->projection, point);
    fprintf(out->file,
            "  <node id=\"%ld\" version=\"1\" lat=\"%.11f\" lon=\"%.11f\">\n"
            "    <tag k=\"local_x\" v=\"%.6f\"/>\n    <tag k=\"local_y\" v=\"%.6f\"/>\n    <tag k=\"ele\" "
            "v=\"0\"/>\n  </node>\n",
            id, fix.latitude / CMB_DEGREE, fix.longitude / CMB_DEGREE, point.x, point.y);
}

/* Of the nodes `start`, then those of `inner`, then `end`. Its tags are still to come. */
static void open_way(const document *out, long id, long start, boundary inner, long end)
{
    fprintf(out->file, "  <way id=\"%ld\" version=\"1\">\n    <nd ref=\"%ld\"/>\n", id, start);
    for (long node = inner.first; node < inner.id; node++)
        fprintf(out->file, "    <nd ref=\"%ld\"/>\n", node);
    fprintf(out->file, "    <nd ref=\"%ld\"/>\n", end);
}

static void close_way(const document *out, const char *type, const char *subtype)
{
    write_tag(out, "type", type);
    if (subtype)
        write_tag(out, "subtype", subtype);
    fputs("  </way>\n", out->file);
}

static bool owns_boundary(const lanelets *map, int32_t index, int side)
{
    return map->items[index].beside[side] == NONE || map->items[index].beside[side] > index;
}

/* Towards a side of a lanelet, as it is drawn. Estimated lanes may always change. */
static bool may_change(const lanelets *map, int32_t index, int side)
{
    const lanelet *own = &map->items[index];
    const cmb_lane *lane = &map->lanes->items[own->lane];
    if (!map->is_map)
        return !own->oncoming[side];
    size_t back = (size_t)own->lane + 1;
    bool two_way = back < map->lanes->count && map->courses[back].is_way_back;
    return (side == LEFT ? lane->left : lane->right) >= 0 ||
           (two_way && (side == LEFT ? lane[1].right : lane[1].left) >= 0);
}

/* Lanelet2 allows a change of lane from a line's dashed side, and over no virtual line. */
static void write_boundary(const document *out, int32_t index, int side)
{
    static const char *const subtypes[2][2] = {{"solid", "solid_dashed"}, {"dashed_solid", "dashed"}};
    const lanelets *map = out->map;
    const lanelet *own = &map->items[index];
    boundary way = out->ways[2 * index + side];
    open_way(out, way.id, corner_of(map, index, side, START) + 1, way, corner_of(map, index, side, END) + 1);
    if (own->beside[side] == NONE) {
        close_way(out, "virtual", NULL);
        return;
    }
    bool from[2]; /* by the side of the line */
    from[!side] = may_change(map, index, side);
    from[side] = may_change(map, own->beside[side], own->oncoming[side] ? side : !side);
    close_way(out, "line_thin", subtypes[from[LEFT]][from[RIGHT]]);
}

static const char *turn_direction(const cmb_curve *centre)
{
    double turn =
        cmb_wrap(cmb_curve_pose(centre, cmb_curve_length(centre)).yaw - cmb_curve_pose(centre, 0).yaw);
    return turn > TURN ? "left" : turn < -TURN ? "right" : "straight";
}

static void write_lanelet(document *out, int32_t index)
{
    const lanelets *map = out->map;
    const lanelet *own = &map->items[index];
    const cmb_lane *lane = &map->lanes->items[own->lane];
    size_t back = (size_t)own->lane + 1;
    fprintf(out->file, "  <relation id=\"%ld\" version=\"1\">\n", out->next_id++);
    for (int side = LEFT; side <= RIGHT; side++) {
        int32_t way = owns_boundary(map, index, side)
                          ? 2 * index + side
                          : 2 * own->beside[side] + (own->oncoming[side] ? side : !side);
        write_member(out, "way", out->ways[way].id, side == LEFT ? "left" : "right");
    }
    for (int32_t at = out->first_regulations[index]; at; at = out->regulations[at - 1].next)
        write_member(out, "relation", out->regulations[at - 1].id + REGULATION_RELATION,
                     "regulatory_element");
    write_tag(out, "type", "lanelet");
    write_tag(out, "subtype", "road");
    write_tag(out, "location", "urban");
    write_tag(out, "one_way", back < map->lanes->count && map->courses[back].is_way_back ? "no" : "yes");
    if (lane->speed_limit > 0)
        fprintf(out->file, "    <tag k=\"speed_limit\" v=\"%.1f\"/>\n", lane->speed_limit * 3.6);
    if (lane->junction)
        write_tag(out, "turn_direction", turn_direction(&map->courses[own->lane].centre));
    if (out->scene && out->scene->lane_source_count && out->scene->lane_sources[own->lane].level)
        fprintf(out->file, "    <tag k=\"layer\" v=\"%d\"/>\n", out->scene->lane_sources[own->lane].level);
    if (own->is_bridge)
        write_tag(out, "camber:link", "yes");
    fputs("  </relation>\n", out->file);
}

static void add_regulation(document *out, int32_t lane, int32_t right_of_way, cmb_pose stand)
{
    const course *ruled = &out->map->courses[lane];
    if (!ruled->cut_count)
        return;
    int32_t index = ruled->first + (int32_t)ruled->cut_count - 2;
    CMB_PUSH(out->regulations, out->regulation_count,
             (regulation){index, right_of_way, stand, out->next_id, out->first_regulations[index]});
    out->first_regulations[index] = (int32_t)out->regulation_count;
    write_node(out, out->next_id, cmb_to_world(cmb_frame_of(stand), cmb_xy(0, SIGN_SIZE / 2)));
    write_node(out, out->next_id + 1, cmb_to_world(cmb_frame_of(stand), cmb_xy(0, -SIGN_SIZE / 2)));
    out->next_id += REGULATION_IDS;
}

static void write_nodes(document *out)
{
    const lanelets *map = out->map;
    cmb_polygon line = {0};
    for (int32_t at = 0; at < 4 * (int32_t)map->count; at++)
        if (map->corners[at].parent == at)
            write_node(out, at + 1, map->corners[at].place);
    for (int32_t way = 0; way < 2 * (int32_t)map->count; way++) {
        if (!owns_boundary(map, way / 2, way % 2))
            continue;
        trace_boundary(map, way / 2, way % 2, &line);
        out->ways[way].first = out->next_id;
        for (size_t i = 0; i < line.count; i++)
            write_node(out, out->next_id++, line.points[i]);
        out->ways[way].id = out->next_id++;
    }
    free(line.points);
    for (size_t i = 0; out->scene && i < out->scene->light_count; i++)
        if (out->scene->lights[i].signal.lane >= 0)
            add_regulation(out, out->scene->lights[i].signal.lane, CMB_UNSIGNED,
                           out->scene->lights[i].signal.pose);
    for (int32_t lane = 0; map->is_map && lane < (int32_t)map->lanes->count; lane++) {
        const course *own = &map->courses[lane];
        double length = cmb_curve_length(&own->centre);
        if (map->lanes->items[lane].right_of_way && own->cut_count)
            add_regulation(out, lane, map->lanes->items[lane].right_of_way,
                           cmb_pose_compose(cmb_curve_pose(&own->centre, length),
                                            (cmb_pose){0, -width_at(own, length) / 2, 0}));
    }
}

static void write_regulation_ways(const document *out, const regulation *rule)
{
    static const char *const subtypes[] = {[CMB_UNSIGNED] = "red_yellow_green",
                                           [CMB_PRIORITY] = "de306",
                                           [CMB_YIELD] = "de205",
                                           [CMB_STOP] = "de206"};
    open_way(out, rule->id + REGULATION_WAY, rule->id, (boundary){0}, rule->id + 1);
    close_way(out, rule->right_of_way ? "traffic_sign" : "traffic_light", subtypes[rule->right_of_way & 3]);
    open_way(out, rule->id + REGULATION_LINE, corner_of(out->map, rule->lanelet, LEFT, END) + 1,
             (boundary){0}, corner_of(out->map, rule->lanelet, RIGHT, END) + 1);
    close_way(out, rule->right_of_way == CMB_PRIORITY ? "virtual" : "stop_line", NULL);
}

static void write_regulation(const document *out, const regulation *rule)
{
    fprintf(out->file, "  <relation id=\"%ld\" version=\"1\">\n", rule->id + REGULATION_RELATION);
    write_member(out, "way", rule->id + REGULATION_WAY, "refers");
    write_member(out, "way", rule->id + REGULATION_LINE, "ref_line");
    write_tag(out, "type", "regulatory_element");
    write_tag(out, "subtype", rule->right_of_way ? "traffic_sign" : "traffic_light");
    fputs("  </relation>\n", out->file);
}

void write_lanelets(FILE *file, const lanelets *map, const cmb_projection *projection, const cmb_scene *scene)
{
    int32_t count = (int32_t)map->count;
    document out = {file,
                    map,
                    projection,
                    scene,
                    .ways = CMB_NEW(boundary, 2 * map->count),
                    .first_regulations = CMB_NEW(int32_t, map->count),
                    .next_id = 4 * count + 1};
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<osm version=\"0.6\" generator=\"Camber\">\n", file);
    write_nodes(&out);
    for (int32_t way = 0; way < 2 * count; way++)
        if (owns_boundary(map, way / 2, way % 2))
            write_boundary(&out, way / 2, way % 2);
    for (size_t i = 0; i < out.regulation_count; i++)
        write_regulation_ways(&out, &out.regulations[i]);
    for (size_t i = 0; i < out.regulation_count; i++)
        write_regulation(&out, &out.regulations[i]);
    for (int32_t index = 0; index < count; index++)
        write_lanelet(&out, index);
    fputs("</osm>\n", file);
    free(out.ways);
    free(out.regulations);
    free(out.first_regulations);
}

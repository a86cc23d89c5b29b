#include "lanelets.h"

#include <camber/geodesy.h>
#include <camber/memory.h>
#include <camber/plugin.h>

#define SPACING 2.0   /* m between a boundary's points */
#define CLEARANCE 1.0 /* m from its ends */

typedef struct {
    const char *file;
    const cmb_lanes *lanes;
    const cmb_fix *origin;
} exporter;

/* Ids count on from the corners' through all kinds of element. */
typedef struct {
    FILE *file;
    lanelets map;
    cmb_fix origin;
    cmb_point anchor; /* the place of the origin */
    long next_id;
} document;

/* A boundary's inner points have the ids from `first` up to the way's own. */
typedef struct {
    long first, id;
} boundary;

static void write_node(const document *out, long id, cmb_point point)
{
    cmb_fix fix = cmb_fix_from_local(out->origin, cmb_sub(point, out->anchor));
    fprintf(out->file,
            "  <node id=\"%ld\" version=\"1\" lat=\"%.11f\" lon=\"%.11f\">\n"
            "    <tag k=\"local_x\" v=\"%.6f\"/>\n    <tag k=\"local_y\" v=\"%.6f\"/>\n    <tag k=\"ele\" "
            "v=\"0\"/>\n  </node>\n",
            id, fix.latitude / CMB_DEGREE, fix.longitude / CMB_DEGREE, point.x, point.y);
}

static bool owns_boundary(const lanelets *map, int32_t index, int side)
{
    return map->items[index].beside[side] == NONE || map->items[index].beside[side] > index;
}

static boundary write_inner_points(document *out, int32_t index, int side)
{
    const lanelets *map = &out->map;
    const lanelet *own = &map->items[index];
    const cmb_curve *centre = &map->courses[own->lane].centre;
    double ends[2];
    for (int end = START; end <= END; end++) /* a shared corner has moved a little */
        ends[end] = cmb_curve_locate(centre, map->points[corner_of(map, index, side, end)],
                                     own->along[end] - 2 * SPACING, own->along[end] + 2 * SPACING)
                        .along;
    long first = out->next_id;
    int pieces = (int)((ends[END] - ends[START] + CLEARANCE) / SPACING);
    for (int piece = 1; piece < pieces; piece++) {
        double along = cmb_mix(ends[START], ends[END], (double)piece / pieces);
        cmb_point point = boundary_point(map, own->lane, side, along);
        neighbour beside = own->beside[side] == NONE ? (neighbour){NONE, 0, false}
                                                     : neighbour_at(map, own->lane, side, along);
        if (beside.lane != NONE)
            point = cmb_between(
                point, boundary_point(map, beside.lane, beside.oncoming ? side : !side, beside.along), 0.5);
        write_node(out, out->next_id++, point);
    }
    return (boundary){first, out->next_id++};
}

/* No paint was seen. Lanelet2 allows a change of lane over a dashed line, and over no virtual one. */
static void write_way(const document *out, int32_t index, int side, boundary way)
{
    const lanelet *own = &out->map.items[index];
    fprintf(out->file, "  <way id=\"%ld\" version=\"1\">\n    <nd ref=\"%d\"/>\n", way.id,
            corner_of(&out->map, index, side, START) + 1);
    for (long id = way.first; id < way.id; id++)
        fprintf(out->file, "    <nd ref=\"%ld\"/>\n", id);
    fprintf(out->file, "    <nd ref=\"%d\"/>\n", corner_of(&out->map, index, side, END) + 1);
    if (own->beside[side] == NONE)
        fputs("    <tag k=\"type\" v=\"virtual\"/>\n  </way>\n", out->file);
    else
        fprintf(out->file,
                "    <tag k=\"type\" v=\"line_thin\"/>\n    <tag k=\"subtype\" v=\"%s\"/>\n  </way>\n",
                own->oncoming[side] ? "solid" : "dashed");
}

static void write_relation(document *out, int32_t index, const boundary *ways)
{
    const lanelet *own = &out->map.items[index];
    fprintf(out->file, "  <relation id=\"%ld\" version=\"1\">\n", out->next_id++);
    for (int side = LEFT; side <= RIGHT; side++) {
        int32_t way = owns_boundary(&out->map, index, side)
                          ? 2 * index + side
                          : 2 * own->beside[side] + (own->oncoming[side] ? side : !side);
        fprintf(out->file, "    <member type=\"way\" ref=\"%ld\" role=\"%s\"/>\n", ways[way].id,
                side == LEFT ? "left" : "right");
    }
    fputs("    <tag k=\"type\" v=\"lanelet\"/>\n    <tag k=\"subtype\" v=\"road\"/>\n"
          "    <tag k=\"location\" v=\"urban\"/>\n    <tag k=\"one_way\" v=\"yes\"/>\n",
          out->file);
    double limit = out->map.lanes->items[own->lane].speed_limit;
    if (limit > 0)
        fprintf(out->file, "    <tag k=\"speed_limit\" v=\"%.1f\"/>\n", limit * 3.6);
    fputs("  </relation>\n", out->file);
}

static void write_map(document *out)
{
    int32_t count = (int32_t)out->map.count;
    boundary *ways = CMB_NEW(boundary, 2 * out->map.count);
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<osm version=\"0.6\" generator=\"Camber\">\n",
          out->file);
    for (int32_t corner = 0; corner < 4 * count; corner++)
        if (out->map.corners[corner] == corner)
            write_node(out, corner + 1, out->map.points[corner]);
    out->next_id = 4 * count + 1;
    for (int32_t way = 0; way < 2 * count; way++)
        if (owns_boundary(&out->map, way / 2, way % 2))
            ways[way] = write_inner_points(out, way / 2, way % 2);
    for (int32_t way = 0; way < 2 * count; way++)
        if (owns_boundary(&out->map, way / 2, way % 2))
            write_way(out, way / 2, way % 2, ways[way]);
    for (int32_t index = 0; index < count; index++)
        write_relation(out, index, ways);
    fputs("</osm>\n", out->file);
    free(ways);
}

static cmb_status start(void *state, const cmb_host *host)
{
    host->announce(host, ((const exporter *)state)->file);
    return CMB_OK;
}

static cmb_status finish(void *state, const cmb_host *host)
{
    const exporter *self = state;
    if (!host->output_folder)
        return CMB_OK;
    document out = {.file = host->create(host, self->file),
                    .origin = self->origin ? *self->origin : (cmb_fix){0}};
    if (!out.file)
        return CMB_FAILED;
    const cmb_lanes none = {0};
    make_lanelets(&out.map, self->lanes ? self->lanes : &none);

    /* With no origin the latitudes mean nothing, but they must be possible ones. */
    if (!self->origin && out.map.count && cmb_norm(out.map.points[0]) > 1e5)
        out.anchor = out.map.points[0];
    write_map(&out);
    free_lanelets(&out.map);
    return host->close(host, out.file);
}

CMB_PLUGIN(exporter, "output.lanelet2", "Writes the last lanes as a Lanelet2 map, with local_x and local_y.",
           CMB_PARAMS(CMB_TEXT(exporter, file, "lanelets.osm", "its name in the output folder")),
           CMB_INPUTS(CMB_PORT(exporter, lanes, cmb_lanes), CMB_OPTIONAL(exporter, origin, cmb_fix)),
           .start = start, .finish = finish);

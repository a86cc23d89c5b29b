/* ASAM OpenDRIVE 1.4 to 1.8, seen from above. Each road's reference line is read, its sections are sampled
 * into lanes, the lanes are linked, and then signals and limits are laid on them. */
#include "opendrive.h"

static void read_road(opendrive *self, road *way, bool keep_left)
{
    const xml_element *element = way->element;
    const char *rule = xml_word(element, "rule"), *junction = xml_word(element, "junction");
    way->length = read_number(self, element, "length", NAN);
    way->keeps_left = *rule ? strcmp(rule, "LHT") == 0 : keep_left;
    way->in_junction = *junction && strcmp(junction, "-1") != 0;
    read_plan_view(self, way);
    if (!(way->length > 0 && way->length <= LONGEST_ROAD))
        opendrive_error(self, element, "a road's length must be above 0 and at most %g km, not %g m",
                        LONGEST_ROAD / 1000, way->length);
    read_sections(self, way);
    for (size_t i = 0; i < way->section_count && !cmb_failed(self->error); i++) {
        lay_lanes(self, way, &way->sections[i]);
        if (!cmb_failed(self->error))
            read_marks(self, &way->sections[i]);
    }
}

static void list_roads(opendrive *self, const xml_element *root)
{
    name_index *names = &self->road_names;
    XML_EACH (element, root, "road")
        CMB_PUSH(self->roads, self->road_count, (road){.element = element, .id = xml_word(element, "id")});
    for (road *way = self->roads; way < self->roads + self->road_count; way++)
        CMB_PUSH(names->items, names->count, (named){way->id, way->element, way});
    sort_names(names);
    for (size_t i = 1; i < names->count; i++)
        if (strcmp(names->items[i - 1].id, names->items[i].id) == 0)
            opendrive_error(self, names->items[i].element, "the road on line %zu has the id '%.40s' too",
                            names->items[i - 1].element->line, names->items[i].id);
}

static void read_map(opendrive *self, const xml_element *root, bool keep_left)
{
    if (strcmp(root->name, "OpenDRIVE") != 0)
        opendrive_error(self, root, "this is no OpenDRIVE map: it starts with <%s>", root->name);
    list_roads(self, root);
    size_t keeping_left = 0;
    for (size_t i = 0; i < self->road_count && !cmb_failed(self->error); i++) {
        read_road(self, &self->roads[i], keep_left);
        keeping_left += self->roads[i].keeps_left;
    }
    if (cmb_failed(self->error))
        return;
    self->scene->keep_left = 2 * keeping_left > self->road_count;
    read_links(self, root);
    read_rules(self, root);
    read_georeference(self, xml_child(root, "header"));
    skip_unknown(self, root);
    if (!cmb_failed(self->error))
        warn_of_skipped(&self->skipped, self->path, self->host);
}

static void free_road(road *way)
{
    for (section *part = way->sections; part < way->sections + way->section_count; part++) {
        for (road_lane *lane = part->lanes; lane < part->lanes + part->lane_count; lane++) {
            free(lane->widths.items);
            free(lane->borders.items);
            free(lane->outer);
        }
        free(part->lanes);
        free(part->stations);
    }
    for (size_t i = 0; i < way->geometry_count; i++)
        free(way->plan[i].knots);
    free(way->plan);
    free(way->sections);
    free(way->offset.items);
    free(way->roll.items);
}

static cmb_status read_opendrive(const cmb_scene_request *request, cmb_scene *scene, const cmb_host *host)
{
    cmb_error error = {0};
    xml_element *root = xml_read(request->path, &error);
    opendrive self = {.scene = scene, .path = request->path, .error = &error, .host = host};
    if (root)
        read_map(&self, root, request->keep_left);
    for (size_t i = 0; i < self.road_count; i++)
        free_road(&self.roads[i]);
    free(self.roads);
    free(self.road_names.items);
    xml_free(root);
    return status_of(&error, host);
}

static double recognise(const cmb_file_head *head)
{
    return starts_with_element(head->text, "OpenDRIVE") ? SURE
           : cmb_has_suffix(head->path, ".xodr")        ? 2 * GUESS
                                                        : 0;
}

CMB_FORMAT("format.opendrive", "An ASAM OpenDRIVE map, 1.4 to 1.8.", recognise, read_opendrive);

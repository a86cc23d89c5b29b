/* A scenario and one of its planning problems. */
#include "commonroad.h"
#include <camber/vehicle.h>

#define FRICTION (11.5 / CMB_GRAVITY) /* the benchmark's friction circle */

static char *attribute_or(const xml_element *element, const char *name, const char *standard)
{
    const char *value = xml_attribute(element, name);
    return cmb_copy_text(value ? value : standard);
}

/* NULL if there is none. A solution covers one problem, so the others are named. */
static const xml_element *choose_problem(commonroad *self, const char *wanted, const cmb_host *host)
{
    const xml_element *chosen = NULL;
    bool named = wanted && *wanted;
    char ids[200] = "";
    size_t count = 0;
    XML_EACH (problem, self->root, "planningProblem") {
        const char *id = xml_attribute(problem, "id") ? xml_attribute(problem, "id") : "";
        snprintf(ids + strlen(ids), sizeof ids - strlen(ids), "%s%s", count++ ? ", " : "", id);
        if (!chosen && (!named || strcmp(id, wanted) == 0))
            chosen = problem;
    }
    if (!chosen && named)
        cmb_error_record(self->error, self->path, 0, "it has no planning problem '%s'; it has %s", wanted,
                         count ? ids : "none");
    else if (!chosen)
        cmb_warn(host, "%s: it has no planning problem, so only its traffic is replayed", self->path);
    else if (count > 1)
        cmb_inform(host,
                   "%s: of the planning problems %s, the run and its solution cover only %s; the parameter "
                   "`problem` chooses",
                   self->path, ids, named ? wanted : "the first");
    return chosen;
}

static void read_scenario(commonroad *self, const cmb_scene_request *request, const cmb_host *host)
{
    cmb_scene *world = self->scene;
    const xml_element *root = self->root;
    const char *step = xml_attribute(root, "timeStepSize");
    if (strcmp(root->name, "commonRoad") != 0)
        commonroad_error(self, root, "this is no CommonRoad scenario: it starts with <%s>", root->name);
    else if (!step || !cmb_parse_number(step, &self->step) || self->step < 0.001 || self->step > 10)
        commonroad_error(self, root, "timeStepSize must be from 0.001 to 10 seconds");
    if (cmb_failed(self->error))
        return;
    bool map_only = request->vehicle.wheelbase == 0;
    const xml_element *problem = map_only ? NULL : choose_problem(self, request->problem, host);
    world->friction = FRICTION;
    world->benchmark = (cmb_benchmark){attribute_or(root, "benchmarkID", "unnamed"),
                                       attribute_or(root, "commonRoadVersion", "2020a"),
                                       attribute_or(problem, "id", ""), self->step};
    commonroad_skip_unknown(self, root);
    commonroad_read_roads(self);
    cmb_network_build(&self->network, &world->map.lanes);
    commonroad_read_obstacles(self);
    if (problem)
        commonroad_read_problem(self, problem, &request->vehicle);
    if (!cmb_failed(self->error))
        warn_of_skipped(&self->skipped, self->path, host);
}

/* Its first message starts with the format's version, such as 2020a. */
static bool is_protobuf(const char *path)
{
    char head[16] = "";
    FILE *file = fopen(path, "rbe");
    size_t size = file ? fread(head, 1, sizeof head, file) : 0;
    if (file)
        fclose(file);
    return head[0] == '\n' && (cmb_has_suffix(path, ".pb") || memmem(head, size, "\n\00520", 4));
}

static cmb_status read_commonroad(const cmb_scene_request *request, cmb_scene *scene, const cmb_host *host)
{
    if (is_protobuf(request->path))
        return cmb_refuse(
            host,
            "%s: this is CommonRoad's protobuf form, and only its XML is read; commonroad-io converts it",
            request->path);
    cmb_error error = {0};
    xml_element *root = xml_read(request->path, &error);
    commonroad reader = {.scene = scene, .path = request->path, .root = root, .error = &error};
    if (root)
        read_scenario(&reader, request, host);
    for (size_t i = 0; i < reader.lanelet_count; i++)
        free(reader.lanelets[i].outline.points);
    free(reader.lanelets);
    free(reader.by_id);
    cmb_network_free(&reader.network);
    xml_free(root);
    return status_of(&error, host);
}

static double recognise(const cmb_file_head *head)
{
    if (starts_with_element(head->text, "commonRoad"))
        return SURE;
    return cmb_has_suffix(head->path, ".xml") || is_protobuf(head->path) ? 2 * GUESS : 0;
}

CMB_FORMAT("format.commonroad", "A CommonRoad scenario as XML, of 2018b or 2020a.", recognise,
           read_commonroad);

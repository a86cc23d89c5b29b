#include <camber/format.h>
#include <camber/map.h>
#include <camber/path.h>
#include <string.h>

enum { CORNERS = 60 };

/* From 0 to 1. Of all installed formats, the surest reads the file. */
static double recognise(const cmb_file_head *head)
{
    return strncmp(head->text, "ring ", 5) == 0;
}

static cmb_status read_ring(const cmb_scene_request *request, cmb_scene *scene, const cmb_host *host)
{
    double radius = 0, width = 0;
    FILE *file = fopen(request->path, "r");
    bool whole = file && fscanf(file, "ring %lf %lf", &radius, &width) == 2;
    if (file)
        fclose(file);
    if (!whole || !(width > 0 && radius > width && radius < 1e4))
        return cmb_refuse(host, "%s:1: `ring` takes a radius and a smaller width, in metres", request->path);

    cmb_point centre[CORNERS + 1];
    cmb_lane *lane = cmb_map_add_lane(&scene->map);
    for (int i = 0; i <= CORNERS; i++) {
        centre[i] = cmb_scale(cmb_direction(2 * CMB_PI * i / CORNERS), radius);
        cmb_lane_extend(lane, centre[i], width);
    }
    cmb_lane_link(lane, 0);
    cmb_map_pave_lane(&scene->map, lane);

    /* A map ends here. A task makes it a scene: a closed route is driven for a lap. */
    scene->task =
        (cmb_scene_task){.has_ego = true, .start.pose = {radius, 0, CMB_PI / 2}, .end_time = 10 * radius};
    cmb_path_through(&scene->task.route, centre, CORNERS, true, 2, request->vehicle.max_speed);
    return CMB_OK;
}

CMB_FORMAT("format.example", "A circular road, written as `ring RADIUS WIDTH`.", recognise, read_ring);

#include "map_file.h"
#include <camber/geodesy.h>
#include <camber/reflect.h>
#include <camber/text.h>
#include <string.h>

cmb_status map_file_configure(void *state, const cmb_host *host)
{
    const cmb_reals *centre = &((map_file *)state)->centre;
    if (centre->count == 1 ||
        (centre->count == 2 && (fabs(centre->items[0]) > 90 || fabs(centre->items[1]) > 180)))
        return cmb_refuse(host, "centre must be a latitude and a longitude, in degrees");
    return CMB_OK;
}

cmb_status map_file_start(void *state, const cmb_host *host)
{
    map_file *self = state;
    self->missing = !cmb_file_exists(self->path);
    if (self->missing && !self->optional)
        return cmb_refuse(host, "%s: No such file or directory", self->path);
    if (self->missing)
        cmb_inform(host, "going on with no map, as there is no %s", self->path);
    return CMB_OK;
}

static cmb_projection wanted_projection(const map_file *self)
{
    bool given = self->projection && self->projection->earth != CMB_NO_EARTH;
    if (!self->centre.count)
        return given          ? *self->projection
               : self->origin ? cmb_projection_at(*self->origin)
                              : (cmb_projection){0};
    cmb_projection centred = cmb_projection_at(
        (cmb_fix){self->centre.items[0] * CMB_DEGREE, self->centre.items[1] * CMB_DEGREE, 0, 0});
    centred.earth = given ? self->projection->earth : centred.earth;
    return centred;
}

static bool has_moved(const cmb_projection *from, const cmb_projection *to)
{
    return from->earth != to->earth || from->origin.latitude != to->origin.latitude ||
           from->origin.longitude != to->origin.longitude || from->anchor.x != to->anchor.x ||
           from->anchor.y != to->anchor.y || from->anchor.yaw != to->anchor.yaw;
}

static uint64_t digest(const cmb_lanes *lanes)
{
    uint64_t hash = CMB_HASH_START;
    for (size_t i = 0; i < lanes->count; i++)
        hash = cmb_hash(hash, lanes->items[i].points, sizeof(cmb_lane_point));
    return hash;
}

cmb_status map_file_step(void *state, const cmb_host *host)
{
    map_file *self = state;
    cmb_scene_request request = {.path = self->path,
                                 .projection = wanted_projection(self),
                                 .lane_width = self->lane_width,
                                 .keep_left = self->keep == KEEP_LEFT,
                                 .near = self->ego ? cmb_place(self->ego->pose) : cmb_xy(0, 0),
                                 .reach = self->ego ? self->reach : 0};
    bool was_read = self->was_read,
         near_the_edge =
             self->asked.reach > 0 && cmb_distance(request.near, self->asked.near) > self->reach / 2;
    if (self->missing ||
        (was_read && !near_the_edge && !has_moved(&self->asked.projection, &request.projection)))
        return CMB_IDLE;

    cmb_scene content;
    cmb_status status = cmb_scene_read(host, &request, &content);
    self->asked = request;
    if (status == CMB_OK && was_read && digest(&content.map.lanes) == digest(&self->content.map.lanes))
        status = CMB_IDLE;
    if (status != CMB_OK) {
        cmb_message_free(&cmb_scene_type, &content);
        return status;
    }
    cmb_message_free(&cmb_scene_type, &self->content);
    self->content = content;
    self->was_read = true;
    *self->map = content.map;
    if (!content.map.lanes.count)
        cmb_warn(host, "%s: holds no road", self->path);
    else if (request.projection.earth && !content.projection.earth)
        cmb_warn(host, "%s: it has no place on the earth, so its x and y are taken for the drive's",
                 self->path);
    return CMB_OK;
}

void map_file_destroy(void *state)
{
    cmb_message_free(&cmb_scene_type, &((map_file *)state)->content);
}

#include <camber/grid.h>
#include <camber/msg/objects.h>
#include <camber/msg/road.h>
#include <camber/plugin.h>

typedef struct {
    double least_speed;
    const cmb_objects *objects;
    cmb_road_evidence *evidence;
} interpreter;

static cmb_status start(void *state, const cmb_host *host)
{
    (void)host;
    cmb_grid_init(&((interpreter *)state)->evidence->grid, 0.5, CMB_EVIDENCE_LAYERS, (float[]){0, 0});
    return CMB_OK;
}

static cmb_status step(void *state, const cmb_host *host)
{
    (void)host;
    interpreter *self = state;
    for (size_t i = 0; i < self->objects->count; i++) {
        const cmb_object *object = &self->objects->items[i];
        cmb_point corners[4];
        cmb_box_corners(object->pose, object->length / 2, object->length / 2, object->width, corners);
        if (cmb_is_motor_vehicle(object) && object->speed > self->least_speed)
            cmb_grid_fill(&self->evidence->grid, CMB_TRAVERSED, (cmb_polygon){corners, 4}, 0.9F);
    }
    return CMB_OK;
}

static void destroy(void *state)
{
    cmb_grid_free(&((interpreter *)state)->evidence->grid);
}

CMB_PLUGIN(interpreter, "behavior.example", "Takes the ground under moving vehicles for road.",
           CMB_PARAMS(CMB_REAL(interpreter, least_speed, 1, 0, 30, "m/s",
                               "slower vehicles count as standing")),
           CMB_INPUTS(CMB_PORT(interpreter, objects, cmb_objects)),
           CMB_OUTPUTS(CMB_PORT(interpreter, evidence, cmb_road_evidence)), .start = start, .step = step,
           .destroy = destroy);

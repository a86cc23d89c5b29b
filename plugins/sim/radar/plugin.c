#include <camber/geometry.h>
#include <camber/memory.h>
#include <camber/msg/cooperation.h>
#include <camber/msg/truth.h>
#include <camber/plugin.h>
#include <camber/random.h>

static const double BEAM_MARGIN = 0.3; /* m beside the body */
static const double SAME_WAY = 0.5;    /* a cosine; what crosses or comes towards it is not tracked */

typedef struct {
    double range, gap_noise, speed_noise;
    const cmb_true_world *world;
    cmb_echoes *echoes;
} radar;

static cmb_leader look_ahead(const radar *self, const cmb_object *own)
{
    const cmb_objects *all = &self->world->objects;
    cmb_frame frame = cmb_frame_of(own->pose);
    cmb_leader nearest = {0};
    for (const cmb_object *other = all->items; other < all->items + all->count; other++) {
        cmb_point place = cmb_to_local(frame, cmb_place(other->pose));
        double gap = place.x - (own->length + other->length) / 2;
        if (place.x <= 0 || gap > (nearest.found ? nearest.gap : self->range) ||
            fabs(place.y) > (own->width + other->width) / 2 + BEAM_MARGIN)
            continue;
        double along = cos(other->pose.yaw - own->pose.yaw);
        nearest = along > SAME_WAY ? (cmb_leader){true, gap, other->speed * along, 0} : nearest;
    }
    return nearest;
}

static cmb_status step(void *state, const cmb_host *host)
{
    radar *self = state;
    cmb_random random = cmb_random_stream(host->seed, host->tick);
    self->echoes->count = 0;
    for (size_t i = 0; i < self->world->objects.count; i++) {
        cmb_leader echo = look_ahead(self, &self->world->objects.items[i]);
        echo.gap += echo.found * cmb_random_normal(&random, self->gap_noise);
        echo.speed += echo.found * cmb_random_normal(&random, self->speed_noise);
        CMB_PUSH(self->echoes->items, self->echoes->count, echo);
    }
    return CMB_OK;
}

static void destroy(void *state)
{
    free(((radar *)state)->echoes->items);
}

CMB_PLUGIN(radar, "sim.radar",
           "For each vehicle of a fleet, the gap to the one ahead, and its speed. Give it a `rate`.",
           CMB_PARAMS(CMB_REAL(radar, range, 150, 1, 1000, "m", ""),
                      CMB_REAL(radar, gap_noise, 0.1, 0, 10, "m", "a standard deviation"),
                      CMB_REAL(radar, speed_noise, 0.1, 0, 10, "m/s", "likewise")),
           CMB_INPUTS(CMB_TRUTH(radar, world, cmb_true_world)),
           CMB_OUTPUTS(CMB_PORT(radar, echoes, cmb_echoes)), .flags = CMB_TUNABLE, .step = step,
           .destroy = destroy);

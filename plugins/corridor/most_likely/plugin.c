#include <camber/hypotheses.h>
#include <camber/memory.h>
#include <camber/msg/motion.h>
#include <camber/plugin.h>

typedef struct {
    const char *goal, *side;
    double margin;
    const cmb_road_hypotheses *hypotheses;
    const cmb_vehicle *vehicle;
    cmb_corridor *corridor;
    cmb_corridor_aim aim;
    cmb_section *sections;
} most_likely;

static cmb_status configure(void *state, const cmb_host *host)
{
    most_likely *self = state;
    if (!cmb_corridor_aim_parse(&self->aim, self->goal, self->side))
        return cmb_refuse(host, "'goal' must be thru or exit, and 'side' right or left");
    return CMB_OK;
}

static cmb_status step(void *state, const cmb_host *host)
{
    (void)host;
    most_likely *self = state;
    const cmb_road_hypotheses *road = self->hypotheses;
    const char *fault;
    size_t sound = cmb_hypotheses_check(road, &fault), best = 0, count = 0;
    for (size_t i = 1; i < road->count; i++)
        best = road->probabilities[i] > road->probabilities[best] ? i : best;
    self->aim.width = (self->vehicle ? self->vehicle->width : CMB_USUAL_WIDTH) + 2 * self->margin;
    while (count < sound) {
        cmb_section section = cmb_section_of(road, road->courses[count * road->count + best], self->aim);
        if (section.left < 0) {
            fault = "the likeliest road hypothesis has no thru lane";
            break;
        }
        CMB_PUSH(self->sections, count, section);
    }
    cmb_corridor_through(self->corridor, road, self->sections, count, self->aim);
    if (!*self->corridor->failure)
        self->corridor->failure = fault;
    return CMB_OK;
}

static void destroy(void *state)
{
    most_likely *self = state;
    free(self->sections);
    free(self->corridor->gates);
}

CMB_PLUGIN(most_likely, "corridor.most_likely",
           "The target lane of the likeliest road hypothesis alone: the baseline.",
           CMB_PARAMS(CMB_TEXT(most_likely, goal, "", "thru, as with none, or exit"),
                      CMB_TEXT(most_likely, side, "",
                               "which of several lanes or exits: right, as with none, or left"),
                      CMB_REAL(most_likely, margin, 0.05, 0, 2, "m",
                               "that a drivable corridor leaves on each side")),
           CMB_INPUTS(CMB_PORT(most_likely, hypotheses, cmb_road_hypotheses),
                      CMB_OPTIONAL(most_likely, vehicle, cmb_vehicle)),
           CMB_OUTPUTS(CMB_PORT(most_likely, corridor, cmb_corridor)), .configure = configure, .step = step,
           .destroy = destroy);

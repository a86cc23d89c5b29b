/* The cycles of traffic lights. */
#include "scene.h"

#define AMBER 3.0          /* s */
#define ALL_RED 2.0        /* s */
#define SAME_JUNCTION 60.0 /* m between lights */

void light_take_turns(cmb_scene_light *light, size_t turn, size_t turns, double green)
{
    double slot = green + AMBER + ALL_RED;
    light->offset = (double)turn * slot;
    CMB_PUSH(light->phases, light->count, (cmb_light_phase){CMB_SIGNAL_GREEN, green});
    CMB_PUSH(light->phases, light->count, (cmb_light_phase){CMB_SIGNAL_AMBER, AMBER});
    CMB_PUSH(light->phases, light->count,
             (cmb_light_phase){CMB_SIGNAL_RED, (double)turns * slot - green - AMBER});
}

/* At each junction, the traffic in line with its first light goes, and then the traffic across. */
void scene_time_lights(scene *self, double green)
{
    for (cmb_scene_light *first = self->lights; first < self->lights + self->light_count; first++) {
        if (first->count)
            continue;
        cmb_pose leading = first->signal.pose;
        for (cmb_scene_light *light = first; light < self->lights + self->light_count; light++)
            if (!light->count &&
                cmb_distance(cmb_place(light->signal.pose), cmb_place(leading)) < SAME_JUNCTION)
                light_take_turns(light, cos(2 * (light->signal.pose.yaw - leading.yaw)) < 0, 2, green);
    }
}

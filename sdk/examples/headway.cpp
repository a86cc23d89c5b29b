// A plugin in C++:
//     c++ -std=c++17 headway.cpp -o detection.headway.so $(pkg-config --cflags --libs camber)
//         $(pkg-config --variable=plugin_flags camber)
// The host zeroes the state and runs no constructor, so what needs one lives behind a pointer. No exception
// may leave a callback, and the descriptor's members must stand in the order of cmb_plugin.
#include "headway.h"

#include <algorithm>
#include <camber/geometry.h>
#include <camber/msg/motion.h>
#include <camber/msg/objects.h>
#include <camber/plugin.h>
#include <vector>

namespace
{

struct finder {
    double half_width;
    const cmb_ego *ego;
    const cmb_objects *objects;
    headway *ahead;
    std::vector<headway> *candidates;
};

cmb_status start(void *state, const cmb_host *) noexcept
{
    static_cast<finder *>(state)->candidates = new std::vector<headway>;
    return CMB_OK;
}

cmb_status step(void *state, const cmb_host *) noexcept
{
    auto &self = *static_cast<finder *>(state);
    self.candidates->clear();
    for (size_t i = 0; i < self.objects->count; i++) {
        cmb_pose pose = self.objects->items[i].pose, local = cmb_pose_relative(self.ego->pose, pose);
        if (local.x > 0 && fabs(local.y) < self.half_width)
            self.candidates->push_back({true, local.x, pose});
    }
    auto nearest =
        std::min_element(self.candidates->begin(), self.candidates->end(),
                         [](const headway &a, const headway &b) { return a.distance < b.distance; });
    *self.ahead = nearest == self.candidates->end() ? headway{} : *nearest;
    return CMB_OK;
}

void destroy(void *state) noexcept
{
    delete static_cast<finder *>(state)->candidates;
}

} // namespace

CMB_PLUGIN(finder, "detection.headway", "Finds the nearest road user straight ahead.",
           CMB_PARAMS(CMB_REAL(finder, half_width, 1.5, 0.1, 10, "m", "of the strip that it searches")),
           CMB_INPUTS(CMB_PORT(finder, ego, cmb_ego), CMB_PORT(finder, objects, cmb_objects)),
           CMB_OUTPUTS(CMB_PORT(finder, ahead, headway)), .start = start, .step = step, .destroy = destroy);

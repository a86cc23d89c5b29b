#include "gradients.h"

#include <camber/memory.h>
#include <camber/msg/places.h>
#include <camber/plugin.h>

typedef struct {
    const cmb_image *image;
    cmb_appearance *appearance;
} appearance;

static cmb_status step(void *state, const cmb_host *host)
{
    appearance *self = state;
    const cmb_image *image = self->image;
    if (image->size == 0 || image->size != (size_t)image->width * image->height * image->channels)
        return cmb_refuse(host, "the picture is empty, or its pixels do not fit its size");
    self->appearance->count = GRADIENT_VALUES;
    describe_gradients(image, CMB_RESERVE(self->appearance->values, GRADIENT_VALUES));
    return CMB_OK;
}

static void destroy(void *state)
{
    appearance *self = state;
    free(self->appearance->values);
}

CMB_PLUGIN(appearance, "detection.appearance",
           "A picture's features for recognising its place: the directions of its edges.",
           CMB_INPUTS(CMB_PORT(appearance, image, cmb_image)),
           CMB_OUTPUTS(CMB_PORT(appearance, appearance, cmb_appearance)), .step = step, .destroy = destroy);

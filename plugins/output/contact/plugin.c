#include <camber/geometry.h>
#include <camber/image.h>
#include <camber/msg/features.h>
#include <camber/plugin.h>
#include <limits.h>

static const double MILLISECONDS = 1000;

typedef struct {
    const cmb_contact_field *field;
    const cmb_image *left;
    uint16_t *greys;
    size_t written;
} writer;

static cmb_status start(void *state, const cmb_host *host)
{
    (void)state;
    host->announce(host, "contact");
    return CMB_OK;
}

static cmb_status step(void *state, const cmb_host *host)
{
    writer *self = state;
    const cmb_raster *seconds = &self->field->seconds;
    if (!host->output_folder || !host->fresh(host, self->field) || !seconds->count)
        return CMB_OK;
    if (seconds->count != (size_t)seconds->width * seconds->height)
        return cmb_refuse(host, "the field is %u × %u, but has %zu values", seconds->width, seconds->height,
                          seconds->count);
    CMB_RESERVE(self->greys, seconds->count);
    for (size_t i = 0; i < seconds->count; i++) {
        double grey = ceil(MILLISECONDS * seconds->values[i]);
        self->greys[i] = grey > 0 && grey <= UINT16_MAX ? (uint16_t)grey : 0;
    }
    char name[PATH_MAX];
    if (self->left && self->left->name && *self->left->name)
        snprintf(name, sizeof name, "contact/%s.png", self->left->name);
    else
        snprintf(name, sizeof name, "contact/%010zu.png", self->written++);
    FILE *file = host->create(host, name);
    if (!file)
        return CMB_FAILED;
    return cmb_png_write(file, self->greys, seconds->width, seconds->height, 1, 16)
               ? host->close(host, file)
               : cmb_fail(host, "%s: cannot encode the image", name);
}

static void destroy(void *state)
{
    free(((writer *)state)->greys);
}

CMB_PLUGIN(writer, "output.contact",
           "Writes contact/: each field in milliseconds, named after its image or else numbered.",
           CMB_INPUTS(CMB_PORT(writer, field, cmb_contact_field), CMB_OPTIONAL(writer, left, cmb_image)),
           .start = start, .step = step, .destroy = destroy);

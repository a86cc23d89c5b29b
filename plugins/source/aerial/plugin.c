#include <camber/map_image.h>
#include <camber/memory.h>
#include <camber/msg/flows.h>
#include <camber/plugin.h>
#include <camber/text.h>

typedef struct {
    const char *path;
    cmb_aerial *aerial;
    bool given;
} photograph;

static cmb_status start(void *state, const cmb_host *host)
{
    photograph *self = state;
    char *path =
        cmb_is_folder(self->path) ? cmb_find_in_folder(self->path, "aerial.yaml") : cmb_copy_text(self->path);
    cmb_map_image file = {0};
    cmb_error error = {0};
    if (cmb_map_image_read(&file, path, &error) && file.image.channels != 3)
        cmb_error_record(&error, path, 0, "the image must be a PNG or a JPEG");
    free(path);
    *self->aerial = (cmb_aerial){file.image, file.origin, file.resolution};
    return cmb_failed(&error) ? cmb_refuse(host, "%s", error.text) : CMB_OK;
}

static cmb_status step(void *state, const cmb_host *host)
{
    (void)host;
    photograph *self = state;
    if (self->given)
        return CMB_IDLE;
    self->given = true;
    return CMB_OK;
}

static void destroy(void *state)
{
    free(((photograph *)state)->aerial->image.pixels);
}

CMB_PLUGIN(
    photograph, "source.aerial", "Gives a picture from above, once.",
    CMB_PARAMS(CMB_PATH(photograph, path, CMB_REQUIRED,
                        "a YAML file with `image`, `resolution` and `origin`, or a folder with aerial.yaml")),
    CMB_OUTPUTS(CMB_PORT(photograph, aerial, cmb_aerial)), .start = start, .step = step, .destroy = destroy);

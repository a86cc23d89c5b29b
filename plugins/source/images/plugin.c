#include <camber/image.h>
#include <camber/plugin.h>
#include <camber/reflect.h>
#include <camber/text.h>
#include <dirent.h>

typedef struct {
    const char *path;
    double period;
    cmb_image *reference, *query;
    char **files; /* the reference's, then the query's */
    size_t count, reference_count, next;
} images;

static int is_picture(const struct dirent *entry)
{
    const char *name = entry->d_name;
    return name[0] != '.' &&
           (cmb_has_suffix(name, ".png") || cmb_has_suffix(name, ".jpg") || cmb_has_suffix(name, ".jpeg"));
}

static cmb_status list_pictures(images *self, const char *name, const cmb_host *host)
{
    char *folder = cmb_find_in_folder(self->path, name);
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, is_picture, versionsort);
    for (int i = 0; i < count; i++) {
        CMB_PUSH(self->files, self->count, cmb_format("%s/%s", folder, entries[i]->d_name));
        free(entries[i]);
    }
    cmb_status status =
        count > 0 ? CMB_OK : cmb_refuse(host, "%s: is no folder of PNG or JPEG pictures", folder);
    free(entries);
    free(folder);
    return status;
}

static cmb_status start(void *state, const cmb_host *host)
{
    images *self = state;
    cmb_status status = list_pictures(self, "reference", host);
    self->reference_count = self->count;
    return status == CMB_OK ? list_pictures(self, "query", host) : status;
}

static cmb_status advance(void *state, const cmb_host *host, double *time)
{
    const images *self = state;
    host->progress(host, (double)self->next / (double)self->count);
    *time = (double)self->next * self->period;
    return self->next < self->count ? CMB_OK : CMB_END;
}

static cmb_status step(void *state, const cmb_host *host)
{
    images *self = state;
    bool is_query = self->next >= self->reference_count;
    cmb_image *image = is_query ? self->query : self->reference;
    host->withhold(host, is_query ? self->reference : self->query);
    const char *path = self->files[self->next++], *name = strrchr(path, '/') + 1;
    free((char *)image->name);
    image->name = cmb_format("%.*s", (int)(strrchr(name, '.') - name), name);
    cmb_error error = {0};
    return cmb_image_read(image, path, &error) ? CMB_OK : cmb_refuse(host, "%s", error.text);
}

static void destroy(void *state)
{
    images *self = state;
    for (size_t i = 0; i < self->count; i++)
        free(self->files[i]);
    free(self->files);
    cmb_message_free(&cmb_image_type, self->reference);
    cmb_message_free(&cmb_image_type, self->query);
}

CMB_PLUGIN(
    images, "source.images",
    "Plays two passes of a route, each in the order of its pictures' names: the reference, then the query.",
    CMB_PARAMS(CMB_PATH(images, path, CMB_REQUIRED, "a folder with reference/ and query/"),
               CMB_REAL(images, period, 1, 1e-3, 1e4, "s", "between pictures")),
    CMB_OUTPUTS(CMB_PORT(images, reference, cmb_image), CMB_PORT(images, query, cmb_image)), .start = start,
    .advance = advance, .step = step, .destroy = destroy);

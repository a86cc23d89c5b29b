#include "private.h"
#include <camber/format.h>
#include <camber/memory.h>
#include <camber/reflect.h>
#include <camber/text.h>
#include <errno.h>
#include <sys/stat.h>

enum { HEAD_SIZE = 1 << 16 }; /* bytes: room for a licence in a comment before the first element */

static bool read_head(cmb_file_head *head, cmb_text *text, cmb_error *error)
{
    FILE *file = fopen(head->path, "rbe");
    head->bytes = CMB_NEW(uint8_t, HEAD_SIZE);
    head->size = file ? fread(head->bytes, 1, HEAD_SIZE, file) : 0;
    if (!file || ferror(file))
        cmb_error_record(error, head->path, 0, "cannot be read: %s", strerror(errno));
    else if (!head->size)
        cmb_error_record(error, head->path, 0, "the file is empty");
    if (file)
        fclose(file);
    cmb_error no_text = {0};
    head->text = cmb_text_open_in_parts(text, head->path, &no_text) ? text->content : "";
    return !cmb_failed(error);
}

static cmb_status call_format(const cmb_host *host, const char *format, const char *function,
                              const cmb_type *argument_type, const void *argument,
                              const cmb_type *result_type, void *result)
{
    char *name = cmb_format("%s.%s", format, function);
    cmb_status status = host->call(host, name, argument_type, argument, result_type, result);
    free(name);
    return status;
}

/* Leaves the surest format's name in `chosen`, which the caller frees. */
static cmb_status choose_format(const cmb_host *host, const cmb_file_head *head, char **chosen)
{
    char tried[512] = "";
    double surest = 0;
    const char *name;
    for (size_t i = 0; (name = host->plugin_name(host, "format", i)); i++) {
        cmb_format_match match = {0};
        if (call_format(host, name, "recognise", &cmb_file_head_type, head, &cmb_format_match_type, &match))
            cmb_warn(host, "%s is passed over; `camber plugins %s` says why", name, name);
        snprintf(tried + strlen(tried), sizeof tried - strlen(tried), "%s%s", i ? ", " : "", name);
        if (match.confidence > surest) {
            surest = match.confidence;
            free(*chosen);
            *chosen = cmb_copy_text(name);
        }
    }
    if (*chosen)
        return CMB_OK;
    struct stat status;
    if (stat(head->path, &status) == 0 && (size_t)status.st_size > CMB_MAX_FILE_SIZE)
        return cmb_refuse(host, "%s: cannot be read: it is over 1 GiB", head->path);
    return cmb_refuse(host, "%s: it is in none of these formats: %s", head->path, tried);
}

cmb_status cmb_scene_read(const cmb_host *host, const cmb_scene_request *request, cmb_scene *scene)
{
    *scene = (cmb_scene){0};
    host->reads(host, request->path);
    cmb_file_head head = {.path = request->path};
    cmb_text text = {0};
    cmb_error error = {0};
    char *format = NULL;
    cmb_status status = read_head(&head, &text, &error) ? choose_format(host, &head, &format)
                                                        : cmb_refuse(host, "%s", error.text);
    cmb_text_close(&text);
    free(head.bytes);
    if (status == CMB_OK)
        status = call_format(host, format, "read", &cmb_scene_request_type, request, &cmb_scene_type, scene);
    const char *flaw = status == CMB_OK ? cmb_scene_flaw_(scene) : NULL;
    if (flaw)
        status = cmb_refuse(host, "%s: as %s reads it, %s", request->path, format, flaw);
    if (status == CMB_OK)
        cmb_scene_reproject_(scene, &request->projection);
    free(format);
    return status;
}

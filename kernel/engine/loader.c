#include "loader.h"
#include "signals.h"

#include <dlfcn.h>
#include <elf.h>
#include <link.h>
#include <sys/stat.h>

/* The size of the first descriptor ever released. */
static const size_t SMALLEST_DESCRIPTOR = offsetof(cmb_plugin, destroy) + sizeof(void *);

static arena descriptors;

/* What the macros cannot get wrong, but a descriptor written by hand or in another language can. */
static bool check_descriptor(const cmb_plugin *plugin, cmb_error *error)
{
    if (!plugin->name || !plugin->summary)
        return cmb_error_at(error, NULL, 0, "its descriptor has no name or no summary");
    for (const cmb_param *param = plugin->params; param && param->name; param++)
        if (param->kind > CMB_PARAM_TABLE || param->offset >= plugin->state_size ||
            (param->kind == CMB_PARAM_CHOICE && !param->choices))
            return cmb_error_at(error, NULL, 0, "its parameter '%s' is described wrongly", param->name);
    for (const cmb_port *port = plugin->inputs; port && port->name; port++)
        if (port->offset >= plugin->state_size || !(port->type || port->flags & CMB_PORT_MANY))
            return cmb_error_at(error, NULL, 0, "its input '%s' is described wrongly", port->name);
    for (const cmb_port *port = plugin->outputs; port && port->name; port++)
        if (port->offset >= plugin->state_size || !port->type)
            return cmb_error_at(error, NULL, 0, "its output '%s' is described wrongly", port->name);
    return true;
}

/* The dynamic loader would map the missing part and die of SIGBUS. */
static bool is_cut_short(const char *path)
{
    ElfW(Ehdr) header;
    struct stat status;
    FILE *file = fopen(path, "rbe");
    bool cut = file && fread(&header, sizeof header, 1, file) == 1 &&
               memcmp(header.e_ident, ELFMAG, SELFMAG) == 0 && fstat(fileno(file), &status) == 0 &&
               header.e_shoff > (size_t)status.st_size;
    if (file)
        fclose(file);
    return cut;
}

static bool read_descriptor(const char *path, cmb_plugin *plugin, cmb_error *error)
{
    if (is_cut_short(path))
        return cmb_error_at(error, NULL, 0, "the file is cut short");
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!library)
        return cmb_error_at(error, NULL, 0, "%s", dlerror());
    const cmb_plugin *found = dlsym(library, "camber_plugin");
    if (!found)
        return cmb_error_at(error, NULL, 0, "it has no descriptor, the symbol 'camber_plugin'");
    if (found->abi_major != CMB_ABI_MAJOR || found->abi_minor > CMB_ABI_MINOR)
        return cmb_error_at(error, NULL, 0,
                            "it was built for ABI %d.%d, and this Camber has %d.%d; rebuild it",
                            found->abi_major, found->abi_minor, CMB_ABI_MAJOR, CMB_ABI_MINOR);
    if (found->size < SMALLEST_DESCRIPTOR)
        return cmb_error_at(error, NULL, 0, "its descriptor has only %u bytes", found->size);
    memcpy(plugin, found, found->size < sizeof *plugin ? found->size : sizeof *plugin);
    return check_descriptor(plugin, error);
}

const cmb_plugin *load_library(const char *path, cmb_error *error)
{
    cmb_plugin *plugin = arena_keep(&descriptors, CMB_NEW(cmb_plugin, 1));
    active_library = path;
    bool loaded = read_descriptor(path, plugin, error);
    active_library = NULL;
    return loaded ? plugin : NULL;
}

/* Opens a plugin's library. Libraries stay loaded. */
#ifndef KERNEL_ENGINE_LOADER_H
#define KERNEL_ENGINE_LOADER_H

#include <camber/error.h>
#include <camber/plugin.h>

/* The descriptor at this kernel's size, or NULL. */
const cmb_plugin *load_library(const char *path, cmb_error *error);

#endif

/* INI files, by inih on top of the text layer. */
#ifndef CAMBER_INI_H
#define CAMBER_INI_H

#include <camber/error.h>

CMB_BEGIN_DECLS

typedef struct {
    const char *file;
    size_t line;
    const char *section, *key, *value;
} cmb_ini_entry;

/* Returns false after recording why the entry is wrong. */
typedef bool cmb_ini_handler(void *context, const cmb_ini_entry *entry, cmb_error *error);

bool cmb_ini_read(const char *path, cmb_ini_handler *handler, void *context, cmb_error *error);

CMB_END_DECLS

#endif

/* The parameter `rig`: cameras of unlike lenses. docs/methods/multibody.md lists its keys. */
#ifndef RIG_H
#define RIG_H

#include <camber/lens.h>
#include <camber/table.h>

/* Reads one entry, less the image's size. Returns its input's name; check the error. */
const char *read_lens(const cmb_value *entry, cmb_lens *lens, cmb_error *error);

#endif

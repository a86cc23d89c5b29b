/* The plugin whose work happens elsewhere, as its node knows it: its ports, and for a library its state. */
#ifndef BRIDGE_PROCESS_GUEST_H
#define BRIDGE_PROCESS_GUEST_H

#include <camber/plugin.h>

typedef struct {
    const char *name;
    const cmb_type *type;
    uint32_t flags;
    void *slot; /* which the kernel binds */
} guest_input;

typedef struct {
    const char *name;
    const cmb_type *type;
    void *message; /* that readers see */
    void *own;     /* that a library writes, in its process */
} guest_output;

typedef struct {
    cmb_plugin plugin; /* zero for a program */
    void *state;
    guest_input *inputs;
    guest_output *outputs;
    size_t input_count, output_count;
    void **blocks;
    size_t block_count;
} guest;

/* Loads and configures a library. `params` has each parameter's checked value under its name. */
cmb_status guest_load(guest *self, const char *library, const cmb_value *params, const cmb_host *host);

/* Takes a program's ports, from lists of { name, type, flags }. */
cmb_status guest_declare(guest *self, const cmb_value *ports, const cmb_host *host);
void guest_free(guest *self);

/* A host's services get nothing but the host. While some are replaced, its node's name therefore lies at the
 * start of what they need. */
typedef struct {
    char name[256];
} host_label;

cmb_host *host_relabel(const cmb_host *host, host_label *label);

#endif

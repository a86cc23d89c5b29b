/* A node's inputs, laid into the memory that it shares with its process. Each keeps its place until it
 * changes. */
#ifndef BRIDGE_PROCESS_INPUTS_H
#define BRIDGE_PROCESS_INPUTS_H

#include "guest.h"
#include "wire.h"

typedef struct {
    const void *message; /* that was laid there */
    size_t offset, size, room;
} berth;

typedef struct {
    uint8_t *mapped;
    size_t size, used;
    berth *berths;
    size_t berth_count;
    cmb_bytes scratch;
    wire_input *listed;
} arena;

/* Lists them in the request. With `all`, those that are not fresh are laid anew too. False if memory ran out.
 */
bool lay_inputs(arena *self, int descriptor, const guest *plugin, bool all, const cmb_host *host,
                wire_request *request);
void arena_free(arena *self);

#endif

#include "inputs.h"

#include <sys/mman.h>
#include <unistd.h>

enum { ALIGNMENT = 64 };

static bool make_room(arena *self, int descriptor, berth *spot, size_t size)
{
    if (size <= spot->room)
        return true;
    spot->offset = self->used;
    spot->room = (size + size / 2 + ALIGNMENT) / ALIGNMENT * ALIGNMENT;
    self->used += spot->room;
    if (self->used <= self->size)
        return true;
    if (self->mapped)
        munmap(self->mapped, self->size);
    self->size = 2 * self->used;
    void *mapped = ftruncate(descriptor, (off_t)self->size) == 0
                       ? mmap(NULL, self->size, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0)
                       : MAP_FAILED;
    self->mapped = mapped == MAP_FAILED ? NULL : mapped;
    return self->mapped;
}

static bool lay(arena *self, int descriptor, uint32_t port, cmb_message given, bool all,
                wire_request *request)
{
    if (request->input_count == self->berth_count)
        CMB_PUSH(self->berths, self->berth_count, (berth){0});
    berth *spot = &self->berths[request->input_count];
    bool changed = given.data && (given.fresh || all || given.data != spot->message);
    if (changed) {
        self->scratch.size = 0;
        encode(&self->scratch, given.type, given.data);
        if (!make_room(self, descriptor, spot, self->scratch.size))
            return false;
        memcpy(self->mapped + spot->offset, self->scratch.data, self->scratch.size);
        spot->size = self->scratch.size;
    }
    spot->message = given.data;
    CMB_PUSH(self->listed, request->input_count,
             (wire_input){port, given.node, given.port, given.type->name, given.data != NULL, given.fresh,
                          changed, spot->offset, spot->size});
    return true;
}

bool lay_inputs(arena *self, int descriptor, const guest *plugin, bool all, const cmb_host *host,
                wire_request *request)
{
    for (uint32_t number = 0; number < plugin->input_count; number++) {
        const guest_input *port = &plugin->inputs[number];
        const void *data = port->flags & CMB_PORT_MANY ? NULL : *(const void **)port->slot;
        cmb_message single = {data, port->type, "", "", host->fresh(host, data)};
        cmb_messages given =
            port->flags & CMB_PORT_MANY ? *(cmb_messages *)port->slot : (cmb_messages){&single, 1};
        for (size_t i = 0; i < given.count; i++)
            if (!lay(self, descriptor, number, given.items[i], all, request))
                return false;
    }
    request->inputs = self->listed;
    request->arena_size = self->size;
    return true;
}

void arena_free(arena *self)
{
    if (self->mapped)
        munmap(self->mapped, self->size);
    free(self->berths);
    free(self->scratch.data);
    free(self->listed);
}

#include "node.h"
#include "host.h"
#include "signals.h"

#include <camber/reflect.h>

void node_init(node *self, run *owner, const char *name, const cmb_plugin *plugin)
{
    self->run = owner;
    self->plugin = *plugin;
    self->plugin.name = arena_text(&self->owned, plugin->name);
    host_init(self, name);
    char *state = self->state = cmb_alloc(1, plugin->state_size);
    const cmb_host *host = &self->host;
    self->configuring = true;
    for (const cmb_port *port = plugin->inputs; port && port->name; port++)
        host->add_input(host, port->name, port->type, port->flags, state + port->offset);
    for (const cmb_port *port = plugin->outputs; port && port->name; port++) {
        *(void **)(state + port->offset) = host->add_output(host, port->name, port->type);
        self->outputs[self->output_count - 1].flags = port->flags;
    }
}

cmb_status node_call(node *self, cmb_callback *callback)
{
    active_node = self;
    cmb_status status = callback ? callback(self->state, &self->host) : CMB_OK;
    active_node = NULL;
    return status == CMB_IDLE ? CMB_OK : status;
}

void node_destroy(node *self)
{
    if (!self->state)
        return;
    active_node = self;
    if (self->plugin.destroy)
        self->plugin.destroy(self->state);
    active_node = NULL;
    for (size_t i = 0; i < self->input_count; i++) {
        free(self->inputs[i].sources);
        free(self->inputs[i].many);
    }
    for (size_t i = 0; i < self->output_count; i++) {
        if (self->outputs[i].inherited)
            cmb_message_free(self->outputs[i].type, self->outputs[i].inherited);
        free(self->outputs[i].inherited);
    }
    free(self->inputs);
    free(self->outputs);
    free(self->state);
    arena_free(&self->owned);
    self->state = NULL;
    self->run->epoch++;
}

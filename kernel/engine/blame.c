#include "blame.h"

#include <camber/reflect.h>

/* An interval's open end is infinite by design. */
static const cmb_field *bad_number(const channel *port)
{
    const cmb_field *field = port->data ? cmb_message_nonfinite(port->type, port->data) : NULL;
    return field && cmb_choice_index("low|high", field->name) < 0 ? field : NULL;
}

static const channel *bad_input(const node *reader)
{
    for (const input *port = reader->inputs; port < reader->inputs + reader->input_count; port++)
        for (size_t i = 0; i < port->count && port->type; i++)
            if (bad_number(port->sources[i]))
                return port->sources[i];
    return NULL;
}

/* Free the result. The count of nodes bounds the walk, as `previous` closes loops. */
static char *name_origin(const channel *port)
{
    const channel *earlier;
    for (size_t hops = 0; hops < port->owner->run->count && (earlier = bad_input(port->owner)); hops++)
        port = earlier;
    const node *writer = port->owner->relieved ? port->owner->standby : port->owner;
    return cmb_format("node '%s' (%s) wrote a number that is not finite, in %s.%s", writer->host.node,
                      writer->plugin.name, port->name, bad_number(port)->name);
}

void blame_inputs(node *failed)
{
    const channel *port = bad_input(failed);
    if (!port)
        return;
    char *origin = name_origin(port), *cause = cmb_copy_text(failed->failure);
    cmb_fail(&failed->host, "%s; so %s", origin, cause);
    free(origin);
    free(cause);
}

void blame_outputs(const run *self)
{
    for (size_t i = 0; i < self->count; i++) {
        const node *writer = self->order[i];
        for (const channel *port = writer->outputs; port < writer->outputs + writer->output_count; port++) {
            if (!bad_number(port))
                continue;
            char *origin = name_origin(port);
            cmb_warn(&writer->host, "%s", origin);
            free(origin);
            return;
        }
    }
}

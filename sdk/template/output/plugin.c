#include <camber/plugin.h>

typedef struct {
    const char *name;
    cmb_messages messages;
    FILE *file;
} logger;

static cmb_status step(void *state, const cmb_host *host)
{
    logger *self = state;
    if (!host->output_folder)
        return CMB_OK;
    if (!self->file)
        self->file = host->create(host, self->name); /* the host closes it */
    for (size_t i = 0; self->file && i < self->messages.count; i++) {
        const cmb_message *message = &self->messages.items[i];
        if (message->fresh)
            fprintf(self->file, "%.6f %s.%s %s\n", host->time, message->node, message->port,
                    message->type->name);
    }
    return self->file ? CMB_OK : CMB_FAILED;
}

CMB_PLUGIN(logger, "output.example", "Logs which ports are written when.",
           CMB_PARAMS(CMB_TEXT(logger, name, "ports.log", "of the file")),
           CMB_INPUTS(CMB_ANY(logger, messages, CMB_PORT_TRUTH)), .step = step);

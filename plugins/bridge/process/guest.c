#include "guest.h"

#include <camber/reflect.h>
#include <camber/memory.h>
#include <camber/table.h>
#include <dlfcn.h>

typedef struct {
    host_label label;
    guest *guest;
    cmb_host real;
} configuring;

cmb_host *host_relabel(const cmb_host *host, host_label *label)
{
    cmb_host *changed = (cmb_host *)host;
    snprintf(label->name, sizeof label->name, "%s", host->node);
    changed->node = label->name;
    return changed;
}

static void *keep(guest *self, void *block)
{
    CMB_PUSH(self->blocks, self->block_count, block);
    return block;
}

static void note_input(const cmb_host *host, const char *name, const cmb_type *type, uint32_t flags,
                       void *slot)
{
    const configuring *work = (const configuring *)host->node;
    guest *self = work->guest;
    work->real.add_input(host, name, type, flags, slot);
    CMB_PUSH(self->inputs, self->input_count,
             (guest_input){keep(self, cmb_copy_text(name)), type, flags, slot});
}

static void *note_output(const cmb_host *host, const char *name, const cmb_type *type)
{
    const configuring *work = (const configuring *)host->node;
    guest *self = work->guest;
    guest_output port = {keep(self, cmb_copy_text(name)), type, work->real.add_output(host, name, type),
                         NULL};
    port.own = keep(self, cmb_alloc(1, type->size));
    CMB_PUSH(self->outputs, self->output_count, port);
    return port.own;
}

static cmb_host *begin_configuring(configuring *work, guest *self, const cmb_host *host)
{
    *work = (configuring){.guest = self, .real = *host};
    cmb_host *noting = host_relabel(host, &work->label);
    noting->add_input = note_input;
    noting->add_output = note_output;
    return noting;
}

static void set_list(guest *self, cmb_param_kind kind, const cmb_value *value, void *slot)
{
    double *reals = keep(self, CMB_NEW(double, value->count));
    const char **texts = keep(self, CMB_NEW(const char *, value->count));
    for (size_t i = 0; i < value->count; i++) {
        reals[i] = value->items[i].number;
        texts[i] = value->items[i].text;
    }
    if (kind == CMB_PARAM_REALS)
        *(cmb_reals *)slot = (cmb_reals){reals, value->count};
    else
        *(cmb_texts *)slot = (cmb_texts){texts, value->count};
}

static void set_param(guest *self, const cmb_param *param, const cmb_value *value)
{
    void *slot = (char *)self->state + param->offset;
    if (param->kind == CMB_PARAM_REAL)
        *(double *)slot = value->number;
    else if (param->kind == CMB_PARAM_INT || param->kind == CMB_PARAM_CHOICE)
        *(int *)slot = (int)value->number;
    else if (param->kind == CMB_PARAM_FLAG)
        *(bool *)slot = value->number != 0;
    else if (param->kind == CMB_PARAM_TEXT || param->kind == CMB_PARAM_PATH)
        *(const char **)slot = value->text;
    else if (param->kind == CMB_PARAM_TABLE)
        *(const cmb_value **)slot = &value->items[0];
    else
        set_list(self, param->kind, value, slot);
}

cmb_status guest_load(guest *self, const char *library, const cmb_value *params, const cmb_host *host)
{
    void *loaded = dlopen(library, RTLD_NOW | RTLD_NOLOAD);
    const cmb_plugin *found = loaded ? dlsym(loaded, "camber_plugin") : NULL;
    if (!found || !params)
        return cmb_refuse(host, "%s is no plugin that is loaded; give its node `isolate = true`", library);
    const cmb_plugin *plugin =
        memcpy(&self->plugin, found, found->size < sizeof *found ? found->size : sizeof *found);
    char *state = self->state = cmb_alloc(1, plugin->state_size);
    for (const cmb_param *param = plugin->params; param && param->name; param++) {
        const char *dot = strrchr(param->name, '.');
        const cmb_value *value = cmb_table_get(params, dot ? dot + 1 : param->name);
        if (value)
            set_param(self, param, value);
    }
    configuring work;
    cmb_host *noting = begin_configuring(&work, self, host);
    for (const cmb_port *port = plugin->inputs; port && port->name; port++)
        note_input(noting, port->name, port->type, port->flags, state + port->offset);
    for (const cmb_port *port = plugin->outputs; port && port->name; port++)
        *(void **)(state + port->offset) = note_output(noting, port->name, port->type);
    cmb_status status = plugin->configure ? plugin->configure(state, noting) : CMB_OK;
    *noting = work.real;
    return status;
}

static void declare_ports(guest *self, const cmb_value *ports, bool are_inputs, const cmb_host *noting,
                          cmb_error *error)
{
    for (size_t i = 0; i < ports->count && !cmb_failed(error); i++) {
        const cmb_value *port = &ports->items[i];
        const char *name = cmb_table_text(port, "name", NULL, error),
                   *type_name = cmb_table_text(port, "type", "", error);
        uint32_t flags = (uint32_t)cmb_table_integer(port, "flags", 0, 0, UINT8_MAX, error);
        const cmb_type *type = !cmb_failed(error) && *type_name ? noting->find_type(noting, type_name) : NULL;
        if (!type && !(are_inputs && flags & CMB_PORT_MANY && !*type_name))
            cmb_error_record(error, port->file, (size_t)port->line, "a port has no known type");
        else if (are_inputs)
            note_input(noting, name, type, flags, keep(self, CMB_NEW(cmb_messages, 1)));
        else
            note_output(noting, name, type);
    }
}

cmb_status guest_declare(guest *self, const cmb_value *ports, const cmb_host *host)
{
    cmb_error error = {0};
    configuring work;
    cmb_host *noting = begin_configuring(&work, self, host);
    if (ports && cmb_table_expect(ports, "inputs|outputs", &error)) {
        declare_ports(self, cmb_table_list(ports, "inputs", 0, &error), true, noting, &error);
        declare_ports(self, cmb_table_list(ports, "outputs", 0, &error), false, noting, &error);
    }
    *noting = work.real;
    return cmb_failed(&error) ? cmb_refuse(host, "%s", error.text) : CMB_OK;
}

void guest_free(guest *self)
{
    if (self->state && self->plugin.destroy)
        self->plugin.destroy(self->state);
    for (size_t i = 0; i < self->output_count; i++)
        cmb_message_free(self->outputs[i].type, self->outputs[i].message);
    for (size_t i = 0; i < self->block_count; i++)
        free(self->blocks[i]);
    free(self->blocks);
    free(self->state);
    free(self->inputs);
    free(self->outputs);
}

/* libFuzzer's entry, linked with one plugin. Each input is written to the file FUZZ_FILE, and the plugin is
 * run for a few ticks with the parameters FUZZ_SET, as in "path=. sequence=1". It may refuse anything, but it
 * must say why, and put out no NaN. A format is asked to read the file. */
#include <camber/harness.h>
#include <camber/memory.h>
#include <camber/msg/scene.h>
#include <camber/reflect.h>
#include <camber/text.h>

enum { MOST_SETTINGS = 8, TICKS = 4 };

static bool is_table(const char *name)
{
    for (const cmb_param *param = camber_plugin.params; param->name; param++)
        if (param->kind == CMB_PARAM_TABLE &&
            strcmp(strchr(param->name, '.') ? strrchr(param->name, '.') + 1 : param->name, name) == 0)
            return true;
    return false;
}

static void set_params(cmb_harness *harness, char *settings, cmb_value tables[MOST_SETTINGS])
{
    for (char *name; (name = cmb_next_word(&settings, " =")); tables++) {
        *tables = (cmb_value){.kind = CMB_VALUE_TEXT, .file = "fuzz", .text = cmb_next_word(&settings, " ")};
        if (is_table(name))
            cmb_harness_set_table(harness, name, tables);
        else
            cmb_harness_set(harness, name, tables->text);
    }
}

static bool needs_inputs(void)
{
    for (const cmb_port *port = camber_plugin.inputs; port && port->name; port++)
        if (!(port->flags & (CMB_PORT_OPTIONAL | CMB_PORT_MANY)))
            return true;
    return false;
}

static void expect(bool holds, const char *what, const char *name)
{
    if (!holds) {
        fprintf(stderr, "%s: %s %s\n", camber_plugin.name, what, name);
        abort();
    }
}

static void check_outputs(const cmb_harness *harness)
{
    for (const cmb_port *port = camber_plugin.outputs; port && port->name; port++) {
        const cmb_field *field = cmb_message_nonfinite(port->type, cmb_harness_output(harness, port->name));
        bool is_open_end = field && (strcmp(field->name, "low") == 0 || strcmp(field->name, "high") == 0);
        expect(!field || is_open_end, "put out a NaN or an infinity in", field ? field->name : "");
    }
}

static cmb_status read_scene(cmb_harness *harness, const char *path)
{
    cmb_scene_request request = {.path = path,
                                 .vehicle = {.wheelbase = 2.5,
                                             .width = 1.8,
                                             .max_steer = 0.6,
                                             .max_speed = 20,
                                             .max_deceleration = 5,
                                             .max_lateral_acceleration = 3}};
    cmb_scene scene = {0};
    cmb_status status = camber_plugin.functions[1].call(&request, &scene, cmb_harness_host(harness));
    expect(status != CMB_OK || !cmb_message_nonfinite(&cmb_map_type, &scene.map),
           "put out a NaN or an infinity in", "map");
    cmb_message_free(&cmb_scene_type, &scene);
    return status;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    const char *path = getenv("FUZZ_FILE"), *given = getenv("FUZZ_SET");
    expect(path && given, "needs", "FUZZ_FILE and FUZZ_SET");
    remove(path); /* some file systems flush a file that is truncated */
    FILE *file = fopen(path, "wb");
    expect(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0, "cannot write", "FUZZ_FILE");

    cmb_value tables[MOST_SETTINGS];
    char *settings = cmb_copy_text(given);
    cmb_harness *harness = cmb_harness_open(&camber_plugin);
    bool is_format = strncmp(camber_plugin.name, "format.", 7) == 0;
    if (!is_format)
        set_params(harness, settings, tables);
    const char *entry = strncmp(given, "path=", 5) == 0 ? given + 5 : path; /* of a format of several files */
    cmb_status status = is_format ? read_scene(harness, entry) : cmb_harness_start(harness);
    for (int tick = 0; tick < TICKS && status <= CMB_IDLE && !is_format && !needs_inputs(); tick++) {
        status = cmb_harness_step(harness, tick);
        if (status == CMB_OK)
            check_outputs(harness);
    }
    expect(status < CMB_FAILED || *cmb_harness_message(harness), "failed with no", "message");
    cmb_harness_close(harness);
    free(settings);
    return 0;
}

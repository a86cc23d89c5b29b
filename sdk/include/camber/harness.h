/* Runs one plugin with no kernel, for its tests. A wrong port or parameter name aborts with a message. */
#ifndef CAMBER_HARNESS_H
#define CAMBER_HARNESS_H

#include <camber/plugin.h>

CMB_BEGIN_DECLS

/* The descriptor of the plugin that the test is linked with. */
extern const cmb_plugin camber_plugin;

typedef struct cmb_harness cmb_harness;

/* With every parameter at its default. Default paths and tables are not looked up. */
cmb_harness *cmb_harness_open(const cmb_plugin *plugin);
void cmb_harness_close(cmb_harness *harness);

/* Sets a parameter as `--set` would: "2.5", "true", "left", "40, 20". */
void cmb_harness_set(cmb_harness *harness, const char *param, const char *value);
void cmb_harness_set_table(cmb_harness *harness, const char *param, const cmb_value *table);

/* Wires a message that the caller keeps, and may change between steps. It is always fresh. An input of
 * many gains one more; `type` is needed only where the input takes any. */
void cmb_harness_input(cmb_harness *harness, const char *port_name, const cmb_type *type,
                       const void *message);
const void *cmb_harness_output(const cmb_harness *harness, const char *port_name);

/* Calls configure and start. The first step does so unless the test did. */
cmb_status cmb_harness_start(cmb_harness *harness);

/* One tick at a time in seconds. The clock's owner gives its own, or CMB_END. */
cmb_status cmb_harness_step(cmb_harness *harness, double time);
cmb_status cmb_harness_finish(cmb_harness *harness);

/* The last failure, verdict or warning; "" if there was none. */
const char *cmb_harness_message(const cmb_harness *harness);

/* NAN if it was never set. */
double cmb_harness_metric(const cmb_harness *harness, const char *name);

/* The host, to change its seed or to pass it to plain functions. Its files are temporary. */
cmb_host *cmb_harness_host(cmb_harness *harness);

CMB_END_DECLS

#endif

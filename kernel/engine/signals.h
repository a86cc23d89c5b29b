/* A crash names its node and leaves no half-written file. While a run is open, Ctrl-C ends it in good
 * order; a second one, or one with no run, ends the process. */
#ifndef KERNEL_ENGINE_SIGNALS_H
#define KERNEL_ENGINE_SIGNALS_H

#include "graph.h"

#include <signal.h>

extern const node *volatile active_node;
extern const char *volatile active_library;
extern volatile sig_atomic_t open_runs, interrupted;

void signals_install(void);
void say(const char *text); /* on stderr; these two are safe in a signal handler */
void say_number(uint64_t number);
void *signals_give_stack(void); /* to the calling thread, which passes it to signals_take_stack */
void signals_take_stack(void *stack);

#endif

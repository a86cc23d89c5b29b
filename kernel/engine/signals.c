#include "signals.h"
#include "files.h"

#include <unistd.h>

enum { STACK_SIZE = 1 << 18 };

const node *volatile active_node;
const char *volatile active_library;
volatile sig_atomic_t open_runs, interrupted;

void say(const char *text)
{
    if (write(STDERR_FILENO, text, strlen(text)) < 0)
        _exit(1);
}

void say_number(uint64_t number)
{
    if (number >= 10)
        say_number(number / 10);
    say((char[]){(char)('0' + number % 10), '\0'});
}

static void on_crash(int number)
{
    const node *culprit = active_node;
    files_unlink_all();
    say("camber: ");
    if (culprit) {
        say("node '");
        say(culprit->host.node);
        say("' (");
        say(culprit->plugin.name);
        say(") crashed at tick ");
        say_number(culprit->run->ticks);
    } else {
        say(active_library ? active_library : "the kernel");
        say(active_library ? " crashed while it was loaded" : " crashed");
    }
    say(number == SIGABRT  ? ": it aborted\n"
        : number == SIGFPE ? ": arithmetic fault\n"
        : number == SIGILL ? ": illegal instruction\n"
                           : ": invalid memory access\n");
    _exit(active_library ? 2 : 1);
}

static void on_interrupt(int number)
{
    if (open_runs && !interrupted) {
        interrupted = true;
        say("\ncamber: writing the outputs; a second Ctrl-C drops them\n");
        return;
    }
    files_unlink_all();
    signal(number, SIG_DFL);
    raise(number);
}

void *signals_give_stack(void)
{
    /* A handler that reports a stack overflow needs a stack of its own. */
    stack_t stack;
    if (sigaltstack(NULL, &stack) == 0 && !(stack.ss_flags & SS_DISABLE))
        return NULL;
    stack = (stack_t){.ss_sp = cmb_alloc(STACK_SIZE, 1), .ss_size = STACK_SIZE};
    sigaltstack(&stack, NULL);
    return stack.ss_sp;
}

void signals_take_stack(void *stack)
{
    if (stack)
        sigaltstack(&(stack_t){.ss_flags = SS_DISABLE}, NULL);
    free(stack);
}

void signals_install(void)
{
    static const int crashes[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT};
    static const int interrupts[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < CMB_COUNT(crashes); i++)
        sigaction(crashes[i], &(struct sigaction){.sa_handler = on_crash, .sa_flags = SA_ONSTACK}, NULL);
    for (size_t i = 0; i < CMB_COUNT(interrupts); i++) {
        struct sigaction before;
        sigaction(interrupts[i], NULL, &before);
        if (before.sa_handler != SIG_IGN) /* as under nohup */
            sigaction(interrupts[i], &(struct sigaction){.sa_handler = on_interrupt, .sa_flags = SA_RESTART},
                      NULL);
    }
    signal(SIGXFSZ, SIG_IGN); /* the write fails instead, and is reported */
    atexit(files_unlink_all);
}

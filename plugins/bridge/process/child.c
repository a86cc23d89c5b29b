#include "child.h"
#include "serve.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum { LOOK_MICROSECONDS = 20000, CALLS_BETWEEN_LOOKS = 16 }; /* at its memory */
enum { LOOKS_TO_END = 100, NOT_FOUND = 127 };

/* In a copy of the run, exit() would also discard the files of the original. */
static void leave_at_once(int status, void *unused)
{
    (void)unused;
    _exit(status);
}

static void detach(pid_t parent)
{
    static const int crashes[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGTERM, SIGALRM};
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent)
        _exit(1);
    for (size_t i = 0; i < CMB_COUNT(crashes); i++)
        signal(crashes[i], SIG_DFL);
    signal(SIGINT, SIG_IGN); /* the run decides how to end */
    signal(SIGHUP, SIG_IGN);
    on_exit(leave_at_once, NULL);
}

static _Noreturn void execute(cmb_texts command, int socket, int arena)
{
    char **words = CMB_NEW(char *, command.count + 1);
    memcpy(words, command.items, command.count * sizeof *words);
    socket = fcntl(socket, F_DUPFD_CLOEXEC, WIRE_ARENA + 1);
    arena = fcntl(arena, F_DUPFD_CLOEXEC, WIRE_ARENA + 1);
    if (dup2(socket, WIRE_SOCKET) >= 0 && dup2(arena, WIRE_ARENA) >= 0 &&
        dup2(STDERR_FILENO, STDOUT_FILENO) >= 0)
        execvp(words[0], words);
    _exit(NOT_FOUND);
}

static double resident_megabytes(pid_t id)
{
    char path[64], text[128] = "";
    snprintf(path, sizeof path, "/proc/%d/statm", (int)id);
    int file = open(path, O_RDONLY | O_CLOEXEC);
    bool known = file >= 0 && read(file, text, sizeof text - 1) > 0 && strchr(text, ' ');
    if (file >= 0)
        close(file);
    return known ? (double)strtol(strchr(text, ' '), NULL, 10) * (double)sysconf(_SC_PAGESIZE) / 1e6 : 0;
}

bool child_start(child *self, cmb_texts command, guest *library, const cmb_host *host, cmb_error *error)
{
    int ends[2];
    self->arena = memfd_create("camber", MFD_CLOEXEC);
    if (self->arena < 0 || socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return cmb_error_at(error, NULL, 0, "its process cannot be started: %s", strerror(errno));
    self->wire.socket = ends[0];
    setsockopt(ends[0], SOL_SOCKET, SO_RCVTIMEO, &(struct timeval){0, LOOK_MICROSECONDS},
               sizeof(struct timeval));
    pid_t parent = getpid();
    self->first_megabytes = command.count ? 0 : resident_megabytes(parent);
    fflush(NULL);
    pid_t id = fork();
    if (id == 0) {
        detach(parent);
        close(ends[0]);
        if (command.count)
            execute(command, ends[1], self->arena);
        serve(library, host, ends[1], self->arena);
    }
    if (id < 0)
        cmb_error_record(error, NULL, 0, "its process cannot be started: %s", strerror(errno));
    close(ends[1]);
    self->id = id > 0 ? id : 0;
    return id > 0;
}

/* Returns how it ended. */
static int reap(child *self)
{
    int status = 0;
    if (self->id && kill(self->id, SIGKILL) == 0)
        while (waitpid(self->id, &status, 0) < 0 && errno == EINTR)
            continue;
    self->id = 0;
    return status;
}

void child_kill(child *self)
{
    reap(self);
}

static void tell_its_end(child *self, cmb_error *error)
{
    int status = reap(self);
    if (WIFSIGNALED(status))
        cmb_error_record(error, NULL, 0, "its process died: %s", strsignal(WTERMSIG(status)));
    else if (WEXITSTATUS(status) == NOT_FOUND)
        cmb_error_record(error, NULL, 0, "its program was not found");
    else
        cmb_error_record(error, NULL, 0, "its process ended with status %d", WEXITSTATUS(status));
}

static bool has_grown_too_large(const child *self, cmb_error *error)
{
    if (resident_megabytes(self->id) - self->first_megabytes <= self->megabytes)
        return false;
    return !cmb_error_at(error, NULL, 0, "its process took more than its limit of %g MB", self->megabytes);
}

bool child_call(child *self, const wire_request *request, wire_reply *reply, double seconds, cmb_error *error)
{
    if (!self->id)
        return cmb_error_at(error, NULL, 0, "its process is gone");
    wire_result result = wire_send(&self->wire, &wire_request_type, request) ? WIRE_WAITING : WIRE_CLOSED;
    for (int looks = 1; result == WIRE_WAITING && !cmb_failed(error); looks++) {
        result = wire_receive(&self->wire, &wire_reply_type, reply);
        if ((result == WIRE_WAITING || ++self->calls % CALLS_BETWEEN_LOOKS == 0) &&
            has_grown_too_large(self, error))
            break;
        if (result == WIRE_WAITING && looks * (LOOK_MICROSECONDS / 1e6) >= seconds)
            cmb_error_record(error, NULL, 0, "it took longer than its limit of %g s", seconds);
    }
    if (result == WIRE_CLOSED)
        tell_its_end(self, error);
    if (result == WIRE_GARBAGE)
        cmb_error_record(error, NULL, 0, "its process wrote something that is no reply of protocol 1");
    if (cmb_failed(error))
        reap(self);
    return !cmb_failed(error);
}

void child_end(child *self)
{
    char rest;
    bool told = self->id && wire_send(&self->wire, &wire_request_type, &(wire_request){.call = CALL_END});
    for (int looks = 0; told && looks < LOOKS_TO_END && recv(self->wire.socket, &rest, 1, 0) < 0; looks++)
        continue;
    reap(self);
    wire_close(&self->wire);
    if (self->arena > 0)
        close(self->arena);
}

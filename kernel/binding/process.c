/* Child processes for scripts, so that a run that crashes or hangs takes nothing with it. */
#include "core.h"
#include "kernel/engine/console.h"
#include "kernel/engine/files.h"
#include <signal.h>
#include <string.h>

#include <errno.h>
#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

static void become_child(pid_t parent, double seconds, const char *log)
{
    files_forget();
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    int descriptor = log ? open(log, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666) : STDERR_FILENO;
    if (getppid() != parent || descriptor < 0 || dup2(descriptor, STDERR_FILENO) < 0)
        _exit(1);
    struct timeval limit = {(time_t)seconds, (suseconds_t)((seconds - (double)(time_t)seconds) * 1e6)};
    signal(SIGALRM, SIG_DFL);
    setitimer(ITIMER_REAL, &(struct itimerval){.it_value = limit}, NULL);
}

/* core.spawn(function, seconds or 0, log): the child exits with the status that the function returns. */
static int spawn(lua_State *lua)
{
    pid_t parent = getpid();
    double seconds = luaL_checknumber(lua, 2);
    const char *log = luaL_optstring(lua, 3, NULL);
    console_clear();
    fflush(NULL);
    pid_t child = fork();
    if (child < 0)
        return push_failure(lua, strerror(errno));
    if (child > 0) {
        lua_pushinteger(lua, child);
        return 1;
    }
    become_child(parent, seconds, log);
    lua_pushvalue(lua, 1);
    int status = lua_pcall(lua, 0, 1, 0) == LUA_OK ? (int)lua_tointeger(lua, -1) : 1;
    fflush(NULL);
    files_unlink_all();
    _exit(status);
}

/* The child that ends next: its number, and its exit status, or else nil and what killed it. */
static int wait_for_child(lua_State *lua)
{
    int status;
    pid_t child = wait(&status);
    if (child < 0)
        return 0;
    lua_pushinteger(lua, child);
    if (WIFEXITED(status)) {
        lua_pushinteger(lua, WEXITSTATUS(status));
        return 2;
    }
    return 1 + push_failure(lua, WTERMSIG(status) == SIGALRM ? "timeout" : strsignal(WTERMSIG(status)));
}

void open_process(lua_State *lua)
{
    luaL_setfuncs(lua, (luaL_Reg[]){{"spawn", spawn}, {"wait", wait_for_child}, {NULL, NULL}}, 0);
}

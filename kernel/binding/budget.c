/* The limits on a config's time and memory. Time is a count of lines, so that it is the same on every
 * machine; a timer catches only what runs long within one line, such as a pathological string pattern. */
#include "core.h"
#include "kernel/engine/signals.h"
#include "kernel/engine/files.h"

#include <sys/time.h>
#include <unistd.h>

enum { LINE_BUDGET = 20000000, MEMORY_BUDGET_MIB = 256, BACKSTOP_SECONDS = 10 };

static struct {
    size_t in_use, ceiling; /* bytes; 0 is no ceiling */
    long lines_left;
    const char *source; /* only to tell that the file changed */
    char file[1024];
    int line;
    bool refused_memory;
} budget;

void *budget_allocate(void *unused, void *block, size_t old_size, size_t size)
{
    (void)unused;
    size_t after = budget.in_use - (block ? old_size : 0) + size;
    if (budget.ceiling && after > budget.ceiling && after > budget.in_use) {
        budget.refused_memory = true;
        return NULL;
    }
    if (!size)
        free(block);
    void *moved = size ? realloc(block, size) : NULL;
    if (moved || !size)
        budget.in_use = after;
    return moved;
}

static void on_line(lua_State *lua, lua_Debug *place)
{
    lua_getinfo(lua, "S", place);
    if (place->source[0] == '@') {
        if (place->source != budget.source)
            snprintf(budget.file, sizeof budget.file, "%s", place->source + 1);
        budget.source = place->source;
        budget.line = place->currentline;
        if (budget.lines_left < 0) {
            lua_pushliteral(lua, "over budget");
            lua_error(lua);
        }
    }
    budget.lines_left--;
}

static void on_timer(int number)
{
    (void)number;
    files_unlink_all();
    say("camber: ");
    say(budget.file);
    say(":");
    say_number((uint64_t)budget.line);
    say(": this does not end; it was stopped after ");
    say_number(BACKSTOP_SECONDS);
    say(" s\n");
    _exit(2);
}

static void set_timer(int seconds)
{
    setitimer(ITIMER_VIRTUAL, &(struct itimerval){.it_value.tv_sec = seconds}, NULL);
}

/* core.limited(with the timer, f, ...) is pcall(f, ...) within the budget. Inner calls share it. */
static int limited(lua_State *lua)
{
    bool outermost = !budget.ceiling, timed = outermost && lua_toboolean(lua, 1);
    if (outermost) {
        budget.ceiling = budget.in_use + ((size_t)MEMORY_BUDGET_MIB << 20);
        budget.lines_left = LINE_BUDGET;
        budget.source = NULL;
        lua_sethook(lua, on_line, LUA_MASKLINE, 0);
    }
    if (timed)
        set_timer(BACKSTOP_SECONDS);
    budget.refused_memory = false;
    int status = lua_pcall(lua, lua_gettop(lua) - 2, 1, 0);
    if (timed)
        set_timer(0);
    if (outermost) {
        budget.ceiling = 0;
        lua_sethook(lua, NULL, 0, 0);
    }
    if (status != LUA_OK && budget.lines_left < 0)
        lua_pushfstring(lua, "%s:%d: this does not end; it was stopped after %d million lines", budget.file,
                        budget.line, LINE_BUDGET / 1000000);
    else if (status == LUA_ERRMEM && budget.refused_memory)
        lua_pushfstring(lua, "%s:%d: this takes more memory than the %d MiB allowed", budget.file,
                        budget.line, MEMORY_BUDGET_MIB);
    lua_pushboolean(lua, status == LUA_OK);
    lua_insert(lua, -2);
    return 2;
}

void open_budget(lua_State *lua)
{
    sigaction(SIGVTALRM, &(struct sigaction){.sa_handler = on_timer}, NULL);
    lua_pushcfunction(lua, limited);
    lua_setfield(lua, -2, "limited");
}

/* What Lua lacks: folders, the toolkit's readers, patterns and a clock. Failures return nil and a message. */
#include "core.h"
#include "kernel/engine/console.h"
#include "kernel/engine/files.h"
#include "kernel/engine/pattern.h"
#include "kernel/engine/timing.h"
#include <camber/memory.h>

#include <camber/csv.h>
#include <camber/ini.h>
#include <dirent.h>
#include <errno.h>
#include <float.h>
#include <sched.h>
#include <sys/stat.h>
#include <unistd.h>

static int result_or_failure(lua_State *lua, const cmb_error *error)
{
    return cmb_failed(error) ? push_failure(lua, error->text) : 1;
}

/* "file" or "folder", the size, what tells it from all other files, and when it last changed; or nothing. */
static int kind_of(lua_State *lua)
{
    struct stat status;
    if (stat(luaL_checkstring(lua, 1), &status) != 0)
        return 0;
    lua_pushstring(lua, S_ISDIR(status.st_mode) ? "folder" : "file");
    lua_pushinteger(lua, status.st_size);
    lua_pushfstring(lua, "%I:%I", (lua_Integer)status.st_dev, (lua_Integer)status.st_ino);
    lua_pushinteger(lua, (lua_Integer)status.st_mtim.tv_sec * 1000000000 + status.st_mtim.tv_nsec);
    return 4;
}

static int list_folder(lua_State *lua)
{
    DIR *folder = opendir(luaL_checkstring(lua, 1));
    if (!folder)
        return luaL_fileresult(lua, 0, lua_tostring(lua, 1));
    lua_newtable(lua);
    for (const struct dirent *entry; (entry = readdir(folder));) {
        if (entry->d_name[0] != '.') {
            lua_pushstring(lua, entry->d_name);
            append(lua);
        }
    }
    closedir(folder);
    return 1;
}

static int make_folder(lua_State *lua)
{
    cmb_error error = {0};
    const char *path = luaL_checkstring(lua, 1);
    if (make_folders(path, &error) && access(path, W_OK) != 0)
        cmb_error_record(&error, path, 0, "cannot be written: %s", strerror(errno));
    return result_or_failure(lua, &error);
}

static int real_path(lua_State *lua)
{
    char *path = realpath(luaL_checkstring(lua, 1), NULL);
    lua_pushstring(lua, path);
    free(path);
    return 1;
}

static int read_text(lua_State *lua)
{
    enum { LARGEST_UNDER_BUDGET = 64 << 20 };
    cmb_error error = {0};
    cmb_text text;
    if (cmb_text_open(&text, luaL_checkstring(lua, 1), &error) && lua_gethook(lua) &&
        text.size > LARGEST_UNDER_BUDGET)
        cmb_error_record(&error, text.path, 0, "is too large for a config");
    if (!cmb_failed(&error))
        lua_pushlstring(lua, text.content, text.size);
    cmb_text_close(&text);
    return result_or_failure(lua, &error);
}

static int write_file(lua_State *lua)
{
    cmb_error error = {0};
    size_t size;
    const char *bytes = luaL_checklstring(lua, 2, &size);
    FILE *file = file_stage(&error, luaL_checkstring(lua, 1), &error);
    if (file) {
        fwrite(bytes, 1, size, file);
        files_commit(&error, &error);
    }
    return result_or_failure(lua, &error);
}

static bool append_entry(void *lua, const cmb_ini_entry *entry, cmb_error *error)
{
    (void)error;
    lua_newtable(lua);
    set_integer(lua, "line", entry->line);
    set_text(lua, "section", entry->section);
    set_text(lua, "key", entry->key);
    set_text(lua, "value", entry->value);
    append(lua);
    return true;
}

static int read_ini(lua_State *lua)
{
    cmb_error error = {0};
    const char *path = luaL_checkstring(lua, 1);
    lua_newtable(lua);
    cmb_ini_read(path, append_entry, lua, &error);
    return result_or_failure(lua, &error);
}

static void push_row(lua_State *lua, cmb_csv *csv, bool with_texts)
{
    lua_createtable(lua, (int)csv->name_count, 1);
    set_integer(lua, "line", csv->line);
    for (int column = 0; column < (int)csv->name_count; column++) {
        csv->error->text[0] = '\0';
        double number = cmb_csv_number(csv, column, DBL_MAX);
        if (cmb_failed(csv->error))
            lua_pushstring(lua, cmb_csv_text(csv, column));
        else
            lua_pushnumber(lua, number);
        append(lua);
    }
    csv->error->text[0] = '\0';
    if (!with_texts)
        return;
    lua_createtable(lua, (int)csv->name_count, 0);
    for (int column = 0; column < (int)csv->name_count; column++) {
        lua_pushstring(lua, cmb_csv_text(csv, column));
        append(lua);
    }
    lua_setfield(lua, -2, "texts");
}

/* Rows of numbers and, where a cell is none, texts; with `names`, each row's `line`, and perhaps its `texts`.
 */
static int read_csv(lua_State *lua)
{
    cmb_error error = {0};
    cmb_csv csv;
    bool with_texts = lua_toboolean(lua, 3);
    cmb_csv_open(&csv, luaL_checkstring(lua, 1), luaL_optstring(lua, 2, ""), &error);
    lua_newtable(lua);
    lua_newtable(lua);
    for (size_t i = 0; i < csv.name_count; i++) {
        lua_pushstring(lua, csv.names[i]);
        append(lua);
    }
    lua_setfield(lua, -2, "names");
    while (cmb_csv_next(&csv)) {
        push_row(lua, &csv, with_texts);
        append(lua);
    }
    cmb_csv_close(&csv);
    return result_or_failure(lua, &error);
}

static int matches(lua_State *lua)
{
    cmb_error error = {0};
    lua_pushboolean(lua, pattern_matches(luaL_checkstring(lua, 1), luaL_checkstring(lua, 2), &error) > 0);
    return result_or_failure(lua, &error);
}

static int name_distance(lua_State *lua)
{
    lua_pushinteger(lua, (lua_Integer)cmb_name_distance(luaL_checkstring(lua, 1), luaL_checkstring(lua, 2)));
    return 1;
}

static int now(lua_State *lua)
{
    lua_pushnumber(lua, (double)now_nanoseconds() / 1e9);
    return 1;
}

static const char *const LOG_LEVELS[] = {"error", "warning", "info", "debug", NULL};

static int set_log_level(lua_State *lua)
{
    console_level = (cmb_log_level)luaL_checkoption(lua, 1, NULL, LOG_LEVELS);
    return 0;
}

static int log_text(lua_State *lua)
{
    console_log((cmb_log_level)luaL_checkoption(lua, 1, NULL, LOG_LEVELS), luaL_optstring(lua, 3, NULL),
                luaL_checkstring(lua, 2));
    return 0;
}

static int progress(lua_State *lua)
{
    if (lua_isnoneornil(lua, 1))
        console_clear();
    else
        console_progress(luaL_checkstring(lua, 1), luaL_checknumber(lua, 2));
    return 0;
}

void open_system(lua_State *lua)
{
    static const luaL_Reg functions[] = {{"kind_of", kind_of},
                                         {"list_folder", list_folder},
                                         {"make_folder", make_folder},
                                         {"real_path", real_path},
                                         {"read_text", read_text},
                                         {"write_file", write_file},
                                         {"read_ini", read_ini},
                                         {"read_csv", read_csv},
                                         {"matches", matches},
                                         {"now", now},
                                         {"log", log_text},
                                         {"set_log_level", set_log_level},
                                         {"progress", progress},
                                         {"name_distance", name_distance},
                                         {NULL, NULL}};
    luaL_setfuncs(lua, functions, 0);
    cpu_set_t allowed;
    set_integer(lua, "cores",
                sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? (uint64_t)CPU_COUNT(&allowed) : 1);
    set_text(lua, "version", PACKAGE_VERSION);
}

/* Finding and loading Lua files. The library has globals and a `require` of its own, which scripts cannot reach. */
#include "base/depend.h"
#include "base/file.h"
#include "script/binding.h"

#include <unistd.h>

static Path absolute(const char *folder, const char *name) {
    Path here = {""};
    if (!getcwd(here.text, sizeof here.text)) here.text[0] = 0;
    return path_join(here.text, path_join(folder, name).text);
}

static Path caller_folder(lua_State *L) {
    lua_Debug frame;
    return script_caller(L, &frame) ? path_folder(frame.source + 1) : (Path){"."};
}

/* Notes a file that is not there, since a scene may be waiting for it. */
static bool exists(const Path *path) {
    if (access(path->text, F_OK) == 0) return true;
    depend_note(path->text);
    return false;
}

Path script_path(lua_State *L, const char *name, bool to_read) {
    /* A parameter's value was named by whoever set it. */
    luaL_getsubtable(L, LUA_REGISTRYINDEX, "moonshadow.origins");
    Path named = absolute(lua_getfield(L, -1, name) == LUA_TSTRING ? lua_tostring(L, -1) : caller_folder(L).text, name);
    lua_pop(L, 2);
    if (!to_read || exists(&named)) return named;
    /* A module may have been handed the name by its caller. */
    lua_Debug frame;
    for (int level = 0; level < 200 && lua_getstack(L, level, &frame); level++) {
        if (!lua_getinfo(L, "S", &frame) || !script_is_users(&frame)) continue;
        Path beside = absolute(path_folder(frame.source + 1).text, name);
        if (exists(&beside)) return beside;
    }
    static const char *const shipped[] = {"assets", "scripts", "shaders"};
    for (size_t i = 0; i < COUNT_OF(shipped); i++) {
        Path path = path_join(path_shipped(shipped[i]).text, name);
        if (access(path.text, F_OK) == 0) return path;
    }
    return named;
}

/* Pushes the chunk, or else a message and gives false. */
static bool load_file(lua_State *L, const char *path, const char *chunk_name) {
    enum { BINARY_START = 64 }; /* bytes, among which nearly every binary format has a zero */
    Bytes text = {0};
    Error error;
    bool read = file_read_text(path, &text, &error), loaded = false;
    if (read && text.count) read = file_check_data(path, &error);
    if (read && strlen(text.items) < MIN(text.count, BINARY_START))
        read = FAIL(&error, "%s is a binary file, not a script or a model in a format that can be read", path);
    if (read) {
        size_t skipped = text.items[0] == '#' ? strcspn(text.items, "\n") : 0;
        loaded = luaL_loadbufferx(L, text.items + skipped, text.count - skipped, chunk_name, "t") == LUA_OK;
    }
    free(text.items);
    if (!read) lua_pushstring(L, error.message);
    return loaded;
}

int library_require(lua_State *L) {
    const char *name = luaL_checkstring(L, 1);
    lua_settop(L, 1);
    lua_getfield(L, LUA_REGISTRYINDEX, "moonshadow.modules");
    if (lua_getfield(L, 2, name) != LUA_TNIL) return 1;
    Path path = path_shipped(lua_pushfstring(L, "scripts/lib/%s.lua", luaL_gsub(L, name, ".", "/")));
    if (!load_file(L, path.text, lua_pushfstring(L, "=%s", name))) lua_error(L);
    lua_getfield(L, LUA_REGISTRYINDEX, "moonshadow.globals");
    lua_setupvalue(L, -2, 1);
    lua_call(L, 0, 1);
    lua_pushvalue(L, -1);
    lua_setfield(L, 2, name);
    return 1;
}

static int load_script(lua_State *L) {
    const char *path = text_argument(L, 1, "the path");
    if (load_file(L, path, lua_pushfstring(L, "@%s", path))) return 1;
    lua_pushnil(L);
    lua_insert(L, -2);
    return 2;
}

static int resolve(lua_State *L) {
    lua_pushstring(L, script_path(L, text_argument(L, 1, "the path"), lua_toboolean(L, 2)).text);
    return 1;
}

static int push_caller_folder(lua_State *L) {
    lua_pushstring(L, caller_folder(L).text);
    return 1;
}

static int use_origins(lua_State *L) {
    luaL_checktype(L, 1, LUA_TTABLE);
    lua_settop(L, 1);
    lua_setfield(L, LUA_REGISTRYINDEX, "moonshadow.origins");
    return 0;
}

static int enter(lua_State *L) {
    lua_pushvalue(L, lua_upvalueindex(1));
    lua_insert(L, 1);
    lua_call(L, lua_gettop(L) - 1, LUA_MULTRET);
    return lua_gettop(L);
}

static int entry(lua_State *L) {
    lua_settop(L, 1);
    lua_pushcclosure(L, enter, 1);
    return 1;
}

static int fail(lua_State *L) { script_fail(L, "%s", luaL_checkstring(L, 1)); }

static int expected(lua_State *L) { script_expected(L, 1, luaL_checkstring(L, 2), luaL_checkstring(L, 3)); }

const Binding loader_binding = {
    .internals = METHODS(
        {"load", load_script, "fun(path: string): function?, string?", "compiles a user's file, however it was saved"},
        {"resolve", resolve, "fun(name: string, to_read: boolean): string", "the path that the calling script means"},
        {"caller_folder", push_caller_folder, "fun(): string", "the folder of the user's script nearest on the stack"},
        {"use_origins", use_origins, "fun(folders: table<string, string>)", "makes names relative to other folders"},
        {"entry", entry, "fun(f: function): function",
         "wraps a public function, so that a tail call to it keeps its caller's line"},
        {"fail", fail, "fun(message: string)", "raises at the user's line"},
        {"expected", expected, "fun(value: any, what: string, expected: string)",
         "raises that WHAT must be EXPECTED"}, ),
};

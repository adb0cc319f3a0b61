#include "script/binding.h"

#include <stdarg.h>

/* The library's chunks have names that start with "=". */
bool script_is_users(const lua_Debug *frame) { return frame->source[0] == '@'; }

bool script_caller(lua_State *L, lua_Debug *frame) {
    for (int level = 0; level < 200 && lua_getstack(L, level, frame); level++)
        if (lua_getinfo(L, "Sl", frame) && script_is_users(frame)) return true;
    return false;
}

void script_raise(lua_State *L, const Error *error) {
    lua_Debug frame;
    luaL_checkstack(L, 2, NULL);
    if (script_caller(L, &frame)) lua_pushfstring(L, "%s:%d: %s", frame.source + 1, frame.currentline, error->message);
    else lua_pushstring(L, error->message);
    lua_error(L);
    __builtin_unreachable();
}

void script_fail(lua_State *L, const char *format, ...) {
    Error error;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error.message, sizeof error.message, format, arguments);
    va_end(arguments);
    script_raise(L, &error);
}

static const char *describe_list(lua_State *L, int index) {
    lua_Integer length = (lua_Integer)lua_rawlen(L, index);
    if (length == 0) return (lua_pushnil(L), lua_next(L, index)) ? "a table of named fields" : "an empty table";
    if (length > 4) return lua_pushfstring(L, "a list of %I", length);
    const char *text = "{";
    for (lua_Integer i = 1; i <= length; i++) {
        int type = lua_rawgeti(L, index, i);
        text = lua_pushfstring(L, "%s%s%s", text, type == LUA_TTABLE ? "{...}" : script_describe(L, -1),
                               i < length ? ", " : "}");
    }
    return text;
}

const char *script_describe(lua_State *L, int index) {
    index = lua_absindex(L, index);
    luaL_checkstack(L, 20, NULL);
    switch (lua_type(L, index)) {
    case LUA_TNONE: return "nothing";
    case LUA_TNUMBER: return isnan(lua_tonumber(L, index)) ? "NaN" : luaL_tolstring(L, index, NULL);
    case LUA_TNIL:
    case LUA_TBOOLEAN: return luaL_tolstring(L, index, NULL);
    case LUA_TSTRING:
        return lua_rawlen(L, index) > 60 ? "a long string"
                                         : lua_pushfstring(L, "the string \"%s\"", lua_tostring(L, index));
    case LUA_TTABLE: return describe_list(L, index);
    case LUA_TFUNCTION: return "a function";
    default:
        return luaL_getmetafield(L, index, "__name") == LUA_TSTRING && !vec3_to(L, index)
                   ? lua_tostring(L, -1)
                   : luaL_tolstring(L, index, NULL);
    }
}

void script_expected(lua_State *L, int index, const char *what, const char *expected) {
    script_fail(L, "%s must be %s, not %s", what, expected, script_describe(L, index));
}

void script_expected_kind(lua_State *L, int index, const char *what, const char *kind) {
    lua_Debug call;
    bool dotted = index == 1 && strstr(what, "called on") && lua_getstack(L, 0, &call) && lua_getinfo(L, "n", &call) &&
                  strcmp(call.namewhat, "field") == 0;
    if (dotted) script_fail(L, "'%s' is a method, and takes a colon: %s:%s", call.name, kind, call.name);
    script_fail(L, "%s must be an ms.%s, not %s", what, kind, script_describe(L, index));
}

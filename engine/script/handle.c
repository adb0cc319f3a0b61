#include "script/binding.h"

Handle *handle_push(lua_State *L, const char *class) {
    Handle *handle = lua_newuserdatauv(L, sizeof *handle, 1);
    *handle = (Handle){0};
    luaL_setmetatable(L, class);
    return handle;
}

void handle_settle(lua_State *L, Handle *handle, const Error *error) {
    const Shared *shared = handle->shared;
    if (!shared) script_raise(L, error);
    /* What the asset cache holds too is there once, however often a script loads it. */
    handle->accounted = shared->references > 2 ? 0 : (long long)shared->bytes;
    script_account(L, handle->accounted);
}

void *handle_to(lua_State *L, int index, const char *class) {
    const Handle *handle = luaL_testudata(L, index, class);
    return handle ? handle->shared : NULL;
}

void *handle_argument(lua_State *L, int index, const char *class, const char *what) {
    void *shared = handle_to(L, index, class);
    if (!shared) script_expected_kind(L, index, what, class);
    return shared;
}

int handle_collect(lua_State *L) {
    Handle *handle = lua_touserdata(L, 1);
    shared_release(handle->shared);
    script_account(L, -handle->accounted);
    *handle = (Handle){0};
    return 0;
}

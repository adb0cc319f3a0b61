/* The window and its events, for the library. */
#include "base/progress.h"
#include "gpu/window.h"
#include "render/screen.h"
#include "script/binding.h"

static int open_window(lua_State *L) {
    Error error;
    if (!window_open((int)luaL_checkinteger(L, 1), (int)luaL_checkinteger(L, 2), lua_toboolean(L, 3), &error))
        script_raise(L, &error);
    progress_listen(screen_progress);
    return 0;
}

static int set_title(lua_State *L) {
    window_set_title(luaL_checkstring(L, 1));
    return 0;
}

static int size(lua_State *L) {
    WindowSize now = window_size();
    lua_pushinteger(L, now.width);
    lua_pushinteger(L, now.height);
    lua_pushnumber(L, now.scale);
    return 3;
}

static void set_boolean(lua_State *L, const char *name, bool value) {
    lua_pushboolean(L, value);
    lua_setfield(L, -2, name);
}

static void push_event(lua_State *L, const Event *event) {
    static const char *const kinds[] = {"key", "text", "button", "move", "scroll", "drop", "expose"};
    lua_newtable(L);
    table_set_text(L, "kind", kinds[event->kind]);
    table_set_text(L, "name", event->name);
    table_set_number(L, "x", event->x);
    table_set_number(L, "y", event->y);
    table_set_number(L, "amount", event->amount);
    set_boolean(L, "down", event->down);
    set_boolean(L, "repeated", event->repeated);
    set_boolean(L, "shift", event->shift);
    set_boolean(L, "control", event->control);
    set_boolean(L, "alt", event->alt);
}

static int events(lua_State *L) {
    window_wait(luaL_checknumber(L, 1));
    lua_newtable(L);
    lua_Integer count = 0;
    for (const Event *event; (event = window_next_event());) {
        push_event(L, event);
        lua_rawseti(L, -2, ++count);
    }
    return 1;
}

static int closing(lua_State *L) {
    lua_pushboolean(L, window_is_closing());
    return 1;
}

static int show(lua_State *L) {
    Error error;
    if (!screen_show(&error)) script_raise(L, &error);
    return 0;
}

const Binding window_binding = {
    .internals = METHODS(
        {"window_open", open_window, "fun(width: integer, height: integer, in_points: boolean)",
         "before anything else starts OpenGL"},
        {"window_title", set_title, "fun(title: string)", "sets it"},
        {"window_size", size, "fun(): integer, integer, number", "in pixels, 0 while minimised; and pixels a point"},
        {"window_events", events, "fun(seconds: number): table[]", "waits at most this long for the first"},
        {"window_closing", closing, "fun(): boolean", "whether the user has closed it"},
        {"window_show", show, "fun()", "draws the layers that `canvas_finish` has set"}, ),
};

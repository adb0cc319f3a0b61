/* The window and its events, for the library. */
#include "base/clock.h"
#include "base/progress.h"
#include "gpu/window.h"
#include "rays/rays.h"
#include "render/renderer.h"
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
    static const char *const kinds[] = {"key", "text", "button", "move", "scroll", "drop", "expose", "modifier"};
    lua_newtable(L);
    table_set_text(L, "kind", kinds[event->kind]);
    table_set_text(L, "name", event->name);
    table_set_number(L, "x", event->x);
    table_set_number(L, "y", event->y);
    table_set_number(L, "amount", event->amount);
    set_boolean(L, "down", event->down);
    set_boolean(L, "repeated", event->repeated);
    set_boolean(L, "double", event->twice);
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
    bool ok = lua_isnoneornil(L, 1) ? screen_show(&error)
                                    : screen_show_progress(luaL_checkstring(L, 1), luaL_checknumber(L, 2), &error);
    if (!ok) script_raise(L, &error);
    return 0;
}

#define LISTENER "moonshadow.listener"

static lua_State *listening;
static const Renderer *waiting; /* the listener's time is not counted in its frame's */

/* The listener runs in the middle of a frame and may draw one of its own. So what all renderers share is put aside for
 * it: the ray tracer's scenes, and the binding of the lights' buffer. */
static bool call_listener(const char *what, double fraction) {
    lua_State *L = listening;
    if (!lua_checkstack(L, 3)) return true;
    double started = clock_seconds();
    GLint lights = 0;
    glGetIntegeri_v(GL_UNIFORM_BUFFER_BINDING, 0, &lights);
    rays_swap_shared();
    progress_listen(NULL);
    lua_getfield(L, LUA_REGISTRYINDEX, LISTENER);
    lua_pushstring(L, what);
    lua_pushnumber(L, fraction);
    if (lua_pcall(L, 2, 1, 0) != LUA_OK && lua_isstring(L, -1)) warn_once(lua_tostring(L, -1));
    bool goes_on = lua_toboolean(L, -1);
    lua_pop(L, 1);
    progress_listen(call_listener);
    rays_swap_shared();
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, glIsBuffer((GLuint)lights) ? (GLuint)lights : 0);
    if (waiting->frame) waiting->frame->pass_started += clock_seconds() - started;
    return goes_on && !window_is_closing();
}

static int listen_to_progress(lua_State *L) {
    lua_settop(L, 2);
    waiting = lua_isnil(L, 1) ? NULL : thing_argument(L, 1, "renderer", "the first argument");
    listening = waiting ? L : NULL;
    lua_setfield(L, LUA_REGISTRYINDEX, LISTENER);
    progress_listen(listening ? call_listener : screen_progress);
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
        {"window_show", show, "fun(what: string?, fraction: number?)",
         "draws the layers that `canvas_finish` has set, and a bar of progress if it is given one"},
        {"window_listen", listen_to_progress,
         "fun(renderer: ms.Renderer?, listener: (fun(what: string, fraction: number): boolean)?)",
         "long work calls it, and stops if it gives false. It must not call the script or change what a snapshot "
         "uses"}, ),
};

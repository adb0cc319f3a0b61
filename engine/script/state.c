/* Lua states: the first runs the command line, and a live scene gets a new one, a guest, on each reload. */
#include "base/clock.h"
#include "script/binding.h"
#include "script/script.h"

#include <lualib.h>

enum { SECONDS_ALLOWED = 4, HOOK_INTERVAL = 1000 };

#define MEGABYTE 1000000LL
#define LONGEST_STEP 0.25 /* a longer one is the engine's work, such as loading or baking */

typedef struct {
    lua_State *main;
    long long bytes, asset_bytes;
    bool guest;
    double spent, last_look;
} Meter;

static Meter *meter_of(lua_State *L) {
    void *meter;
    lua_getallocf(L, &meter);
    return meter;
}

static void watch(lua_State *L, lua_Debug *frame);

static void set_watch(lua_State *L, bool closely) {
    bool guest = meter_of(L)->guest;
    lua_sethook(L, closely || guest ? watch : NULL, LUA_MASKCOUNT | (guest ? LUA_MASKRET : 0),
                closely ? 1 : HOOK_INTERVAL);
}

/* Once a script is over its time, each of its instructions fails, so that neither pcall nor a coroutine can hold on. */
static void watch(lua_State *L, lua_Debug *frame) {
    Meter *meter = meter_of(L);
    double now = clock_seconds();
    meter->spent += meter->guest ? MIN(now - meter->last_look, LONGEST_STEP) : 0;
    meter->last_look = now;
    bool late = meter->spent > SECONDS_ALLOWED, large = meter->bytes > LIMIT_SCRIPT_MB * MEGABYTE;
    if ((late || large) != (lua_gethookcount(L) == 1)) set_watch(L, late || large);
    if (!(late || large) || frame->event != LUA_HOOKCOUNT || !lua_getinfo(L, "S", frame) || !script_is_users(frame))
        return;
    if (late) script_fail(L, "the script was stopped after %d seconds; is this loop endless?", SECONDS_ALLOWED);
    lua_gc(L, LUA_GCCOLLECT);
    if (meter->bytes > LIMIT_SCRIPT_MB * MEGABYTE * 3 / 4)
        script_fail(L, "the script is past its limit of %d MB of memory", LIMIT_SCRIPT_MB);
}

/* Past the limit the watch raises an error, which can name a line; only past twice the limit is memory refused. */
static void *metered(void *data, void *block, size_t old_size, size_t size) {
    Meter *meter = data;
    long long growth = (long long)size - (long long)(block ? old_size : 0);
    if (size == 0) {
        free(block);
        block = NULL;
    } else if (size > 2 * LIMIT_SCRIPT_MB * MEGABYTE ||
               (growth > 0 && meter->bytes + growth > 2 * LIMIT_SCRIPT_MB * MEGABYTE) ||
               !(block = realloc(block, size))) {
        return NULL;
    }
    meter->bytes += growth;
    if (growth > 0 && meter->bytes > LIMIT_SCRIPT_MB * MEGABYTE && meter->main && lua_gethookcount(meter->main) != 1)
        set_watch(meter->main, true);
    return block;
}

void script_account(lua_State *L, long long bytes) {
    Meter *meter = meter_of(L);
    meter->asset_bytes += bytes;
    if (bytes < 1024) return;
    lua_gc(L, LUA_GCSTEP, (int)MIN(bytes / 1024, 1000000));
    if (meter->asset_bytes > LIMIT_ASSETS_MB * MEGABYTE) lua_gc(L, LUA_GCCOLLECT);
    if (meter->asset_bytes > LIMIT_ASSETS_MB * MEGABYTE)
        script_fail(L, "the script is past its limit of %d MB of meshes and images", LIMIT_ASSETS_MB);
}

static lua_State *state_new(bool guest) {
    Meter *meter = calloc(1, sizeof *meter);
    lua_State *L = meter ? lua_newstate(metered, meter) : NULL;
    if (!L) {
        free(meter);
        return NULL;
    }
    meter->main = L;
    meter->guest = guest;
    return L;
}

static void state_close(lua_State *L) {
    Meter *meter = meter_of(L);
    meter->main = NULL;
    lua_close(L);
    free(meter);
}

typedef struct {
    const char *module;
    int count;
    char **texts;
} Call;

/* Calls the function `main` of a module of the library. */
static int call_main(lua_State *L) {
    const Call *call = lua_touserdata(L, 1);
    if (lua_getfield(L, LUA_REGISTRYINDEX, "moonshadow.modules") == LUA_TNIL) {
        luaL_openlibs(L);
        module_open(L);
    }
    lua_pushcfunction(L, library_require);
    lua_pushstring(L, call->module);
    lua_call(L, 1, 1);
    lua_getfield(L, -1, "main");
    luaL_checkstack(L, call->count, "too many arguments");
    for (int i = 0; i < call->count; i++) lua_pushstring(L, call->texts[i]);
    lua_call(L, call->count, 1);
    return 1;
}

static int guard_restart(lua_State *L) {
    Meter *meter = meter_of(L);
    meter->spent = 0;
    meter->last_look = clock_seconds();
    set_watch(L, false);
    return 0;
}

/* Leaves the result or the error as the one value on the stack. */
static bool state_call(lua_State *L, Call call) {
    guard_restart(L);
    lua_settop(L, 0);
    lua_pushcfunction(L, call_main);
    lua_pushlightuserdata(L, &call);
    return lua_pcall(L, 1, 1, 0) == LUA_OK;
}

static const char *result_of(lua_State *L) {
    return lua_type(L, -1) == LUA_TSTRING ? lua_tostring(L, -1) : "an error without a message";
}

int script_main(int count, char **arguments) {
    lua_State *L = state_new(false);
    bool ok = L && state_call(L, (Call){"moonshadow.cli", count, arguments});
    int status = ok ? (int)lua_tointeger(L, -1) : 1;
    if (!ok) fprintf(stderr, "moonshadow: %s\n", L ? result_of(L) : "out of memory");
    if (L) state_close(L);
    return status;
}

static int guest_close(lua_State *L) {
    lua_State **guest = luaL_checkudata(L, 1, "guest");
    if (*guest) state_close(*guest);
    *guest = NULL;
    return 0;
}

static int guest_new(lua_State *L) {
    lua_State **guest = lua_newuserdatauv(L, sizeof(lua_State *), 0);
    *guest = state_new(true);
    luaL_newmetatable(L, "guest");
    lua_pushcfunction(L, guest_close);
    lua_setfield(L, -2, "__gc");
    lua_setmetatable(L, -2);
    if (!*guest) script_fail(L, "out of memory");
    return 1;
}

static int guest_call(lua_State *L) {
    lua_State *guest = *(lua_State **)luaL_checkudata(L, 1, "guest");
    char *text = (char *)luaL_checkstring(L, 3);
    luaL_argcheck(L, guest, 1, "it is closed");
    lua_pushboolean(L, state_call(guest, (Call){luaL_checkstring(L, 2), 1, &text}));
    lua_pushstring(L, result_of(guest));
    return 2;
}

const Binding state_binding = {
    .internals = METHODS(
        {"guest_new", guest_new, "fun(): userdata", "a new Lua state, whose scripts are stopped if they run too long"},
        {"guest_call", guest_call, "fun(guest, module: string, text: string): boolean, string",
         "calls a module's `main` in it"},
        {"guest_close", guest_close, "fun(guest)", "frees it"},
        {"guard_restart", guard_restart, "fun()", "gives this state's script its whole time again"}, ),
};

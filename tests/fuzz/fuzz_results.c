/* Results and journals, whose reader is in Lua. */
#include "fuzz.h"

#include "base/path.h"
#include "script/binding.h"

#include <lualib.h>
#include <stdio.h>
#include <unistd.h>

/* A refusal must name the file, and what is accepted must be read again once it has been written. */
static const char CHECK[] = "local record, folder, name, bytes = ...\n"
                            "local function load_as(file_name, text)\n"
                            "  local path = folder .. '/' .. file_name\n"
                            "  local file = assert(io.open(path, 'wb'))\n"
                            "  assert(file:write(text)):close()\n"
                            "  local ok, results = pcall(record.load, folder)\n"
                            "  os.remove(path)\n"
                            "  assert(ok or results:find(path, 1, true), results)\n"
                            "  return ok, results\n"
                            "end\n"
                            "local ok, results = load_as(record[name], bytes)\n"
                            "if ok then assert(load_as(record.RESULTS, record.encode(results))) end\n";

/* libFuzzer takes what is counted in this section as coverage. Here it is the steps from one line of Lua to the next.
 */
__attribute__((section("__libfuzzer_extra_counters"))) static uint8_t steps[1 << 14];

static lua_State *state;
static Path folder;

static void count_step(lua_State *L, lua_Debug *frame) {
    (void)L;
    static size_t last_line;
    steps[(last_line * 331 + (size_t)frame->currentline) % sizeof steps]++;
    last_line = (size_t)frame->currentline;
}

static void finish(void) {
    lua_close(state);
    rmdir(folder.text);
}

/* Leaves the check and the reader's module on the stack. */
static bool start(Error *error) {
    folder = path_join(getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp", "moonshadow-fuzz-XXXXXX");
    if (!mkdtemp(folder.text) || !(state = luaL_newstate())) return FAIL(error, "cannot start in %s", folder.text);
    atexit(finish);
    luaL_openlibs(state);
    module_open(state);
    lua_settop(state, 0);
    luaL_loadstring(state, CHECK);
    lua_pushcfunction(state, library_require);
    lua_pushstring(state, "moonshadow.experiment.record");
    if (lua_pcall(state, 1, 1, 0) != LUA_OK) return FAIL(error, "%s", lua_tostring(state, -1));
    lua_sethook(state, count_step, LUA_MASKLINE, 0);
    return true;
}

static bool load_as(const char *name, const uint8_t *data, size_t size, Error *fault) {
    if (!state && !start(fault)) return false;
    lua_settop(state, 2);
    lua_pushvalue(state, 1);
    lua_pushvalue(state, 2);
    lua_pushstring(state, folder.text);
    lua_pushstring(state, name);
    lua_pushlstring(state, (const char *)data, size);
    return lua_pcall(state, 4, 0, 0) == LUA_OK || FAIL(fault, "%s", lua_tostring(state, -1));
}

bool fuzz_results(const uint8_t *data, size_t size, Error *fault) { return load_as("RESULTS", data, size, fault); }

bool fuzz_journal(const uint8_t *data, size_t size, Error *fault) { return load_as("JOURNAL", data, size, fault); }

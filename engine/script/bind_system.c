/* Files, time and the driver, for the library. */
#include "base/clock.h"
#include "base/depend.h"
#include "base/file.h"
#include "base/parallel.h"
#include "base/text.h"
#include "gpu/devices.h"
#include "gpu/program.h"
#include "gpu/texture.h"
#include "import/assets.h"
#include "script/binding.h"

#include <sys/resource.h>
#include <sys/stat.h>

static int clock_now(lua_State *L) {
    lua_pushnumber(L, clock_seconds());
    return 1;
}

static int sleep_for(lua_State *L) {
    double seconds = MAX(luaL_checknumber(L, 1), 0);
    nanosleep(&(struct timespec){(time_t)seconds, (long)(fmod(seconds, 1) * 1e9)}, NULL);
    return 0;
}

static int resources(lua_State *L) {
    struct rusage own, children;
    getrusage(RUSAGE_SELF, &own);
    getrusage(RUSAGE_CHILDREN, &children);
    const struct timeval times[] = {own.ru_utime, own.ru_stime, children.ru_utime, children.ru_stime};
    double seconds = 0;
    for (size_t i = 0; i < COUNT_OF(times); i++) seconds += (double)times[i].tv_sec + 1e-6 * (double)times[i].tv_usec;
    lua_pushnumber(L, seconds);
    lua_pushinteger(L, 1024LL * MAX(own.ru_maxrss, children.ru_maxrss));
    return 2;
}

static int file_kind(lua_State *L) {
    struct stat status;
    if (stat(luaL_checkstring(L, 1), &status) != 0) return 0;
    lua_pushstring(L, S_ISDIR(status.st_mode) ? "folder" : "file");
    lua_pushinteger(L, status.st_size);
    return 2;
}

static int real_path(lua_State *L) {
    Path path;
    lua_pushstring(L, realpath(luaL_checkstring(L, 1), path.text));
    return 1;
}

static int shipped(lua_State *L) {
    lua_pushstring(L, path_shipped(luaL_checkstring(L, 1)).text);
    return 1;
}

static int program(lua_State *L) {
    lua_pushstring(L, path_of_program().text);
    return 1;
}

static int write_file(lua_State *L) {
    size_t size;
    const char *data = luaL_checklstring(L, 2, &size);
    Error error;
    if (!file_write(luaL_checkstring(L, 1), data, size, &error)) script_raise(L, &error);
    return 0;
}

static int stamp(lua_State *L) {
    lua_pushinteger(L, (lua_Integer)file_stamp(luaL_checkstring(L, 1)));
    return 1;
}

static int note(lua_State *L) {
    depend_note(luaL_checkstring(L, 1));
    return 0;
}

static int files_read(lua_State *L) {
    uint64_t mark = lua_isnoneornil(L, 1) ? depend_mark() : (uint64_t)luaL_checkinteger(L, 1);
    size_t cursor = 0;
    lua_pushinteger(L, (lua_Integer)depend_mark());
    lua_newtable(L);
    for (const Dependency *file; (file = depend_next(mark, &cursor));) {
        lua_pushinteger(L, (lua_Integer)file->stamp);
        lua_setfield(L, -2, file->path);
    }
    return 2;
}

static int is_model(lua_State *L) {
    lua_pushboolean(L, assets_is_model(luaL_checkstring(L, 1)));
    return 1;
}

static int nearest(lua_State *L) {
    Nearest search = {.wanted = luaL_checkstring(L, 1)};
    for (lua_Integer i = 1; lua_geti(L, 2, i) == LUA_TSTRING; i++) {
        nearest_offer(&search, lua_tostring(L, -1));
        lua_pop(L, 1);
    }
    lua_pushstring(L, search.best);
    return 1;
}

static int warn(lua_State *L) {
    warn_once(luaL_checkstring(L, 1));
    return 0;
}

static int take_warnings(lua_State *L) {
    lua_pushstring(L, warnings_recent());
    warnings_clear_recent();
    return 1;
}

static int driver(lua_State *L) {
    Error error;
    if (!gpu_start(&error)) script_raise(L, &error);
    lua_newtable(L);
    table_set_text(L, "vendor", (const char *)glGetString(GL_VENDOR));
    table_set_text(L, "renderer", (const char *)glGetString(GL_RENDERER));
    table_set_text(L, "version", (const char *)glGetString(GL_VERSION));
    table_set_text(L, "glsl", (const char *)glGetString(GL_SHADING_LANGUAGE_VERSION));
    table_set_integer(L, "texture_side", gpu_limit(GL_MAX_TEXTURE_SIZE));
    table_set_integer(L, "texture_units", gpu_limit(GL_MAX_TEXTURE_IMAGE_UNITS));
    table_set_integer(L, "threads", parallel_threads());
    table_set_integer(L, "objects", gpu_objects);
    table_set_integer(L, "bytes", gpu_bytes);
    table_set_integer(L, "most_samplers", programs_most_samplers);
    table_set_integer(L, "most_uniform_numbers", programs_most_numbers);
    table_set_integer(L, "device", gpu_device_number);
    return 1;
}

static int device_names(lua_State *L) {
    Devices devices;
    devices_list(&devices, false);
    lua_newtable(L);
    for (int i = 0; i < devices.count; i++) {
        lua_pushstring(L, devices.items[i].name);
        lua_rawseti(L, -2, i + 1);
    }
    return 1;
}

static int extension_names(lua_State *L) {
    Error error;
    if (!gpu_start(&error)) script_raise(L, &error);
    lua_newtable(L);
    for (int i = 0; i < gpu_limit(GL_NUM_EXTENSIONS); i++) {
        lua_pushstring(L, (const char *)glGetStringi(GL_EXTENSIONS, (GLuint)i));
        lua_rawseti(L, -2, i + 1);
    }
    return 1;
}

const Binding system_binding = {
    .internals = METHODS(
        {"clock", clock_now, "fun(): number", "wall time in seconds"},
        {"sleep", sleep_for, "fun(seconds: number)", "waits"},
        {"resources", resources, "fun(): number, integer",
         "processor seconds and peak bytes, of this process and the children that have ended"},
        {"file_kind", file_kind, "fun(path: string): string?, integer?", "\"file\" or \"folder\", and its size"},
        {"real_path", real_path, "fun(path: string): string?", "absolute, without links"},
        {"shipped", shipped, "fun(name: string): string", "the path of a file that ships with the program"},
        {"program", program, "fun(): string", "the path of the program"},
        {"write", write_file, "fun(path: string, data: string)", "whole or not at all"},
        {"stamp", stamp, "fun(path: string): integer", "changes whenever the file does; 0 if it is missing"},
        {"note_read", note, "fun(path: string)", "records a dependency"},
        {"files_read", files_read, "fun(mark: integer?): integer, table<string, integer>",
         "a new mark, and the stamps of the files read since an old one"},
        {"is_model", is_model, "fun(path: string): boolean", "by its extension"},
        {"nearest", nearest, "fun(name: string, names: string[]): string?", "the likeliest spelling"},
        {"warn", warn, "fun(text: string)", "once, on standard error"},
        {"take_warnings", take_warnings, "fun(): string", "those since the last call, printed or not, a line each"},
        {"devices", device_names, "fun(): string[]", "the names of those that MOONSHADOW_DEVICE can choose"},
        {"extensions", extension_names, "fun(): string[]", "those of OpenGL that the driver offers"},
        {"driver", driver, "fun(): table", "the graphics driver, its limits and its live objects"}, ),
};

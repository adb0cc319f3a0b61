/* The fields of ms.experiment, and what its Lua half needs of the file system. */
#include "base/file.h"
#include "base/hash.h"
#include "script/binding.h"

#include <errno.h>
#include <inttypes.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

typedef struct {
    Thing thing;
    const char *name, *description;
    double time_limit;
} Experiment;

static const Type experiment_type = {
    .name = "experiment",
    .family = "options",
    .help = "Runs a function for each combination of values. Return it from a script for `moonshadow batch`.",
    .size = sizeof(Experiment),
    .fields = FIELDS(
        FIELD(TEXT, Experiment, name, .none = "nil",
              .help = "the title of its report and the name of its folder; by default, the script's name"),
        FIELD(TEXT, Experiment, description, .none = "nil", .help = "a paragraph for the top of the report"),
        SCRIPT_FIELD(TABLE, sweep, .signature = "table<string, any[]>", .help = "a list of values for each name"),
        SCRIPT_FIELD(FUNCTION, run, .required = true, .signature = "fun(case: table<string, any>): table?",
                     .help = "a function that takes a case, and returns numbers, strings and images by name"),
        SCRIPT_FIELD(TABLE, plots, .signature = "ms.ExperimentPlotFields[]", .help = "a list of plots for the report"),
        FIELD(NUMBER, Experiment, time_limit, POSITIVE, .initial = 3600, .none = "false",
              .help = "seconds after which a case is stopped"), ),
};

typedef struct {
    Thing thing;
    const char *x, *y, *by, *title, *x_label, *y_label;
    int x_scale, y_scale;
} Plot;

#define AXIS(axis)                                                                                                     \
    FIELD(TEXT, Plot, axis, .required = true,                                                                          \
          .help = "the value along this axis: a name in `sweep`, or one that `run` returns"),                          \
        FIELD(TEXT, Plot, axis##_label, .none = "nil", .help = "the axis's label, in place of that name"),             \
        FIELD(CHOICE, Plot, axis##_scale, .choices = CHOICES("auto", "linear", "log"),                                 \
              .help = "\"auto\" is logarithmic for values that grow by a factor or span two decades")

static const Type plot_type = {
    .name = "experiment.plot",
    .family = "options",
    .help = "An item of an experiment's `plots`.",
    .size = sizeof(Plot),
    .fields = FIELDS(
        AXIS(x), AXIS(y),
        FIELD(TEXT, Plot, by, .none = "nil", .help = "draws a line of its own colour for each value of this name"),
        SCRIPT_FIELD(TABLE, where, .signature = "table<string, any>",
                     .help = "shows only the cases with these swept values"),
        FIELD(TEXT, Plot, title, .none = "nil", .help = "the text above the plot"), ),
};

static int push_digest(lua_State *L, uint64_t hash) {
    char text[17];
    snprintf(text, sizeof text, "%016" PRIx64, hash);
    lua_pushstring(L, text);
    return 1;
}

static int text_digest(lua_State *L) {
    size_t size;
    const char *text = luaL_checklstring(L, 1, &size);
    return push_digest(L, hash_bytes(0, text, size));
}

static int file_digest(lua_State *L) {
    const char *path = luaL_checkstring(L, 1);
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rbe") : NULL;
    if (!file) return 0;
    char block[1 << 16];
    uint64_t hash = 0;
    while (!feof(file) && !ferror(file)) hash = hash_bytes(hash, block, fread(block, 1, sizeof block, file));
    fclose(file);
    return push_digest(L, hash);
}

static int file_time(lua_State *L) {
    struct stat status = {0};
    if (lua_isnone(L, 1)) clock_gettime(CLOCK_REALTIME_COARSE, &status.st_ctim);
    else if (stat(luaL_checkstring(L, 1), &status) != 0) return 0;
    lua_pushnumber(L, (double)status.st_ctim.tv_sec + (double)status.st_ctim.tv_nsec / 1e9);
    return 1;
}

static int push_bytes(lua_State *L) {
    const Bytes *text = lua_touserdata(L, 1);
    lua_pushlstring(L, text->items, text->count);
    return 1;
}

static int read_text(lua_State *L) {
    const char *path = luaL_checkstring(L, 1);
    Bytes text = {0};
    Error error;
    lua_pushcfunction(L, push_bytes);
    lua_pushlightuserdata(L, &text);
    bool ok = file_read_text(path, &text, &error) &&
              (lua_pcall(L, 1, 1, 0) == LUA_OK || FAIL(&error, "cannot read %s: out of memory", path));
    free(text.items);
    if (!ok) script_raise(L, &error);
    return 1;
}

typedef struct {
    int descriptor;
    Path path;
} Lock;

static int unlock(lua_State *L) {
    Lock *lock = lua_touserdata(L, 1);
    if (lock->descriptor < 0) return 0;
    unlink(lock->path.text);
    close(lock->descriptor);
    lock->descriptor = -1;
    return 0;
}

static bool is_file_at(int descriptor, const char *path) {
    struct stat held, named;
    return fstat(descriptor, &held) == 0 && stat(path, &named) == 0 && held.st_ino == named.st_ino;
}

/* The lock is on a file that is open for writing, since NFS grants an exclusive lock on nothing else. */
static bool take_lock(Lock *lock, const char *folder, Error *error) {
    enum { MOST_TRIES = 8 };
    for (int tries = 0; tries < MOST_TRIES; tries++) {
        int descriptor = open(lock->path.text, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
        if (descriptor < 0) return FAIL(error, "cannot write %s: %s", lock->path.text, strerror(errno));
        int cause = flock(descriptor, LOCK_EX | LOCK_NB) == 0 ? 0 : errno;
        if (cause && cause != EWOULDBLOCK) {
            error_set(error, "%s cannot be locked (%s), so see that no other moonshadow writes to it", folder,
                      strerror(cause));
            warn_once(error->message);
        }
        /* The last holder may have removed the file since it was opened here. */
        if (cause != EWOULDBLOCK && is_file_at(descriptor, lock->path.text)) {
            lock->descriptor = descriptor;
            return true;
        }
        close(descriptor);
        if (cause == EWOULDBLOCK) break;
    }
    return FAIL(error, "another moonshadow is writing to %s; wait for it, or give this one its own --out", folder);
}

static int lock_folder(lua_State *L) {
    const char *folder = luaL_checkstring(L, 1);
    Lock *lock = lua_newuserdatauv(L, sizeof *lock, 0);
    *lock = (Lock){-1, path_join(folder, ".moonshadow.lock")};
    luaL_newmetatable(L, "lock");
    luaL_setfuncs(L, (const luaL_Reg[]){{"__close", unlock}, {"__gc", unlock}, {0}}, 0);
    lua_setmetatable(L, -2);
    Error error;
    if (!folder_make(folder, &error) || !take_lock(lock, folder, &error)) script_raise(L, &error);
    return 1;
}

const Binding experiment_binding = {
    .types = TYPES(&experiment_type, &plot_type),
    .internals = METHODS({"text_digest", text_digest, "fun(text: string): string", "16 hexadecimal digits"},
                         {"file_digest", file_digest, "fun(path: string): string?", "of an ordinary file's content"},
                         {"file_time", file_time, "fun(path: string?): number?",
                          "when it last changed; with no path, now by that clock"},
                         {"read_text", read_text, "fun(path: string): string", "a text file, however it was saved"},
                         {"lock_folder", lock_folder, "fun(path: string): userdata",
                          "makes it and holds it until the result is closed"}, ),
};

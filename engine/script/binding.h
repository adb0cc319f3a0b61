/* What the bindings share. Any of these may raise a Lua error, so hold nothing across them that needs freeing. */
#pragma once

#include "base/field.h"
#include "base/path.h"
#include "scene/snapshot.h"

#include <lauxlib.h>
#include <lua.h>
#include <string.h>

/* A function, method or read-only property. The signature, in LuaLS notation, and the help go into the reference. */
typedef struct {
    const char *name;
    lua_CFunction call;
    const char *signature, *help;
} Method;

#define METHODS(...)                                                                                                   \
    (const Method[]) {                                                                                                 \
        __VA_ARGS__ { 0 }                                                                                              \
    }

/* Members of the type of this name, or of a handle such as "image". Several bindings may add to one class. */
typedef struct {
    const char *name;
    const Method *methods, *properties;
    const char *help;
} Class;

#define CLASSES(...)                                                                                                   \
    (const Class[]) {                                                                                                  \
        __VA_ARGS__ { 0 }                                                                                              \
    }
#define TYPES(...)                                                                                                     \
    (const Type *const[]) { __VA_ARGS__, NULL }

/* One file's share of the module; module.c lists them. Any member may be NULL. */
typedef struct {
    const Type *const *types; /* each gets a constructor, unless its family is "options", "shape" or "object" */
    const Method *functions;  /* public, by their place in the module, such as "mesh.load" */
    const Method *internals;  /* for the library alone, in "moonshadow.core" */
    const Class *classes;
    /* Runs before each frame or trace, with the scene at this index: the last moment at which a script may be called.
     */
    void (*before_frame)(lua_State *L, int scene, int width, int height);
} Binding;

/* module.c */
void module_open(lua_State *L);
const Type *module_type(const char *name);
/* Pushes the constructors of a family as a list in words, or "" if it has none. */
const char *module_constructors(lua_State *L, const char *family);
void module_before_frame(lua_State *L, int scene, int width, int height);

/* failure.c: errors are raised at the line of the user's script that is nearest on the stack. */
_Noreturn void script_fail(lua_State *L, const char *format, ...) PRINTF_LIKE(2);
_Noreturn void script_raise(lua_State *L, const Error *error);
/* "WHAT must be EXPECTED, not THE VALUE" */
_Noreturn void script_expected(lua_State *L, int index, const char *what, const char *expected);
/* The same for a family or class. It knows the mistake of calling a method with a dot. */
_Noreturn void script_expected_kind(lua_State *L, int index, const char *what, const char *kind);
const char *script_describe(lua_State *L, int index);
bool script_is_users(const lua_Debug *frame);
bool script_caller(lua_State *L, lua_Debug *frame);

/* loader.c */
int library_require(lua_State *L);
/* An absolute path for a name that the script gave. What is to be read is also sought among the shipped files. */
Path script_path(lua_State *L, const char *name, bool to_read);

/* state.c: tells the collector of memory that it cannot see, which a value has taken (or, if negative, given back). */
void script_account(lua_State *L, long long bytes);

/* thing.c: a thing is a userdata. Its user value is a table, by field name, of the Lua values that it refers to. */
void thing_register(lua_State *L, const Type *type);
void class_add(lua_State *L, const Class *class, const Type *type);
Thing *thing_to(lua_State *L, int index);
void *thing_argument(lua_State *L, int index, const char *family, const char *what);
/* Pushes a new thing, made from the table, if any, at the index; 0 is none. */
void *thing_push(lua_State *L, const Type *type, int table);
/* Pushes what the thing keeps under a name, and gives its Lua type; or pops a value and keeps it. */
int thing_get_kept(lua_State *L, int thing, const char *name);
void thing_set_kept(lua_State *L, int thing, const char *name);

/* Call before walking a script's table with lua_next: an experiment's case holds its values back until then. */
static inline void table_prepare_walk(lua_State *L, int index) {
    if (luaL_callmeta(L, index, "__release")) lua_pop(L, 1);
}

/* value.c */
void field_push(lua_State *L, int thing, const Field *field);
void field_assign(lua_State *L, int thing, const Field *field, int value);
double number_argument(lua_State *L, int index, const char *what);
int integer_argument(lua_State *L, int index, const char *what, int min, int max);
const char *text_argument(lua_State *L, int index, const char *what);
/* Reads a list of exactly this many finite numbers, or an ms.vec3. */
bool numbers_to(lua_State *L, int index, double *numbers, int count);

/* These set a field of the table on top of the stack. */
static inline void table_set_number(lua_State *L, const char *name, double value) {
    lua_pushnumber(L, value);
    lua_setfield(L, -2, name);
}

static inline void table_set_integer(lua_State *L, const char *name, long long value) {
    lua_pushinteger(L, value);
    lua_setfield(L, -2, name);
}

static inline void table_set_text(lua_State *L, const char *name, const char *text) {
    lua_pushstring(L, text);
    lua_setfield(L, -2, name);
}

/* Adds the lines of a text to the list in a field, which it makes if need be. */
static inline void table_set_lines(lua_State *L, const char *name, const Bytes *lines) {
    luaL_getsubtable(L, -1, name);
    for (size_t at = 0, length, count = lua_rawlen(L, -1); at < lines->count; at += length + 1) {
        length = strcspn(lines->items + at, "\n");
        lua_pushlstring(L, lines->items + at, length);
        lua_rawseti(L, -2, (lua_Integer)++count);
    }
    lua_pop(L, 1);
}

/* vec3.c: a vector is free, or a live view of a thing's field. */
typedef struct {
    double *at, own[3];
    const Field *field;
} Vec3;

Vec3 *vec3_push(lua_State *L, double x, double y, double z);
Vec3 *vec3_to(lua_State *L, int index);
/* Pushes a list of a snapshot's points, in the script's coordinates. */
void points_push(lua_State *L, const vec3s *points, int count, const double origin[3]);
/* These set a field of the table on top of the stack; a point is moved into the script's coordinates. */
void table_set_vector(lua_State *L, const char *name, vec3s v);
void table_set_point(lua_State *L, const char *name, vec3s point, const double origin[3]);
/* Pushes a table of where a snapshot's camera stands and how it is turned. */
void pose_push(lua_State *L, const Snapshot *snapshot);

/* handle.c: meshes and images. A handle's user value is free for its maker. */
typedef struct {
    void *shared;
    long long accounted;
} Handle;

/* Pushes an empty handle of a class. Put a reference in it, then call handle_settle, which raises if that is NULL. */
Handle *handle_push(lua_State *L, const char *class);
void handle_settle(lua_State *L, Handle *handle, const Error *error);
void *handle_to(lua_State *L, int index, const char *class);
void *handle_argument(lua_State *L, int index, const char *class, const char *what);
int handle_collect(lua_State *L);

/* bind_mesh.c: pushes a table of `min`, `max`, `center` and `size`. */
void bounds_push(lua_State *L, Box box, const double origin[3]);

/* bind_renderer.c: updates and draws the scene at index 2 with the renderer at 1; see renderer_draw. */
void renderer_draw_at(lua_State *L, double time, int output, int purpose);

/* bind_renderer.c: notes in an image what it is a picture of. The snapshot is of the scene at the index. */
void image_describe(lua_State *L, int scene, Image *image, const Snapshot *snapshot, Output output, ImageSource source);

/* bind_image.c: replaces a path at the index with its image. */
Image *image_argument(lua_State *L, int index, const char *what);
/* The same for a map of numbers: an 8-bit image that was loaded as sRGB is replaced with one of its codes. */
Image *image_data_argument(lua_State *L, int index, const char *what);

/* bind_scene.c: calls the scene's update if the time is new, then each binding's before_frame. NaN keeps the time. */
void scene_advance(lua_State *L, int scene, double time, int width, int height);

/* bind_scene.c: adds the object or light at an index to the scene at another. */
void scene_add_member(lua_State *L, int scene, int member);

/* bind_object.c: notes that an object, light or camera has been given this parent. */
void object_note_child(lua_State *L, int parent, int child);

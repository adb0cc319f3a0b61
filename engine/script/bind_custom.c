/* Techniques whose settings are script values that must be read before each frame. */
#include "scene/view.h"
#include "script/uniforms.h"
#include "techniques/shading/custom_shading.h"
#include "techniques/shadow/shadow.h"
#include "techniques/techniques.h"

static void push_camera(lua_State *L, const Snapshot *scene) {
    const View *view = &scene->view;
    pose_push(L, scene);
    table_set_number(L, view->orthographic ? "height" : "fov",
                     view->orthographic ? 2 * view->half_size.y : 2 * atan(view->half_size.y) / radians(1));
    table_set_number(L, "aspect", (double)view->width / view->height);
    table_set_number(L, "near", view->near);
    table_set_number(L, "far", view->far);
    vec3s corners[8];
    for (int i = 0; i < 8; i++) {
        vec3s origin, direction;
        view_ray(view, quad_corner(i), &origin, &direction);
        corners[i] = along(origin, direction, i < 4 ? view->near : view->far);
    }
    points_push(L, corners, 8, scene->origin);
    lua_setfield(L, -2, "corners");
}

static bool read_matrix(lua_State *L, double rows[4][4]) {
    int matrix = lua_gettop(L);
    double flat[16];
    if (numbers_to(L, matrix, flat, 16)) return memcpy(rows, flat, sizeof flat);
    bool ok = lua_istable(L, matrix) && lua_rawlen(L, matrix) == 4;
    for (int row = 0; ok && row < 4; row++) {
        lua_rawgeti(L, matrix, row + 1);
        ok = numbers_to(L, matrix + 1, rows[row], 4);
        lua_pop(L, 1);
    }
    return ok;
}

/* With the light on top of the stack. */
static void ask_projection(lua_State *L, const Scene *scene, int width, int height) {
    int index = lua_gettop(L);
    Light *light = lua_touserdata(L, index);
    light->has_projection = false;
    if (!light->shadow || light->shadow->type != &custom_shadow_type) return;
    thing_get_kept(L, index, "shadow");
    if (thing_get_kept(L, index + 1, "projection") != LUA_TFUNCTION) return;
    Snapshot snapshot = {0};
    Error error;
    bool ok = snapshot_take(&snapshot, scene, OUTPUT_SHADOW, width, height, &error);
    const Snapshot seen = snapshot;
    snapshot_free(&snapshot);
    if (!ok) script_raise(L, &error);
    lua_pushvalue(L, index + 2);
    lua_newtable(L);
    push_camera(L, &seen);
    lua_setfield(L, -2, "camera");
    bounds_push(L, seen.bounds, seen.origin);
    lua_setfield(L, -2, "bounds");
    lua_pushvalue(L, index);
    lua_setfield(L, -2, "light");
    lua_call(L, 1, 1);
    light->has_projection = read_matrix(L, light->clip_from_world);
    if (light->has_projection) return;
    lua_Debug function;
    lua_pushvalue(L, index + 2);
    lua_getinfo(L, ">S", &function);
    lua_pushfstring(L, "%s:%d: 'projection' of ms.shadow.custom must return four rows of four finite numbers, not %s",
                    function.source + 1, function.linedefined, script_describe(L, index + 3));
    lua_error(L);
}

static void before_frame(lua_State *L, int index, int width, int height) {
    const Scene *scene = lua_touserdata(L, index);
    lua_getfield(L, index, "lights");
    for (int lights = lua_gettop(L), i = 1; lua_rawgeti(L, lights, i) != LUA_TNIL; i++) {
        ask_projection(L, scene, width, height);
        lua_settop(L, lights);
    }
    if (scene->shading && scene->shading->type == &custom_shading_type) {
        thing_get_kept(L, index, "shading");
        uniforms_read(L, lua_gettop(L), &((CustomShading *)scene->shading)->uniforms);
    }
}

const Binding custom_binding = {.before_frame = before_frame};

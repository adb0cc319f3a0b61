/* Techniques whose settings are script values that must be read before each frame. */
#include "render/custom_shading.h"
#include "render/techniques.h"
#include "script/binding.h"

/* Lists may nest, as for an array of vectors. */
static void read_numbers(lua_State *L, CustomUniform *uniform, const char *what, int depth) {
    int value = lua_gettop(L);
    if (lua_isboolean(L, value) || lua_type(L, value) == LUA_TNUMBER) {
        if (uniform->count == MOST_UNIFORM_NUMBERS)
            script_fail(L, "%s is past the limit of %d numbers", what, MOST_UNIFORM_NUMBERS);
        uniform->numbers[uniform->count++] =
            (float)(lua_isboolean(L, value) ? lua_toboolean(L, value) : number_argument(L, value, what));
        return;
    }
    if (depth == 2 || !(lua_istable(L, value) || vec3_to(L, value)))
        script_expected(L, value, what, "a number, a boolean, a list of numbers or an image");
    for (lua_Integer i = 1; lua_geti(L, value, i) != LUA_TNIL; i++) {
        read_numbers(L, uniform, what, depth + 1);
        lua_settop(L, value);
    }
}

static void read_uniforms(lua_State *L, int shading) {
    CustomShading *custom = lua_touserdata(L, shading);
    custom->uniform_count = 0;
    if (thing_get_kept(L, shading, "uniforms") != LUA_TTABLE) return;
    int table = lua_gettop(L);
    for (lua_pushnil(L); lua_next(L, table); lua_settop(L, table + 1)) {
        const char *name = text_argument(L, table + 1, "a name in 'uniforms' of ms.shading.custom");
        const char *what = lua_pushfstring(L, "the uniform '%s' of ms.shading.custom", name);
        if (custom->uniform_count == MOST_UNIFORMS)
            script_fail(L, "ms.shading.custom is limited to %d uniforms", MOST_UNIFORMS);
        CustomUniform *uniform = &custom->uniforms[custom->uniform_count++];
        *uniform = (CustomUniform){.image = handle_to(L, table + 2, "image")};
        snprintf(uniform->name, sizeof uniform->name, "%s", name);
        lua_pushvalue(L, table + 2);
        if (!uniform->image) read_numbers(L, uniform, what, 0);
    }
}

static void before_frame(lua_State *L, int index, int width, int height) {
    (void)width, (void)height;
    const Scene *scene = lua_touserdata(L, index);
    if (scene->shading && scene->shading->type == &custom_shading_type) {
        thing_get_kept(L, index, "shading");
        read_uniforms(L, lua_gettop(L));
    }
}

const Binding custom_binding = {.before_frame = before_frame};

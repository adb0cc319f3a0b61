#include "script/uniforms.h"

/* Lists may nest, as for an array of vectors. */
static void read_numbers(lua_State *L, UserUniform *uniform, const char *what, int depth) {
    int value = lua_gettop(L);
    if (lua_isboolean(L, value) || lua_type(L, value) == LUA_TNUMBER) {
        if (uniform->count == MOST_UNIFORM_NUMBERS)
            script_fail(L, "%s is past the limit of %d numbers", what, MOST_UNIFORM_NUMBERS);
        uniform->numbers[uniform->count++] =
            lua_isboolean(L, value) ? lua_toboolean(L, value) : number_argument(L, value, what);
        return;
    }
    if (depth == 2 || !(lua_istable(L, value) || vec3_to(L, value)))
        script_expected(L, value, what, "a number, a boolean, a list of numbers or an image");
    for (lua_Integer i = 1; lua_geti(L, value, i) != LUA_TNIL; i++) {
        read_numbers(L, uniform, what, depth + 1);
        lua_settop(L, value);
    }
}

void uniforms_read(lua_State *L, int thing, UserUniforms *uniforms) {
    const char *owner = ((const Thing *)lua_touserdata(L, thing))->type->name;
    uniforms->count = 0;
    if (thing_get_kept(L, thing, "uniforms") != LUA_TTABLE) return;
    int table = lua_gettop(L);
    table_prepare_walk(L, table);
    for (lua_pushnil(L); lua_next(L, table); lua_settop(L, table + 1)) {
        const char *name = text_argument(L, table + 1, "a name in 'uniforms'");
        const char *what = lua_pushfstring(L, "the uniform '%s' of ms.%s", name, owner);
        if (uniforms->count == MOST_UNIFORMS) script_fail(L, "ms.%s is limited to %d uniforms", owner, MOST_UNIFORMS);
        UserUniform *uniform = &uniforms->items[uniforms->count++];
        *uniform = (UserUniform){.image = handle_to(L, table + 2, "image")};
        snprintf(uniform->name, sizeof uniform->name, "%s", name);
        lua_pushvalue(L, table + 2);
        if (!uniform->image) read_numbers(L, uniform, what, 0);
    }
}

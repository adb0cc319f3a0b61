/* ms.filter, whose uniforms are read before each frame. */
#include "script/uniforms.h"
#include "techniques/filter/user_filter.h"

static void before_frame(lua_State *L, int scene, int width, int height) {
    (void)width, (void)height;
    lua_getfield(L, scene, "lights");
    for (int lights = lua_gettop(L), i = 1; lua_rawgeti(L, lights, i) != LUA_TNIL; i++) {
        if (thing_get_kept(L, lights + 1, "shadow") == LUA_TUSERDATA &&
            thing_get_kept(L, lights + 2, "filter") == LUA_TUSERDATA)
            uniforms_read(L, lights + 3, &((UserFilter *)lua_touserdata(L, lights + 3))->uniforms);
        lua_settop(L, lights);
    }
}

const Binding filter_binding = {.types = TYPES(&user_filter_type), .before_frame = before_frame};

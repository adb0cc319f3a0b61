/* A scene's own passes: their list and their uniforms are read again before each frame. */
#include "script/bind_pass.h"

#include "script/uniforms.h"
#include "techniques/post/user_pass.h"

static void before_frame(lua_State *L, int index, int width, int height) {
    (void)width, (void)height;
    const Scene *scene = lua_touserdata(L, index);
    if (!scene->passes) return;
    lua_getfield(L, index, "passes");
    int list = lua_gettop(L);
    lua_pushvalue(L, list);
    lua_setfield(L, index, "passes");
    for (size_t i = 0; i < scene->passes->count; i++) {
        lua_rawgeti(L, list, (lua_Integer)i + 1);
        uniforms_read(L, list + 1, &((UserPass *)scene->passes->items[i])->uniforms);
        lua_settop(L, list);
    }
}

static const char *const *engine_outputs(void) {
    const Field *field = render_request_type.fields;
    while (strcmp(field->name, "output") != 0) field++;
    return field->choices;
}

/* Pushes a list of the engine's outputs, then the other names that the passes of the scene at the index write. */
static void outputs_push(lua_State *L, int scene) {
    lua_newtable(L);
    int list = lua_gettop(L);
    lua_newtable(L); /* the same names, as keys */
    for (const char *const *name = engine_outputs(); *name; name++) {
        table_set_integer(L, *name, 1);
        lua_pushstring(L, *name);
        lua_rawseti(L, list, (lua_Integer)lua_rawlen(L, list) + 1);
    }
    const List *passes = NULL;
    if (scene && ((const Scene *)lua_touserdata(L, scene))->passes) {
        before_frame(L, scene, 0, 0);
        passes = ((const Scene *)lua_touserdata(L, scene))->passes;
    }
    for (size_t p = 0; passes && p < passes->count; p++) {
        const UserPass *pass = passes->items[p];
        Names names = pass->fragment ? user_pass_writes(pass) : (Names){0};
        for (int i = 0; i < names.count; i++) {
            lua_settop(L, list + 1);
            if (lua_getfield(L, list + 1, names.items[i]) != LUA_TNIL) continue;
            lua_pushinteger(L, 1);
            lua_setfield(L, list + 1, names.items[i]);
            lua_pushstring(L, names.items[i]);
            lua_rawseti(L, list, (lua_Integer)lua_rawlen(L, list) + 1);
        }
    }
    lua_settop(L, list);
}

static int outputs(lua_State *L) {
    if (!lua_isnoneornil(L, 1)) thing_argument(L, 1, "scene", "the argument");
    outputs_push(L, lua_isnoneornil(L, 1) ? 0 : 1);
    return 1;
}

bool pass_target_take(lua_State *L, int scene, int options, char name[TARGET_NAME_SIZE]) {
    int top = lua_gettop(L);
    lua_Integer first = 1;
    while (engine_outputs()[first - 1]) first++;
    bool found = false;
    if (((const Scene *)lua_touserdata(L, scene))->passes && lua_istable(L, options) &&
        lua_getfield(L, options, "output") == LUA_TSTRING && lua_rawlen(L, -1) < TARGET_NAME_SIZE) {
        outputs_push(L, scene);
        for (lua_Integer i = first; !found && lua_rawgeti(L, top + 2, i) != LUA_TNIL; i++, lua_pop(L, 1))
            found = lua_rawequal(L, -1, top + 1);
    }
    if (found) {
        memcpy(name, lua_tostring(L, top + 1), lua_rawlen(L, top + 1) + 1);
        lua_newtable(L);
        table_prepare_walk(L, options);
        for (lua_pushnil(L); lua_next(L, options); lua_rawset(L, -4)) {
            lua_pushvalue(L, -2);
            lua_insert(L, -2);
        }
        table_set_text(L, "output", "color");
        lua_replace(L, options);
    }
    lua_settop(L, top);
    return found;
}

const Binding pass_binding = {
    .internals = METHODS({"outputs", outputs, "fun(scene?: ms.Scene): string[]",
                          "the engine's outputs, then the targets that the scene's passes write"}, ),
    .before_frame = before_frame,
};

/* Things and handles as Lua objects. Each class has a table of members by name: a light userdata is a field, a function
 * is a method, and a list of one function is a property. */
#include "base/text.h"
#include "script/binding.h"

enum { MEMBERS = 1, IS_THING = 2 }; /* in a metatable */

Thing *thing_to(lua_State *L, int index) {
    if (lua_type(L, index) != LUA_TUSERDATA || !lua_getmetatable(L, index)) return NULL;
    bool is_thing = lua_rawgeti(L, -1, IS_THING) != LUA_TNIL;
    lua_pop(L, 2);
    return is_thing ? lua_touserdata(L, index) : NULL;
}

void *thing_argument(lua_State *L, int index, const char *family, const char *what) {
    Thing *thing = thing_to(L, index);
    if (!thing || strcmp(thing->type->family, family) != 0) script_expected_kind(L, index, what, family);
    return thing;
}

int thing_get_kept(lua_State *L, int thing, const char *name) {
    if (lua_getiuservalue(L, thing, 1) != LUA_TTABLE) return LUA_TNIL;
    int type = lua_getfield(L, -1, name);
    lua_remove(L, -2);
    return type;
}

void thing_set_kept(lua_State *L, int thing, const char *name) {
    thing = lua_absindex(L, thing);
    if (lua_getiuservalue(L, thing, 1) != LUA_TTABLE) {
        lua_pop(L, 1);
        lua_newtable(L);
        lua_pushvalue(L, -1);
        lua_setiuservalue(L, thing, 1);
    }
    lua_insert(L, -2);
    lua_setfield(L, -2, name);
    lua_pop(L, 1);
}

/* Pushes the options that a mesh was made with, which it answers for, and then their members. */
static bool push_options(lua_State *L, int owner) {
    return lua_getiuservalue(L, owner, 1) == LUA_TUSERDATA && lua_getmetatable(L, -1) &&
           (lua_rawgeti(L, -1, MEMBERS), lua_remove(L, -2), true);
}

static void offer_members(lua_State *L, int members, bool fields_only, Nearest *nearest) {
    for (lua_pushnil(L); lua_next(L, members); lua_pop(L, 1))
        if (!fields_only || lua_islightuserdata(L, -1)) nearest_offer(nearest, lua_tostring(L, -2));
}

static const char *list_fields(lua_State *L, const Type *type) {
    lua_pushliteral(L, "");
    for (const Field *field = type->fields; field->name; field++) {
        lua_pushfstring(L, field == type->fields ? " Its fields are: %s" : ", %s", field->name);
        lua_concat(L, 2);
    }
    return lua_tostring(L, -1);
}

static _Noreturn void no_such_member(lua_State *L, int owner, int members, int key, bool fields_only) {
    const char *class = script_describe(L, owner);
    if (lua_type(L, key) != LUA_TSTRING)
        script_fail(L, "%s takes named fields, as in { name = value }, but has one under %s", class,
                    script_describe(L, key));
    Nearest nearest = {.wanted = lua_tostring(L, key)};
    offer_members(L, members, fields_only, &nearest);
    if (push_options(L, owner)) offer_members(L, lua_gettop(L), true, &nearest);
    if (!nearest.best) script_fail(L, "%s has no field '%s', nor any other", class, nearest.wanted);
    const Thing *thing = thing_to(L, owner);
    bool far_off = thing && nearest.distance > strlen(nearest.wanted);
    script_fail(L, "%s has no field '%s'; did you mean '%s'?%s", class, nearest.wanted, nearest.best,
                far_off ? list_fields(L, thing->type) : "");
}

static int get_member(lua_State *L) {
    lua_pushvalue(L, 2);
    switch (lua_rawget(L, lua_upvalueindex(1))) {
    case LUA_TLIGHTUSERDATA: field_push(L, 1, lua_touserdata(L, -1)); return 1;
    case LUA_TFUNCTION: return 1;
    case LUA_TTABLE:
        lua_rawgeti(L, -1, 1);
        lua_pushvalue(L, 1);
        lua_call(L, 1, 1);
        return 1;
    default:
        if (!push_options(L, 1) || (lua_pushvalue(L, 2), lua_rawget(L, -2)) != LUA_TLIGHTUSERDATA)
            no_such_member(L, 1, lua_upvalueindex(1), 2, false);
        field_push(L, lua_gettop(L) - 2, lua_touserdata(L, -1));
        return 1;
    }
}

static void assign(lua_State *L, int thing, int members, int key, int value) {
    lua_pushvalue(L, key);
    int kind = lua_rawget(L, members);
    if (kind == LUA_TNIL) no_such_member(L, thing, members, key, true);
    if (kind != LUA_TLIGHTUSERDATA)
        script_fail(L, "'%s' of %s cannot be assigned", lua_tostring(L, key), script_describe(L, thing));
    field_assign(L, thing, lua_touserdata(L, -1), value);
}

static int set_member(lua_State *L) {
    assign(L, 1, lua_upvalueindex(1), 2, 3);
    Thing *thing = lua_touserdata(L, 1);
    if (thing->type->settle) thing->type->settle(thing);
    return 0;
}

static int refuse_change(lua_State *L) {
    script_fail(L, "%s cannot be changed; make a new one", script_describe(L, 1));
}

static int collect_thing(lua_State *L) {
    Thing *thing = lua_touserdata(L, 1);
    thing->type->release(thing);
    return 0;
}

/* Fills the metatable on top of the stack, and pushes its table of members. */
static void start_class(lua_State *L, const char *name, lua_CFunction set, lua_CFunction collect) {
    lua_pushfstring(L, strchr(name, ':') ? "%s" : "ms.%s", name);
    lua_pushvalue(L, -1);
    lua_setfield(L, -3, "__name");
    lua_setfield(L, -2, "__metatable");
    if (collect) luaL_setfuncs(L, (const luaL_Reg[]){{"__gc", collect}, {NULL, NULL}}, 0);
    lua_newtable(L);
    lua_pushvalue(L, -1);
    lua_rawseti(L, -3, MEMBERS);
    luaL_setfuncs(L, (const luaL_Reg[]){{"__index", get_member}, {"__newindex", set}, {NULL, NULL}}, 1);
    lua_rawgeti(L, -1, MEMBERS);
}

void thing_register(lua_State *L, const Type *type) {
    lua_newtable(L);
    lua_pushboolean(L, true);
    lua_rawseti(L, -2, IS_THING);
    start_class(L, type->name, set_member, type->release ? collect_thing : NULL);
    for (const Field *field = type->fields; field->name; field++) {
        lua_pushlightuserdata(L, (void *)field);
        lua_setfield(L, -2, field->name);
    }
    lua_pop(L, 1);
    lua_rawsetp(L, LUA_REGISTRYINDEX, type);
}

void class_add(lua_State *L, const Class *class, const Type *type) {
    if (type) lua_rawgetp(L, LUA_REGISTRYINDEX, type);
    if (!type && luaL_newmetatable(L, class->name)) start_class(L, class->name, refuse_change, handle_collect);
    else lua_rawgeti(L, -1, MEMBERS);
    for (const Method *method = class->methods; method && method->name; method++) {
        lua_pushcfunction(L, method->call);
        lua_setfield(L, -2, method->name);
    }
    for (const Method *property = class->properties; property && property->name; property++) {
        lua_newtable(L);
        lua_pushcfunction(L, property->call);
        lua_rawseti(L, -2, 1);
        lua_setfield(L, -2, property->name);
    }
    lua_pop(L, 2);
}

void *thing_push(lua_State *L, const Type *type, int table) {
    table = table == 0 || lua_isnoneornil(L, table) ? 0 : lua_absindex(L, table);
    luaL_checkstack(L, 16, "the tables are nested too deeply");
    Thing *thing = memset(lua_newuserdatauv(L, type->size, 1), 0, type->size);
    int index = lua_gettop(L), members = index + 2;
    thing_start(thing, type);
    lua_rawgetp(L, LUA_REGISTRYINDEX, type);
    lua_pushvalue(L, -1);
    lua_setmetatable(L, index);
    lua_rawgeti(L, -1, MEMBERS);
    if (table && !lua_istable(L, table))
        script_fail(L, "%s takes a table of fields, not %s", script_describe(L, index), script_describe(L, table));
    if (table) table_prepare_walk(L, table);
    for (lua_pushnil(L); table && lua_next(L, table); lua_settop(L, members + 1))
        assign(L, index, members, members + 1, members + 2);
    for (const Field *field = type->fields; field->name; field++) {
        if (thing->given & field_bit(type, field) || !(field->required || (field->fresh && field->none))) continue;
        lua_pushnil(L);
        field_assign(L, index, field, lua_gettop(L));
    }
    lua_settop(L, index);
    if (type->settle) type->settle(thing);
    Error error;
    if (!thing_check(thing, &error)) script_raise(L, &error);
    return thing;
}

#include "script/binding.h"

static const char metatable_key;

Vec3 *vec3_to(lua_State *L, int index) {
    if (lua_type(L, index) != LUA_TUSERDATA || !lua_getmetatable(L, index)) return NULL;
    lua_rawgetp(L, LUA_REGISTRYINDEX, &metatable_key);
    bool same = lua_rawequal(L, -1, -2);
    lua_pop(L, 2);
    return same ? lua_touserdata(L, index) : NULL;
}

static void operand(lua_State *L, int index, double v[3], bool number_serves) {
    const Vec3 *vector = vec3_to(L, index);
    if (vector) memcpy(v, vector->at, sizeof vector->own);
    else if (number_serves && lua_type(L, index) == LUA_TNUMBER) v[0] = v[1] = v[2] = lua_tonumber(L, index);
    else if (!numbers_to(L, index, v, 3))
        script_expected(L, index, "the operand of a vector", "a vector of three finite numbers");
}

#define ARITHMETIC(name, sign, number_serves)                                                                          \
    static int name(lua_State *L) {                                                                                    \
        double a[3], b[3];                                                                                             \
        operand(L, 1, a, number_serves);                                                                               \
        operand(L, 2, b, number_serves);                                                                               \
        vec3_push(L, a[0] sign b[0], a[1] sign b[1], a[2] sign b[2]);                                                  \
        return 1;                                                                                                      \
    }

ARITHMETIC(add, +, false)
ARITHMETIC(subtract, -, false)
ARITHMETIC(multiply, *, true)
ARITHMETIC(divide, /, true)

static int negate(lua_State *L) {
    const double *v = vec3_to(L, 1)->at;
    vec3_push(L, -v[0], -v[1], -v[2]);
    return 1;
}

static int equal(lua_State *L) {
    const Vec3 *a = vec3_to(L, 1), *b = vec3_to(L, 2);
    lua_pushboolean(L, a && b && a->at[0] == b->at[0] && a->at[1] == b->at[1] && a->at[2] == b->at[2]);
    return 1;
}

static int three(lua_State *L) {
    lua_pushinteger(L, 3);
    return 1;
}

static int to_text(lua_State *L) {
    const double *v = vec3_to(L, 1)->at;
    char text[96];
    snprintf(text, sizeof text, "{%.9g, %.9g, %.9g}", v[0], v[1], v[2]);
    lua_pushstring(L, text);
    return 1;
}

static int concatenate(lua_State *L) {
    luaL_tolstring(L, 1, NULL);
    luaL_tolstring(L, 2, NULL);
    lua_concat(L, 2);
    return 1;
}

static int dot(lua_State *L) {
    double a[3], b[3];
    operand(L, 1, a, false);
    operand(L, 2, b, false);
    lua_pushnumber(L, a[0] * b[0] + a[1] * b[1] + a[2] * b[2]);
    return 1;
}

static int cross(lua_State *L) {
    double a[3], b[3];
    operand(L, 1, a, false);
    operand(L, 2, b, false);
    vec3_push(L, a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]);
    return 1;
}

static int length(lua_State *L) {
    double v[3];
    operand(L, 1, v, false);
    lua_pushnumber(L, sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]));
    return 1;
}

static int normalized(lua_State *L) {
    double v[3];
    operand(L, 1, v, false);
    double size = MAX(sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]), DBL_MIN);
    vec3_push(L, v[0] / size, v[1] / size, v[2] / size);
    return 1;
}

static const Method methods[] = {
    {"dot", dot, "fun(self: ms.Vec3, other: ms.Vector): number", "the dot product"},
    {"cross", cross, "fun(self: ms.Vec3, other: ms.Vector): ms.Vec3", "the cross product"},
    {"length", length, "fun(self: ms.Vec3): number", "its length"},
    {"normalized", normalized, "fun(self: ms.Vec3): ms.Vec3", "the same direction at length 1; zero stays zero"},
    {0},
};

/* The axis that the key at index 2 names, or -1. */
static int axis_named(lua_State *L) {
    if (lua_isinteger(L, 2))
        return lua_tointeger(L, 2) >= 1 && lua_tointeger(L, 2) <= 3 ? (int)lua_tointeger(L, 2) - 1 : -1;
    const char *key = lua_type(L, 2) == LUA_TSTRING ? lua_tostring(L, 2) : "";
    return key[0] >= 'x' && key[0] <= 'z' && !key[1] ? key[0] - 'x' : -1;
}

static _Noreturn void no_such_part(lua_State *L) { script_expected(L, 2, "a part of a vector", "x, y, z, or 1 to 3"); }

static int get(lua_State *L) {
    int axis = axis_named(L);
    if (axis >= 0) lua_pushnumber(L, ((Vec3 *)lua_touserdata(L, 1))->at[axis]);
    if (axis >= 0 || lua_isinteger(L, 2)) return axis >= 0;
    for (const Method *method = methods; method->name && lua_isstring(L, 2); method++) {
        if (strcmp(method->name, lua_tostring(L, 2)) != 0) continue;
        lua_pushcfunction(L, method->call);
        return 1;
    }
    no_such_part(L);
}

/* A view's change goes through its field, which checks it. */
static int set(lua_State *L) {
    Vec3 *vector = lua_touserdata(L, 1);
    int axis = axis_named(L);
    if (axis < 0) no_such_part(L);
    double value = lua_type(L, 3) == LUA_TNUMBER ? lua_tonumber(L, 3) : NAN;
    if (!isfinite(value))
        script_expected(
            L, 3, vector->field ? lua_pushfstring(L, "a part of '%s'", vector->field->name) : "a part of a vector",
            "a finite number");
    if (!vector->field) {
        vector->at[axis] = value;
        return 0;
    }
    lua_settop(L, 3);
    lua_getiuservalue(L, 1, 1);
    Thing *thing = lua_touserdata(L, 4);
    bool plain = vector->field->kind == FIELD_VECTOR && fabs(value) <= LIMIT_COORDINATE;
    if (plain) {
        vector->at[axis] = value;
        thing->given |= field_bit(thing->type, vector->field);
        return 0;
    }
    vec3_push(L, vector->at[0], vector->at[1], vector->at[2])->at[axis] = value;
    uint64_t lent = thing->lent;
    const Field *field = vector->field;
    field_assign(L, 4, field, 5);
    *vector = (Vec3){.at = field_address(thing, field), .field = field};
    thing->lent = lent;
    if (thing->type->settle) thing->type->settle(thing);
    return 0;
}

Vec3 *vec3_push(lua_State *L, double x, double y, double z) {
    static const luaL_Reg operators[] = {{"__index", get},        {"__newindex", set},       {"__add", add},
                                         {"__sub", subtract},     {"__mul", multiply},       {"__div", divide},
                                         {"__unm", negate},       {"__eq", equal},           {"__len", three},
                                         {"__tostring", to_text}, {"__concat", concatenate}, {NULL, NULL}};
    Vec3 *vector = lua_newuserdatauv(L, sizeof *vector, 1);
    *vector = (Vec3){.at = vector->own, .own = {x, y, z}};
    if (lua_rawgetp(L, LUA_REGISTRYINDEX, &metatable_key) == LUA_TNIL) {
        lua_pop(L, 1);
        luaL_newmetatable(L, "ms.vec3");
        luaL_setfuncs(L, operators, 0);
        lua_pushliteral(L, "ms.vec3");
        lua_setfield(L, -2, "__metatable");
        lua_pushvalue(L, -1);
        lua_rawsetp(L, LUA_REGISTRYINDEX, &metatable_key);
    }
    lua_setmetatable(L, -2);
    return vector;
}

void points_push(lua_State *L, const vec3s *points, int count, const double origin[3]) {
    lua_createtable(L, count, 0);
    for (int i = 0; i < count; i++) {
        vec3_push(L, points[i].x + origin[0], points[i].y + origin[1], points[i].z + origin[2]);
        lua_rawseti(L, -2, i + 1);
    }
}

void table_set_point(lua_State *L, const char *name, vec3s point, const double origin[3]) {
    vec3_push(L, point.x + origin[0], point.y + origin[1], point.z + origin[2]);
    lua_setfield(L, -2, name);
}

void table_set_vector(lua_State *L, const char *name, vec3s v) { table_set_point(L, name, v, (const double[3]){0}); }

void pose_push(lua_State *L, const Snapshot *snapshot) {
    lua_newtable(L);
    table_set_point(L, "position", snapshot->view.position, snapshot->origin);
    table_set_point(L, "target", snapshot->target, snapshot->origin);
    table_set_vector(L, "forward", snapshot->view.forward);
    table_set_vector(L, "right", snapshot->view.right);
    table_set_vector(L, "up", snapshot->view.up);
}

static int make(lua_State *L) {
    double v[3] = {0, 0, 0};
    if (lua_gettop(L) > 3) script_fail(L, "ms.vec3 takes three numbers, not %d", lua_gettop(L));
    if (lua_gettop(L) == 1) operand(L, 1, v, true);
    for (int i = 0; i < 3 && lua_gettop(L) > 1; i++) v[i] = number_argument(L, i + 1, "each part of ms.vec3");
    if (!isfinite(v[0])) script_expected(L, 1, "each part of ms.vec3", "a finite number");
    vec3_push(L, v[0], v[1], v[2]);
    return 1;
}

const Binding vec3_binding = {
    .functions = METHODS({"vec3", make, "fun(x?: number|ms.Vector, y?: number, z?: number): ms.Vec3",
                          "a vector from three numbers, one number, or a copy of another"}, ),
    .classes = CLASSES({"vec3", methods,
                        .help = "Three numbers: `x`, `y`, `z`, or 1 to 3. It has `+`, `-`, `*`, `/` and `==`. One read "
                                "from a field is a live view of it, until the field is assigned."}, ),
};

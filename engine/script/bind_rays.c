/* Lets the library ask where a scene's surfaces are, without drawing it. */
#include "rays/rays.h"
#include "script/binding.h"

static int release_snapshot(lua_State *L) {
    snapshot_free(lua_touserdata(L, 1));
    return 0;
}

/* Of the scene at index 1 as it stands. A userdata, left on the stack, owns it. */
static const Snapshot *push_snapshot(lua_State *L) {
    const Scene *scene = thing_argument(L, 1, "scene", "the first argument");
    Snapshot *snapshot = lua_newuserdatauv(L, sizeof *snapshot, 0);
    *snapshot = (Snapshot){0};
    if (luaL_newmetatable(L, "snapshot")) luaL_setfuncs(L, (const luaL_Reg[]){{"__gc", release_snapshot}, {0}}, 0);
    lua_setmetatable(L, -2);
    Error error;
    if (!snapshot_take(snapshot, scene, OUTPUT_DEPTH, 16, 9, &error)) script_raise(L, &error);
    return snapshot;
}

static int instance_bounds(lua_State *L) {
    const Snapshot *snapshot = push_snapshot(L);
    lua_newtable(L);
    for (size_t i = 0; i < snapshot->instances.count; i++) {
        const Instance *instance = &snapshot->instances.items[i];
        if (box_is_empty(instance->mesh->bounds)) continue;
        bounds_push(L, instance->bounds, snapshot->origin);
        table_set_integer(L, "triangles", (long long)mesh_triangles(instance->mesh));
        lua_rawseti(L, -2, (lua_Integer)lua_rawlen(L, -2) + 1);
    }
    return 1;
}

static void read_vector(lua_State *L, int list, lua_Integer place, double *vector) {
    lua_rawgeti(L, list, place);
    if (!numbers_to(L, lua_gettop(L), vector, 3)) script_expected(L, -1, "a ray's origin or direction", "a vector");
    lua_pop(L, 1);
}

static void push_hit(lua_State *L, const Hit *hit) {
    vec3s corners[3];
    instance_corners(hit->instance, hit->triangle, corners);
    bool wound_toward = glms_vec3_dot(triangle_cross(corners[0], corners[1], corners[2]), hit->face) > 0;
    lua_createtable(L, 0, 3);
    table_set_number(L, "distance", hit->distance);
    table_set_vector(L, "normal", hit->face);
    lua_pushboolean(L, wound_toward != hit->instance->mirrored);
    lua_setfield(L, -2, "front");
}

static int cast_rays(lua_State *L) {
    luaL_checktype(L, 2, LUA_TTABLE);
    luaL_checktype(L, 3, LUA_TTABLE);
    const Snapshot *snapshot = push_snapshot(L);
    Error error;
    const Rays *rays = rays_shared(snapshot, false, &error);
    if (!rays) script_raise(L, &error);
    lua_newtable(L);
    for (lua_Integer i = 1; i <= (lua_Integer)lua_rawlen(L, 2); i++) {
        double origin[3], direction[3];
        read_vector(L, 2, i, origin);
        read_vector(L, 3, i, direction);
        Hit hit;
        if (rays_hit(rays, RAY_CAMERA, snapshot_point(snapshot, origin), vec3_from(direction), 0, INFINITY, &hit))
            push_hit(L, &hit);
        else lua_pushboolean(L, false);
        lua_rawseti(L, -2, i);
    }
    return 1;
}

const Binding rays_binding = {
    .internals = METHODS({"instance_bounds", instance_bounds, "fun(scene): table[]",
                          "the box of each visible object that has a mesh, with its count of `triangles`"},
                         {"cast_rays", cast_rays, "fun(scene, origins: table, directions: table): table",
                          "for each ray false, or its hit's `distance`, `normal` and whether it is on the `front`"}, ),
};

/* What an object knows of its descendants: their names and their bounds. */
#include "scene/rig.h"
#include "script/binding.h"

/* Of an object: what has been given it as a parent, with the order in which that happened. Its keys are weak. */
#define CHILDREN "(children)"

void object_note_child(lua_State *L, int parent, int child) {
    static lua_Integer order;
    parent = lua_absindex(L, parent);
    child = lua_absindex(L, child);
    if (thing_get_kept(L, parent, CHILDREN) == LUA_TNIL) {
        lua_pop(L, 1);
        lua_newtable(L);
        if (luaL_newmetatable(L, CHILDREN)) table_set_text(L, "__mode", "k");
        lua_setmetatable(L, -2);
        lua_pushvalue(L, -1);
        thing_set_kept(L, parent, CHILDREN);
    }
    lua_pushvalue(L, child);
    lua_pushinteger(L, ++order);
    lua_rawset(L, -3);
    lua_pop(L, 1);
}

typedef struct {
    const Thing *thing;
    const Object *object; /* NULL for a light or camera */
    const Object *parent;
    const char *name;
    lua_Integer order;
} Descendant;

static Descendant describe(const Thing *thing, lua_Integer order) {
    const Object *object = (const Object *)thing;
    const Camera *camera = (const Camera *)thing;
    const Light *light = (const Light *)thing;
    if (thing->type == &object_type) return (Descendant){thing, object, object->parent, object->name, order};
    if (thing->type == &camera_type) return (Descendant){thing, NULL, camera->parent, camera->name, order};
    return (Descendant){thing, NULL, light->parent, light->name, order};
}

/* A visitor finds the descendant on top of the stack. */
typedef void Visitor(lua_State *L, const Descendant *descendant, void *context);

/* Visits the descendants of the object at index 1, but for those that have been removed from its scene. */
static void each_descendant(lua_State *L, Visitor *visit, void *context) {
    const Object *top = lua_touserdata(L, 1);
    lua_newtable(L);
    int pending = lua_gettop(L), parent = pending + 1, children = pending + 2;
    lua_pushvalue(L, 1);
    lua_rawseti(L, pending, 1);
    for (lua_Integer count = 1; count > 0; lua_settop(L, pending)) {
        lua_rawgeti(L, pending, count--);
        if (thing_get_kept(L, parent, CHILDREN) == LUA_TNIL) continue;
        for (lua_pushnil(L); lua_next(L, children);) {
            Descendant child = describe(lua_touserdata(L, -2), lua_tointeger(L, -1));
            lua_pop(L, 1);
            if (child.parent != lua_touserdata(L, parent) || (child.object && top->scenes && !child.object->scenes))
                continue;
            visit(L, &child, context);
            if (!child.object || !child.object->is_parent) continue;
            lua_pushvalue(L, -1);
            lua_rawseti(L, pending, ++count);
        }
    }
    lua_pop(L, 1);
}

/* Exporters give a light or camera the name of its node, and then it is the light or camera that is meant. */
static bool comes_before(const Descendant *a, const Descendant *b) {
    return !a->object != !b->object ? !a->object : a->order < b->order;
}

static void match_name(lua_State *L, const Descendant *descendant, void *context) {
    Descendant *best = context;
    if (!descendant->name || strcmp(descendant->name, lua_tostring(L, 2)) != 0) return;
    if (best->thing && !comes_before(descendant, best)) return;
    *best = *descendant;
    lua_copy(L, -1, 3);
}

static int find(lua_State *L) {
    thing_argument(L, 1, "object", "what object:find is called on");
    text_argument(L, 2, "the name for object:find");
    lua_settop(L, 2);
    lua_pushnil(L);
    each_descendant(L, match_name, &(Descendant){0});
    return 1;
}

typedef struct {
    double low[3], high[3];
} Extent;

/* Widens an extent along one axis of the world. A box of the mesh's tree is opened only if it reaches outside. */
static void widen_by_node(const Mesh *mesh, uint32_t index, const double row[4], double *low, double *high) {
    const Node *node = &mesh->nodes.items[index];
    double least = row[3], most = row[3];
    for (int axis = 0; axis < 3; axis++) {
        double a = row[axis] * node->bounds.low.raw[axis], b = row[axis] * node->bounds.high.raw[axis];
        least += MIN(a, b);
        most += MAX(a, b);
    }
    if (least >= *low && most <= *high) return;
    if ((row[0] != 0) + (row[1] != 0) + (row[2] != 0) <= 1) { /* the box is square to this axis, and so exact */
        *low = MIN(*low, least);
        *high = MAX(*high, most);
    } else if (node->second_child) {
        widen_by_node(mesh, index + 1, row, low, high);
        widen_by_node(mesh, node->second_child, row, low, high);
    } else {
        for (size_t i = 3 * (size_t)node->first; i < 3 * ((size_t)node->first + node->count); i++) {
            vec3s p = mesh->vertices.items[mesh->indices.items[i]].position;
            double value = row[0] * p.x + row[1] * p.y + row[2] * p.z + row[3];
            *low = MIN(*low, value);
            *high = MAX(*high, value);
        }
    }
}

static void widen(lua_State *L, const Descendant *descendant, void *context) {
    const Object *object = descendant->object;
    if (!object || !object->mesh) return;
    Extent *extent = context;
    Posed posed = {object->mesh, object_world_placement(object), false};
    Error error;
    if (!rig_deform(object, &posed, &error)) script_raise(L, &error);
    double origin[3];
    placement_apply(&posed.world_from_mesh, posed.mesh->origin, 1, origin);
    for (int axis = 0; axis < 3; axis++) {
        double *row = posed.world_from_mesh.m[axis];
        row[3] = origin[axis];
        for (size_t p = 0; p < posed.mesh->parts.count; p++)
            widen_by_node(posed.mesh, posed.mesh->parts.items[p].root, row, &extent->low[axis], &extent->high[axis]);
    }
}

static int bounds(lua_State *L) {
    const Object *object = lua_touserdata(L, 1);
    Extent extent = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    widen(L, &(Descendant){.object = object}, &extent);
    each_descendant(L, widen, &extent);
    if (extent.low[0] > extent.high[0]) {
        Placement world_from_object = object_world_placement(object);
        for (int axis = 0; axis < 3; axis++) extent.low[axis] = extent.high[axis] = world_from_object.m[axis][3];
    }
    const double *low = extent.low, *high = extent.high;
    static const struct {
        const char *name;
        double of_low, of_high;
    } entries[] = {{"min", 1, 0}, {"max", 0, 1}, {"center", 0.5, 0.5}, {"size", -1, 1}};
    lua_createtable(L, 0, COUNT_OF(entries));
    for (size_t i = 0; i < COUNT_OF(entries); i++) {
        double a = entries[i].of_low, b = entries[i].of_high;
        vec3_push(L, a * low[0] + b * high[0], a * low[1] + b * high[1], a * low[2] + b * high[2]);
        lua_setfield(L, -2, entries[i].name);
    }
    return 1;
}

const Binding object_binding = {
    .classes =
        CLASSES({"object",
                 METHODS({"find", find, "fun(self: ms.Object, name: string): ms.Node",
                          "its first descendant of this name, or nil; a light or camera comes before an object"}, ),
                 METHODS({"bounds", bounds, "ms.Bounds",
                          "the exact box, in the world, of it and its descendants as they are posed"}, ),
                 NULL}, ),
};

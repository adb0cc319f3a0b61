#include "scene/snapshot.h"
#include "script/binding.h"

#define MEMBERS "(members)" /* the things in a scene, by address */
#define TAKEN "(taken)"     /* of a removed object: the list of the children that went with it */

static void push_members(lua_State *L, int scene) {
    if (thing_get_kept(L, scene, MEMBERS) != LUA_TNIL) return;
    lua_pop(L, 1);
    lua_newtable(L);
    lua_pushvalue(L, -1);
    thing_set_kept(L, scene, MEMBERS);
}

static bool is_light(const Thing *thing) { return strcmp(thing->type->family, "light") == 0; }

static Thing *member_argument(lua_State *L, const char *what, const char *expected) {
    Thing *thing = thing_to(L, 2);
    if (!thing || (thing->type != &object_type && !is_light(thing))) script_expected(L, 2, what, expected);
    return thing;
}

static bool is_carried_by(const Thing *member, const Object *object) {
    return object_descends_from(is_light(member) ? ((const Light *)member)->parent : ((const Object *)member)->parent,
                                object);
}

void scene_add_member(lua_State *L, int scene_index, int index) {
    Scene *scene = lua_touserdata(L, scene_index);
    Thing *thing = lua_touserdata(L, index);
    push_members(L, scene_index);
    bool present = lua_rawgetp(L, -1, thing) != LUA_TNIL;
    lua_pop(L, 1 + present);
    if (present) return;
    if (is_light(thing) && scene->lights.count == LIMIT_LIGHTS)
        script_fail(L, "a scene is limited to %d lights", LIMIT_LIGHTS);
    if (scene->objects.count == LIMIT_OBJECTS) script_fail(L, "a scene is limited to %d objects", LIMIT_OBJECTS);
    lua_pushvalue(L, index);
    lua_rawsetp(L, -2, thing);
    lua_pop(L, 1);
    if (!is_light(thing)) ((Object *)thing)->scenes++;
    Error error;
    if (!(is_light(thing) ? ARRAY_PUSH(scene->lights, (Light *)thing, &error)
                          : ARRAY_PUSH(scene->objects, (Object *)thing, &error)))
        script_raise(L, &error);
}

static int add(lua_State *L) {
    thing_argument(L, 1, "scene", "what scene:add is called on");
    lua_settop(L, 2);
    if (lua_istable(L, 2)) {
        thing_push(L, &object_type, 2);
        lua_replace(L, 2);
    }
    Thing *thing =
        member_argument(L, "what scene:add is given", "a table such as { mesh = ... }, an object or a light");
    push_members(L, 1);
    scene_add_member(L, 1, 2);
    if (thing_get_kept(L, 2, TAKEN) == LUA_TTABLE) {
        for (lua_Integer i = 1; lua_rawgeti(L, 4, i) != LUA_TNIL; i++, lua_pop(L, 1))
            if (is_carried_by(lua_touserdata(L, 5), (const Object *)thing)) scene_add_member(L, 1, 5);
        lua_pushnil(L);
        thing_set_kept(L, 2, TAKEN);
    }
    lua_settop(L, 2);
    return 1;
}

static bool drop_if(lua_State *L, const void *member, bool drop) {
    if (!drop) return false;
    lua_pushnil(L);
    lua_rawsetp(L, 3, member);
    return true;
}

static void remember_children(lua_State *L, const Scene *scene, const Object *object) {
    lua_newtable(L);
    for (size_t i = 0, count = 0; i < scene->objects.count; i++) {
        if (scene->objects.items[i] == object || !object_descends_from(scene->objects.items[i], object)) continue;
        lua_rawgetp(L, 3, scene->objects.items[i]);
        lua_rawseti(L, -2, (lua_Integer)++count);
    }
    for (size_t i = 0; i < scene->lights.count; i++) {
        if (!is_carried_by(&scene->lights.items[i]->thing, object)) continue;
        lua_rawgetp(L, 3, scene->lights.items[i]);
        lua_rawseti(L, -2, (lua_Integer)lua_rawlen(L, -2) + 1);
    }
    thing_set_kept(L, 2, TAKEN);
}

static int remove_member(lua_State *L) {
    Scene *scene = thing_argument(L, 1, "scene", "what scene:remove is called on");
    const Thing *thing = member_argument(L, "what scene:remove is given", "an object or a light");
    const Object *object = is_light(thing) ? NULL : (const Object *)thing;
    lua_settop(L, 2);
    push_members(L, 1);
    if (lua_rawgetp(L, 3, thing) == LUA_TNIL)
        script_fail(L, "scene:remove: this %s is not in the scene", object ? "object" : "light");
    if (object && object->is_parent) remember_children(L, scene, object);
    size_t objects = 0, lights = 0;
    for (size_t i = 0; i < scene->objects.count; i++) {
        Object *other = scene->objects.items[i];
        if (!drop_if(L, other,
                     object && (other == object || (object->is_parent && object_descends_from(other, object)))))
            scene->objects.items[objects++] = other;
        else other->scenes--;
    }
    for (size_t i = 0; i < scene->lights.count; i++) {
        Light *light = scene->lights.items[i];
        if (!drop_if(L, light, &light->thing == thing || (object && is_carried_by(&light->thing, object))))
            scene->lights.items[lights++] = light;
    }
    scene->objects.count = objects;
    scene->lights.count = lights;
    return 0;
}

static int list_members(lua_State *L, bool lights) {
    const Scene *scene = lua_touserdata(L, 1);
    push_members(L, 1);
    lua_newtable(L);
    for (size_t i = 0; i < (lights ? scene->lights.count : scene->objects.count); i++) {
        lua_rawgetp(L, -2, lights ? (const void *)scene->lights.items[i] : scene->objects.items[i]);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    return 1;
}

static int objects(lua_State *L) { return list_members(L, false); }
static int lights(lua_State *L) { return list_members(L, true); }

void scene_advance(lua_State *L, int index, double time, int width, int height) {
    Scene *scene = lua_touserdata(L, index);
    if (isnan(time)) time = scene->time;
    if (!scene->updated || time != scene->time) {
        double step = scene->updated ? time - scene->time : 0;
        scene->time = time;
        scene->updated = true;
        if (thing_get_kept(L, index, "update") == LUA_TFUNCTION) {
            lua_pushvalue(L, index);
            lua_pushnumber(L, time);
            lua_pushnumber(L, step);
            lua_call(L, 3, 1);
        }
        lua_pop(L, 1);
    }
    module_before_frame(L, index, width, height);
}

typedef struct {
    Thing thing;
    double min, max, step;
    const char *help, *group, *note;
    bool hidden;
} ParamOptions;

static const Type param_type = {
    .name = "param",
    .family = "options",
    .size = sizeof(ParamOptions),
    .fields = FIELDS(
        FIELD(NUMBER, ParamOptions, min, OPTIONAL, .min = -1e300, .max = 1e300, .help = "the least value"),
        FIELD(NUMBER, ParamOptions, max, OPTIONAL, .min = -1e300, .max = 1e300, .help = "the greatest value"),
        FIELD(NUMBER, ParamOptions, step, OPTIONAL, POSITIVE, .help = "how far the panel's slider moves at a time"),
        SCRIPT_FIELD(TABLE, choices, .none = "nil", .signature = "any[]", .help = "the only values allowed"),
        FIELD(TEXT, ParamOptions, help, .none = "nil", .help = "what it does, for the panel"),
        FIELD(TEXT, ParamOptions, group, .none = "nil", .help = "the heading under which the panel puts its row"),
        FIELD(BOOLEAN, ParamOptions, hidden, .help = "leaves its row off the panel, for when it does not apply"),
        FIELD(TEXT, ParamOptions, note, .none = "nil", .help = "a sentence or two, shown under its row"), ),
};

typedef struct {
    Thing thing;
    double seed;
    const char *view;
} LoadOptions;

static bool check_seed(const Thing *thing, Error *error) {
    double seed = ((const LoadOptions *)thing)->seed;
    return isnan(seed) || seed == floor(seed) || FAIL(error, "'seed' must be a whole number");
}

static const Type load_scene_type = {
    .name = "load_scene",
    .family = "options",
    .size = sizeof(LoadOptions),
    .check = check_seed,
    .fields = FIELDS(FIELD(NUMBER, LoadOptions, seed, OPTIONAL, .min = -1e15, .max = 1e15,
                           .help = "a whole number from which `math.random` starts in the scene; when absent, the one "
                                   "that the caller started from, which is 0 unless it was given one"),
                     FIELD(TEXT, LoadOptions, view, .none = "nil",
                           .help = "the name of a kept view, whose camera and time the scene takes"), ),
};

const Binding scene_binding = {
    .types = TYPES(&scene_type, &camera_type, &object_type, &material_type, &directional_type, &spot_type, &point_type,
                   &param_type, &load_scene_type),
    .classes = CLASSES(
        {"scene",
         METHODS({"add", add, "fun(self: ms.Scene, thing: ms.ObjectFields|ms.Object|ms.Light): ms.Object|ms.Light",
                  "adds a light, or an object made from a table, and returns it"},
                 {"remove", remove_member, "fun(self: ms.Scene, thing: ms.Object|ms.Light)",
                  "removes an object or light, with its children; adding it again brings them back"}, ),
         METHODS({"objects", objects, "ms.Object[]", "a copy of the list of its objects"},
                 {"lights", lights, "ms.Light[]", "a copy of the list of its lights"}, ),
         NULL}, ),
};

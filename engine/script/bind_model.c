/* scene:import, and the members of the object that it returns. */
#include "import/assets.h"
#include "scene/rig.h"
#include "script/binding.h"

/* What the objects of a model keep. Each keeps the rig, whose user value lists them all, so they last together. */
#define RIG "(rig)"
#define CAMERAS "(cameras)"
#define LIGHTS "(lights)"

/* Where scene:import has things on the stack. */
enum { AT_SCENE = 1, AT_PATH, AT_FIELDS, AT_OPTIONS, AT_ROOT, AT_MODEL, AT_RIG, AT_NODES, AT_MESHES };

static Handle *push_holder(lua_State *L) {
    if (luaL_newmetatable(L, RIG)) luaL_setfuncs(L, (const luaL_Reg[]){{"__gc", handle_collect}, {NULL, NULL}}, 0);
    lua_pop(L, 1);
    return handle_push(L, RIG);
}

static bool is_option(lua_State *L, int key) {
    for (const Field *field = import_options_type.fields; lua_type(L, key) == LUA_TSTRING && field->name; field++)
        if (strcmp(field->name, lua_tostring(L, key)) == 0) return true;
    return false;
}

/* Pushes a thing made of those of the fields that are options, or of the others. */
static void *push_share_of_fields(lua_State *L, const Type *type) {
    lua_newtable(L);
    int share = lua_gettop(L);
    for (lua_pushnil(L); lua_istable(L, AT_FIELDS) && lua_next(L, AT_FIELDS); lua_settop(L, share + 1)) {
        if (is_option(L, share + 1) != (type == &import_options_type)) continue;
        lua_pushvalue(L, share + 1);
        lua_insert(L, -2);
        lua_rawset(L, share);
    }
    lua_settop(L, share);
    void *thing = thing_push(L, type, share);
    lua_remove(L, share);
    return thing;
}

/* Pushes the table that a node, camera or light is made from. */
static void push_fields(lua_State *L, const Model *model, uint32_t name, int parent) {
    lua_newtable(L);
    table_set_text(L, "name", model_name(&model->tables, name));
    if (parent == NO_ITEM) lua_pushvalue(L, AT_ROOT);
    else lua_rawgeti(L, AT_NODES, parent + 1);
    lua_setfield(L, -2, "parent");
}

static void set_triple(lua_State *L, const char *name, const double v[3], const double added[3]) {
    vec3_push(L, v[0] + (added ? added[0] : 0), v[1] + (added ? added[1] : 0), v[2] + (added ? added[2] : 0));
    lua_setfield(L, -2, name);
}

/* Replaces the table on top of the stack with the thing made from it. */
static void *make(lua_State *L, const Type *type) {
    void *thing = thing_push(L, type, -1);
    lua_remove(L, -2);
    return thing;
}

static void push_meshes(lua_State *L, const Model *model) {
    lua_newtable(L);
    for (size_t i = 0; i < model->meshes.count; i++) {
        if (!model->meshes.items[i].mesh) continue;
        /* The model answers for their memory. */
        Handle *handle = handle_push(L, "mesh");
        handle->shared = shared_retain(model->meshes.items[i].mesh);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
}

static void make_nodes(lua_State *L, Rig *rig) {
    const ModelTables *tables = &rig->model->tables;
    for (size_t i = 0; i < tables->nodes.count; i++) {
        const ModelNode *node = &tables->nodes.items[i];
        push_fields(L, rig->model, node->name, node->parent);
        lua_rawgeti(L, AT_MESHES, node->mesh + 1);
        lua_setfield(L, -2, "mesh");
        rig_bind(rig, i, make(L, &object_type));
        lua_pushvalue(L, AT_RIG);
        thing_set_kept(L, -2, RIG);
        lua_rawseti(L, AT_NODES, (lua_Integer)i + 1);
    }
}

static void make_cameras(lua_State *L, const Model *model) {
    lua_newtable(L);
    for (size_t i = 0; i < model->tables.cameras.count; i++) {
        const ModelCamera *camera = &model->tables.cameras.items[i];
        push_fields(L, model, camera->name, camera->node);
        set_triple(L, "position", camera->position, NULL);
        set_triple(L, "target", camera->position, camera->forward);
        set_triple(L, "up", camera->up, NULL);
        if (!isnan(camera->fov)) table_set_number(L, "fov", camera->fov);
        if (!isnan(camera->height)) table_set_number(L, "height", camera->height);
        if (!isnan(camera->near)) table_set_number(L, "near", camera->near);
        if (!isnan(camera->far)) table_set_number(L, "far", camera->far);
        make(L, &camera_type);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    thing_set_kept(L, AT_ROOT, CAMERAS);
}

static void add_lights(lua_State *L, const Model *model) {
    static const Type *const types[] = {
        [LIGHT_DIRECTIONAL] = &directional_type, [LIGHT_SPOT] = &spot_type, [LIGHT_POINT] = &point_type};
    lua_newtable(L);
    for (size_t i = 0; i < model->tables.lights.count; i++) {
        const ModelLight *light = &model->tables.lights.items[i];
        push_fields(L, model, light->name, light->node);
        set_triple(L, "color", light->color, NULL);
        table_set_number(L, "intensity", light->intensity);
        if (light->kind == LIGHT_DIRECTIONAL) set_triple(L, "direction", light->direction, NULL);
        else set_triple(L, "position", light->position, NULL);
        if (light->kind == LIGHT_SPOT) {
            set_triple(L, "target", light->position, light->direction);
            table_set_number(L, "angle", light->angle);
            table_set_number(L, "softness", light->softness);
        }
        make(L, types[light->kind]);
        scene_add_member(L, AT_SCENE, lua_gettop(L));
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    thing_set_kept(L, AT_ROOT, LIGHTS);
}

/* Before anything is added, so that a refused file leaves the scene as it was. */
static void check_room(lua_State *L, const Scene *scene, const Model *model, bool lights, const char *path) {
    if (lights && scene->lights.count + model->tables.lights.count > LIMIT_LIGHTS)
        script_fail(L, "%s has %zu lights, and a scene is limited to %d lights; `lights = false` leaves them out", path,
                    model->tables.lights.count, LIMIT_LIGHTS);
    if (scene->objects.count + model->tables.nodes.count >= LIMIT_OBJECTS)
        script_fail(L, "%s has %zu nodes, and a scene is limited to %d objects", path, model->tables.nodes.count,
                    LIMIT_OBJECTS);
}

/* A frame repeats the warnings of its meshes, but a file may have none. */
static void warn_of_model(const Model *model) {
    for (size_t at = 0, length; at < model->warnings.count; at += length + 1) {
        Error line;
        length = strcspn(model->warnings.items + at, "\n");
        error_set(&line, "%.*s", (int)length, model->warnings.items + at);
        warn_once(line.message);
    }
}

static int import(lua_State *L) {
    const Scene *scene = thing_argument(L, AT_SCENE, "scene", "what scene:import is called on");
    Path path = script_path(L, text_argument(L, AT_PATH, "the path for scene:import"), true);
    lua_settop(L, AT_FIELDS);
    if (lua_istable(L, AT_FIELDS)) table_prepare_walk(L, AT_FIELDS);
    else if (!lua_isnil(L, AT_FIELDS))
        script_expected(L, AT_FIELDS, "what follows the path for scene:import", "a table");
    const ModelOptions *options = push_share_of_fields(L, &import_options_type);
    Object *root = push_share_of_fields(L, &object_type);
    Error error;
    Handle *held = push_holder(L);
    Model *model = held->shared = assets_scene(path.text, options, &error);
    handle_settle(L, held, &error);
    check_room(L, scene, model, options->lights, path.text);
    held = push_holder(L);
    Rig *rig = held->shared = rig_new(model, root, &error);
    handle_settle(L, held, &error);
    lua_pushvalue(L, AT_RIG);
    thing_set_kept(L, AT_ROOT, RIG);
    lua_newtable(L);
    lua_pushvalue(L, AT_NODES);
    lua_setiuservalue(L, AT_RIG, 1);
    lua_pushvalue(L, AT_ROOT);
    lua_setfield(L, AT_NODES, "root");
    lua_pushvalue(L, AT_MODEL);
    lua_setfield(L, AT_NODES, "model");
    push_meshes(L, model);
    make_nodes(L, rig);
    rig_hand_down(rig);
    make_cameras(L, model);
    if (options->lights) add_lights(L, model);
    scene_add_member(L, AT_SCENE, AT_ROOT);
    for (lua_Integer i = 1; lua_rawgeti(L, AT_NODES, i) != LUA_TNIL; i++, lua_pop(L, 1))
        scene_add_member(L, AT_SCENE, lua_gettop(L));
    warn_of_model(model);
    lua_settop(L, AT_ROOT);
    return 1;
}

/* NULL unless the object is one that scene:import has returned. */
static Rig *rig_of(const Object *object) { return object->rig && object->rig->root == object ? object->rig : NULL; }

static int copy_of_list(lua_State *L, const char *name) {
    bool kept = thing_get_kept(L, 1, name) == LUA_TTABLE;
    lua_newtable(L);
    for (lua_Integer i = 1; kept && i <= (lua_Integer)lua_rawlen(L, -2); i++) {
        lua_rawgeti(L, -2, i);
        lua_rawseti(L, -2, i);
    }
    return 1;
}

static int cameras(lua_State *L) { return copy_of_list(L, CAMERAS); }
static int lights(lua_State *L) { return copy_of_list(L, LIGHTS); }

static int clips(lua_State *L) {
    const Rig *rig = rig_of(lua_touserdata(L, 1));
    lua_newtable(L);
    for (size_t i = 0; rig && i < rig->model->tables.clips.count; i++) {
        const Clip *clip = &rig->model->tables.clips.items[i];
        lua_createtable(L, 0, 2);
        table_set_text(L, "name", model_name(&rig->model->tables, clip->name));
        table_set_number(L, "duration", clip->duration);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    return 1;
}

static const Clip *clip_argument(lua_State *L, const ModelTables *tables) {
    if (tables->clips.count == 0) script_fail(L, "model:pose: this model has no clips");
    if (lua_type(L, 2) == LUA_TNUMBER)
        return &tables->clips.items[integer_argument(L, 2, "the clip for model:pose", 1, (int)tables->clips.count) - 1];
    if (lua_type(L, 2) != LUA_TSTRING)
        script_expected(L, 2, "the clip for model:pose", "a name, or a place in `clips`");
    for (size_t i = 0; i < tables->clips.count; i++)
        if (strcmp(model_name(tables, tables->clips.items[i].name), lua_tostring(L, 2)) == 0)
            return &tables->clips.items[i];
    lua_pushliteral(L, "");
    for (size_t i = 0; i < tables->clips.count; i++) {
        lua_pushfstring(L, i ? ", '%s'" : "'%s'", model_name(tables, tables->clips.items[i].name));
        lua_concat(L, 2);
    }
    script_fail(L, "model:pose: this model has no clip '%s'; it has %s", lua_tostring(L, 2), lua_tostring(L, -1));
}

static int pose(lua_State *L) {
    Rig *rig = rig_of(thing_argument(L, 1, "object", "what model:pose is called on"));
    if (!rig) script_fail(L, "model:pose must be called on an object that scene:import has returned");
    const Clip *clip = clip_argument(L, &rig->model->tables);
    rig_pose(rig, clip, number_argument(L, 3, "the time for model:pose"));
    return 0;
}

const Binding model_binding = {
    .types = TYPES(&import_options_type),
    .classes = CLASSES(
        {"scene",
         METHODS({"import", import,
                  "fun(self: ms.Scene, path: string, fields?: ms.ObjectFields|ms.SceneImportFields): ms.Object",
                  "adds a model file's nodes and lights under one new object, and returns that"}, ),
         NULL, NULL},
        {"object",
         METHODS({"pose", pose, "fun(self: ms.Object, clip: string|integer, time: number)",
                  "sets an imported model's nodes, skins and morph targets as a clip has them at a time in seconds"}, ),
         METHODS({"cameras", cameras, "ms.Camera[]", "the cameras of an imported model, in the file's order"},
                 {"lights", lights, "ms.Light[]", "the lights of an imported model, in the file's order"},
                 {"clips", clips, "{ name: string, duration: number }[]",
                  "the animation clips of an imported model, in the file's order"}, ),
         NULL}, ),
};

/* What the workbench needs of a scene beyond the public module. */
#include "base/depend.h"
#include "base/file.h"
#include "base/hash.h"
#include "render/renderer.h"
#include "script/binding.h"
#include "techniques/techniques.h"
#include "trace/tone.h"
#include "trace/tracer.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

static Renderer *renderer_and_scene(lua_State *L) {
    thing_argument(L, 2, "scene", "the second argument");
    return thing_argument(L, 1, "renderer", "the first argument");
}

static int advance(lua_State *L) {
    const Renderer *renderer = renderer_and_scene(L);
    scene_advance(L, 2, luaL_checknumber(L, 3), renderer->width, renderer->height);
    return 0;
}

static int set_time(lua_State *L) {
    Scene *scene = thing_argument(L, 1, "scene", "the first argument");
    scene->time = luaL_checknumber(L, 2);
    scene->updated = false;
    return 0;
}

static int read_text(lua_State *L) {
    Bytes text = {0};
    Error error;
    bool ok = file_read_text(luaL_checkstring(L, 1), &text, &error);
    if (ok) lua_pushlstring(L, text.items, text.count);
    free(text.items);
    if (!ok) script_raise(L, &error);
    return 1;
}

static int draw_to_show(lua_State *L) {
    renderer_and_scene(L);
    renderer_draw_at(L, NAN, OUTPUT_COLOR, DRAW_TO_TIME);
    return 0;
}

/* No function of the script is called, so this is safe in the middle of another renderer's frame of the same scene. */
static int draw_draft(lua_State *L) {
    Renderer *renderer = renderer_and_scene(L);
    Scene *scene = lua_touserdata(L, 2);
    const Scene own = *scene;
    double flat = luaL_optnumber(L, 3, -1), sky = luaL_optnumber(L, 4, 0);
    scene->indirect = scene->transfer = NULL;
    for (int i = 0; flat >= 0 && i < 3; i++) {
        scene->ambient[i] = flat;
        if (own.environment && !thing_given(&own.thing, own.background)) scene->background[i] = sky;
    }
    if (flat >= 0) scene->environment = NULL;
    /* A scene that was lit by what is left out must not get a stand-in light, which a given `ambient` prevents. */
    if (!scene->environment) scene->thing.given = ~(uint64_t)0;
    Error error;
    bool ok = renderer_draw(renderer, scene, (DrawRequest){.purpose = DRAW_TO_TIME, .plan = techniques_plan}, &error);
    *scene = own;
    if (!ok) script_raise(L, &error);
    return 0;
}

static int exposure(lua_State *L) {
    const Renderer *renderer = renderer_and_scene(L);
    Snapshot snapshot = {0};
    Error error;
    float factor = 1;
    bool ok = snapshot_take(&snapshot, lua_touserdata(L, 2), OUTPUT_COLOR, renderer->width, renderer->height, &error) &&
              tone_exposure(&snapshot, &factor, &error);
    snapshot_free(&snapshot);
    if (!ok) script_raise(L, &error);
    lua_pushnumber(L, factor);
    return 1;
}

static int find_sun(lua_State *L) {
    const Scene *scene = thing_argument(L, 1, "scene", "the first argument");
    for (size_t i = 0; i < scene->lights.count; i++) {
        const Light *light = scene->lights.items[i];
        if (light_kind(light) != LIGHT_DIRECTIONAL) continue;
        Placement world_from_parent = object_world_placement(light->parent);
        double direction[3];
        placement_apply(&world_from_parent, light->direction, 0, direction);
        vec3_push(L, direction[0], direction[1], direction[2]);
        lua_pushinteger(L, (lua_Integer)i + 1);
        return 2;
    }
    return 0;
}

/* Making an empty file first claims the name, even against another process or a link that leads nowhere. */
static int write_new(lua_State *L) {
    size_t size;
    const char *path = luaL_checkstring(L, 1), *data = luaL_checklstring(L, 2, &size);
    int claim = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (claim < 0 && errno != EEXIST) script_fail(L, "cannot write %s: %s", path, strerror(errno));
    lua_pushboolean(L, claim >= 0);
    if (claim < 0) return 1;
    close(claim);
    Error error;
    if (file_write(path, data, size, &error)) return 1;
    unlink(path);
    script_raise(L, &error);
}

static int only_sample(lua_State *L) {
    Renderer *renderer = thing_argument(L, 1, "renderer", "the first argument");
    renderer->only_sample = integer_argument(L, 2, "the sample", 0, LIMIT_SAMPLES);
    return 0;
}

static uint64_t fingerprint(const Snapshot *snapshot) {
    const Scene *scene = snapshot->scene;
    uint64_t hash = hash_word(hash_word(thing_hash(0, &scene->thing), snapshot->static_hash), snapshot->moving_hash);
    for (size_t i = 0; i < scene->lights.count; i++) hash = thing_hash(hash, &scene->lights.items[i]->thing);
    return HASH(hash, snapshot->view.clip_from_world);
}

static int survey(lua_State *L) {
    const Renderer *renderer = renderer_and_scene(L);
    Snapshot snapshot = {0};
    Error error;
    bool ok = snapshot_take(&snapshot, lua_touserdata(L, 2), OUTPUT_COLOR, renderer->width, renderer->height, &error);
    uint64_t hash = ok ? fingerprint(&snapshot) : 0;
    Snapshot copy = snapshot;
    snapshot_free(&snapshot);
    if (!ok) script_raise(L, &error);
    lua_pushinteger(L, (lua_Integer)hash);
    pose_push(L, &copy);
    table_set_number(L, "half_height", copy.view.half_size.y);
    table_set_number(L, "near", copy.view.near);
    table_set_number(L, "far", copy.view.far);
    return 2;
}

static int film_start(lua_State *L) {
    int width = integer_argument(L, 1, "the width", 1, LIMIT_IMAGE_SIDE),
        height = integer_argument(L, 2, "the height", 1, LIMIT_IMAGE_SIDE);
    if (luaL_newmetatable(L, "film")) luaL_setfuncs(L, (const luaL_Reg[]){{"__gc", handle_collect}, {0}}, 0);
    Error error;
    Handle *handle = handle_push(L, "film");
    handle->shared = film_new(width, height, &error);
    handle_settle(L, handle, &error);
    return 1;
}

static int film_trace(lua_State *L) {
    Film *film = handle_argument(L, 1, "film", "the first argument");
    const Scene *scene = thing_argument(L, 2, "scene", "the second argument");
    int height = film->exact->height, first = integer_argument(L, 4, "the first row", 0, height - 1),
        count = integer_argument(L, 5, "the count of rows", 1, height - first);
    const Request *request = thing_push(L, &trace_request_type, 3);
    luaL_argcheck(L, request->samples % FILM_REPLICATES == 0, 3, "its samples must fill the replicates evenly");
    Snapshot snapshot = {0};
    Tracer tracer = {0};
    Error error;
    bool ok = snapshot_take(&snapshot, scene, (Output)request->output, film->exact->width, height, &error);
    if (ok) tracer = tracer_plan(&snapshot, request, 1);
    ok = ok && tracer_start(&tracer, film, &error) && tracer_add(&tracer, film, first, count, request->samples, &error);
    if (ok) image_describe(L, 2, film->exact, &snapshot, (Output)request->output, SOURCE_TRACED);
    tracer_free(&tracer);
    snapshot_free(&snapshot);
    if (!ok) script_raise(L, &error);
    lua_pushboolean(L, tracer.is_random);
    return 1;
}

static int film_develop(lua_State *L) {
    const Film *film = handle_argument(L, 1, "film", "the first argument");
    const Scene *scene = thing_argument(L, 2, "scene", "the second argument");
    Error error;
    Handle *handle = handle_push(L, "image");
    Image *image = handle->shared = film_image(film, &error);
    handle_settle(L, handle, &error);
    if (!scene->tone_map || strcmp(image->content.output, "color") != 0) return 1;
    Snapshot snapshot = {0};
    bool ok = snapshot_take(&snapshot, scene, OUTPUT_COLOR, image->width, image->height, &error) &&
              tone_map_image(&snapshot, image, &error);
    snapshot_free(&snapshot);
    if (!ok) script_raise(L, &error);
    return 1;
}

static int written_stamp(lua_State *L) {
    lua_pushinteger(L, (lua_Integer)depend_written(luaL_checkstring(L, 1)));
    return 1;
}

const Binding workbench_binding = {
    .internals = METHODS(
        {"written_stamp", written_stamp, "fun(path: string): integer", "the stamp that this process left on it, or 0"},
        {"advance", advance, "fun(renderer, scene, time: number)", "updates the scene, and draws nothing"},
        {"set_time", set_time, "fun(scene, time: number)", "for the next frame that is given no time"},
        {"read_text", read_text, "fun(path: string): string", "a user's file as UTF-8, however it was saved"},
        {"draw_to_show", draw_to_show, "fun(renderer, scene)",
         "draws the scene as it stands in eight bits, for `picture`"},
        {"draw_draft", draw_draft, "fun(renderer, scene, ambient: number?, background: number?)",
         "the same without bounce light or a transfer; given these greys, they take the place of the sky too"},
        {"exposure", exposure, "fun(renderer, scene): number", "that its tone map would use now"},
        {"sun", find_sun, "fun(scene): ms.Vec3?, integer?",
         "the first sun's direction in the world, and its place among the lights"},
        {"write_new", write_new, "fun(path: string, data: string): boolean",
         "false, with nothing written, if the name is taken"},
        {"only_sample", only_sample, "fun(renderer, sample: integer)", "see render/renderer.h"},
        {"survey", survey, "fun(renderer, scene): integer, table",
         "a number that changes with the scene, and the view's `position`, `target`, `forward`, `right`, `up`, "
         "`half_height`, `near` and `far`"},
        {"film", film_start, "fun(width: integer, height: integer): userdata", "an empty film for a trace"},
        {"film_trace", film_trace, "fun(film, scene, request: table, first: integer, count: integer): boolean",
         "adds the request's samples to some rows; gives whether random numbers matter"},
        {"film_image", film_develop, "fun(film, scene): ms.Image", "the mean so far, tone-mapped, with its noise"}, ),
};

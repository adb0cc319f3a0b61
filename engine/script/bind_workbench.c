/* What the workbench needs of a scene beyond the public module. */
#include "base/depend.h"
#include "base/hash.h"
#include "render/renderer.h"
#include "script/binding.h"
#include "trace/tracer.h"

static Renderer *renderer_and_scene(lua_State *L) {
    thing_argument(L, 2, "scene", "the second argument");
    return thing_argument(L, 1, "renderer", "the first argument");
}

static int advance(lua_State *L) {
    const Renderer *renderer = renderer_and_scene(L);
    scene_advance(L, 2, luaL_checknumber(L, 3), renderer->width, renderer->height);
    return 0;
}

static int draw_to_show(lua_State *L) {
    renderer_and_scene(L);
    renderer_draw_at(L, NAN, OUTPUT_COLOR, DRAW_TO_TIME);
    return 0;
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
    return 2;
}

/* Makes the view one of some of its rows, by shearing it. Depth along the view's axis stays as it was. */
static void narrow(View *view, int first, int count) {
    float middle = (1 - (float)(2 * first + count) / (float)view->height) * view->half_size.y;
    if (view->orthographic) view->position = along(view->position, view->up, middle);
    else view->forward = along(view->forward, view->up, middle);
    view->half_size.y *= (float)count / (float)view->height;
    view->height = count;
}

/* Moves rows of the mean toward a band by this part of the way, and gives whether they differed. */
static bool blend_rows(Image *mean, const Image *band, int first, float weight) {
    size_t start = image_index(mean, 0, first);
    bool differed = false;
    for (size_t i = 0; i < image_area(band); i++) {
        differed |= glms_vec4_distance2(mean->floats[start + i], band->floats[i]) > 1e-8f;
        mean->floats[start + i] = glms_vec4_lerp(mean->floats[start + i], band->floats[i], weight);
    }
    if (band->scored) memcpy(mean->scored + start, band->scored, image_area(band));
    mean->kind = band->kind;
    return differed;
}

static int trace_rows(lua_State *L) {
    Image *mean = handle_argument(L, 1, "image", "the first argument");
    const Scene *scene = thing_argument(L, 2, "scene", "the second argument");
    int first = integer_argument(L, 4, "the first row", 0, mean->height - 1),
        count = integer_argument(L, 5, "the count of rows", 1, mean->height - first),
        earlier = integer_argument(L, 6, "the count of earlier samples", 0, LIMIT_SAMPLES);
    luaL_argcheck(L, mean->floats, 1, "it must hold floats");
    const Request *request = thing_push(L, &trace_request_type, 3);
    Snapshot snapshot = {0};
    Error error;
    Image *band = NULL;
    if (snapshot_take(&snapshot, scene, (Output)request->output, mean->width, mean->height, &error)) {
        narrow(&snapshot.view, first, count);
        band = trace_image(&snapshot, (Output)request->output, 1, request->samples,
                           (uint64_t)earlier * LIMIT_IMAGE_SIDE + (uint64_t)first, &error);
    }
    image_describe(L, 2, band, &snapshot, (Output)request->output, SOURCE_TRACED);
    snapshot_free(&snapshot);
    bool ok = band && (!band->scored || mean->scored || (mean->scored = allocate(image_area(mean), 1, &error)));
    lua_pushboolean(L,
                    ok && blend_rows(mean, band, first, (float)request->samples / (float)(earlier + request->samples)));
    shared_release(band);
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
        {"draw_to_show", draw_to_show, "fun(renderer, scene)",
         "draws the scene as it stands in eight bits, for `picture`"},
        {"only_sample", only_sample, "fun(renderer, sample: integer)", "see render/renderer.h"},
        {"survey", survey, "fun(renderer, scene): integer, table",
         "a number that changes with the scene, and the view's `position`, `target`, `forward`, `right` and `up`"},
        {"trace_rows", trace_rows,
         "fun(mean: ms.Image, scene, request: table, first: integer, count: integer, earlier: integer): boolean",
         "averages more samples into rows of an image that no script holds; gives whether they changed"}, ),
};

#include "base/clock.h"
#include "base/hash.h"
#include "render/renderer.h"
#include "script/bind_pass.h"
#include "techniques/shadow/shadow.h"
#include "techniques/techniques.h"
#include "trace/truth.h"

typedef struct {
    Thing thing;
    int frames;
    double time;
} Benchmark;

static const Type benchmark_type = {
    .name = "renderer:benchmark",
    .family = "options",
    .size = sizeof(Benchmark),
    .fields =
        FIELDS(FIELD(INTEGER, Benchmark, frames, .initial = 60, .min = 1, .max = 100000,
                     .help = "how many to time, after one that is not timed"),
               FIELD(NUMBER, Benchmark, time, OPTIONAL, .help = "when to start; the scene's last time when absent"), ),
};

static Renderer *self(lua_State *L) {
    return thing_argument(L, 1, "renderer", "what a renderer's method is called on");
}

/* Leaves the renderer, the scene and the options on the stack. */
static void *read_call(lua_State *L, const Type *type) {
    lua_settop(L, 3);
    self(L);
    thing_argument(L, 2, "scene", lua_pushfstring(L, "the first argument of %s", type->name));
    lua_pop(L, 1);
    void *options = thing_push(L, type, 3);
    lua_replace(L, 3);
    return options;
}

static void draw_at(lua_State *L, double time, DrawRequest request) {
    Renderer *renderer = self(L);
    if (!renderer->frame) { /* the collector cannot see a renderer's textures, so it is hurried along */
        script_account(L, 32000000);
        script_account(L, -32000000);
    }
    scene_advance(L, 2, time, renderer->width, renderer->height);
    Error error;
    request.plan = techniques_plan;
    if (!renderer_draw(renderer, lua_touserdata(L, 2), request, &error)) script_raise(L, &error);
}

void renderer_draw_at(lua_State *L, double time, int output, int purpose) {
    draw_at(L, time, (DrawRequest){(Output)output, .purpose = (DrawPurpose)purpose});
}

/* Of the places of the lights that the output depends on. A stand-in light follows the camera, and is left out. */
static uint64_t hash_lights(const Snapshot *snapshot, Output output) {
    int count = snapshot->headlight || output == OUTPUT_NORMAL || output == OUTPUT_DEPTH || output == OUTPUT_ALBEDO ||
                        output == OUTPUT_ENVIRONMENT
                    ? 0
                    : snapshot->lamp_count;
    uint64_t hash = 0;
    for (int i = 0; i < (output == OUTPUT_SHADOW ? MIN(count, 1) : count); i++)
        hash = HASH(HASH(hash, snapshot->lamps[i].position), snapshot->lamps[i].direction);
    return hash;
}

void image_describe(lua_State *L, int scene, Image *image, const Snapshot *snapshot, Output output,
                    ImageSource source) {
    if (!image) return;
    const View *view = &snapshot->view;
    image->content = (ImageContent){
        .source = source,
        .animated = thing_get_kept(L, scene, "update") == LUA_TFUNCTION,
        .time = snapshot->scene->time,
        .camera_hash = HASH(HASH(HASH(HASH(1, view->position), view->forward), view->up), view->half_size),
        .lights_hash = hash_lights(snapshot, output)};
    lua_pop(L, 1);
    snprintf(image->content.output, sizeof image->content.output, "%s", output_name(output));
    /* With no light there is no shadow to score. */
    if (image->scored && snapshot->lamp_count == 0) memset(image->scored, 0, image_area(image));
}

static int render(lua_State *L) {
    char target[TARGET_NAME_SIZE];
    const Thing *scene = thing_to(L, 2);
    bool of_a_pass = scene && scene->type == &scene_type && pass_target_take(L, 2, 3, target);
    const Request *request = read_call(L, &render_request_type);
    Output output = (Output)request->output;
    draw_at(L, request->time, (DrawRequest){output, of_a_pass ? target : NULL, .purpose = DRAW_TO_READ});
    Error error;
    Handle *handle = handle_push(L, "image");
    bool is_data = of_a_pass && strcmp(target, "occlusion") == 0;
    Image *image = handle->shared =
        texture_read(self(L)->frame->picture, is_data ? IMAGE_DATA : output_image_kind(output), &error);
    image_describe(L, 2, image, self(L)->frame->scene, output, SOURCE_RENDERED);
    if (image && of_a_pass) image->content.output[0] = 0; /* only the script knows what it holds */
    handle_settle(L, handle, &error);
    return 1;
}

static int trace(lua_State *L) {
    const Request *request = read_call(L, &trace_request_type);
    Renderer *renderer = self(L);
    scene_advance(L, 2, request->time, renderer->width, renderer->height);
    renderer->trace_warnings.count = 0;
    Error error;
    Handle *handle = handle_push(L, "image");
    Snapshot snapshot = {0};
    if (snapshot_take(&snapshot, lua_touserdata(L, 2), (Output)request->output, renderer->width, renderer->height,
                      &error))
        handle->shared = truth_image(&snapshot, request, renderer->antialias, &renderer->trace_warnings, &error);
    image_describe(L, 2, handle->shared, &snapshot, (Output)request->output, SOURCE_TRACED);
    snapshot_free(&snapshot);
    handle_settle(L, handle, &error);
    return 1;
}

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Adds one to the count of each name, in the table on top of the stack. */
static void count_names(lua_State *L, const Bytes *names) {
    for (size_t at = 0, length; at < names->count; at += length + 1) {
        length = strcspn(names->items + at, "\n");
        const char *name = lua_pushlstring(L, names->items + at, length);
        lua_getfield(L, -2, name);
        lua_Integer count = lua_tointeger(L, -1);
        lua_pop(L, 1);
        lua_pushinteger(L, count + 1);
        lua_rawset(L, -3);
    }
}

static lua_Integer benchmarks_run;

static int count_benchmarks(lua_State *L) {
    lua_pushinteger(L, benchmarks_run);
    return 1;
}

static int benchmark(lua_State *L) {
    benchmarks_run++;
    const Benchmark *options = read_call(L, &benchmark_type);
    const Scene *scene = lua_touserdata(L, 2);
    size_t count = (size_t)options->frames;
    double *times = lua_newuserdatauv(L, count * sizeof *times, 0),
           start = isnan(options->time) ? scene->time : options->time, sum = 0;
    lua_newtable(L);
    luaL_getsubtable(L, -1, "cached");
    for (size_t i = 0; i <= count; i++) {
        double before = clock_seconds();
        renderer_draw_at(L, start + (double)i / 60, OUTPUT_COLOR, i == count ? DRAW_TO_TIME : DRAW_TO_SHOW);
        glFinish();
        if (i == 0) continue;
        sum += times[i - 1] = 1000 * (clock_seconds() - before);
        count_names(L, &self(L)->frame->stats.cached);
    }
    lua_pop(L, 1);
    qsort(times, count, sizeof *times, ascending);
    table_set_number(L, "median_ms", (times[(count - 1) / 2] + times[count / 2]) / 2);
    table_set_number(L, "mean_ms", sum / (double)count);
    table_set_number(L, "min_ms", times[0]);
    table_set_number(L, "max_ms", times[count - 1]);
    table_set_integer(L, "frames", (long long)count);
    return 1;
}

static int stats(lua_State *L) {
    static const Stats none;
    const Stats *stats = self(L)->frame ? &self(L)->frame->stats : &none;
    lua_newtable(L);
    table_set_integer(L, "triangles", (long long)stats->triangles);
    table_set_integer(L, "light_triangles", (long long)stats->light_triangles);
    table_set_integer(L, "shadow_maps_drawn", (long long)stats->shadow_maps_drawn);
    table_set_integer(L, "traced_pixels", stats_counter(stats, "traced pixels"));
    luaL_getsubtable(L, -1, "vpls");
    table_set_integer(L, "static", stats_counter(stats, "static VPLs"));
    table_set_integer(L, "moving", stats_counter(stats, "moving VPLs"));
    table_set_integer(L, "occluded", stats_counter(stats, "occluded VPLs"));
    table_set_integer(L, "map_bytes", stats_counter(stats, "VPL map bytes"));
    lua_pop(L, 1);
    luaL_getsubtable(L, -1, "transfer");
    table_set_integer(L, "vertices", stats_counter(stats, "baked vertices"));
    table_set_integer(L, "mesh_bytes", stats_counter(stats, "baked mesh bytes"));
    table_set_integer(L, "coefficient_bytes", stats_counter(stats, "coefficient bytes"));
    table_set_integer(L, "light_bytes", stats_counter(stats, "vertex light bytes"));
    lua_pushboolean(L, stats_counter(stats, "transfer on the GPU") != 0);
    lua_setfield(L, -2, "on_gpu");
    lua_pop(L, 1);
    luaL_getsubtable(L, -1, "probes");
    table_set_integer(L, "count", stats_counter(stats, "probes"));
    table_set_integer(L, "bytes", stats_counter(stats, "probe bytes"));
    table_set_integer(L, "rays", stats_counter(stats, "probe rays"));
    lua_pushboolean(L, !stats_counter(stats, "probes behind"));
    lua_setfield(L, -2, "caught_up");
    luaL_getsubtable(L, -2, "passes");
    for (int i = 0; i < stats->pass_count; i++) {
        lua_newtable(L);
        table_set_text(L, "name", stats->passes[i].name);
        table_set_number(L, "ms", stats->passes[i].ms);
        table_set_integer(L, "triangles", (long long)stats->passes[i].triangles);
        lua_rawseti(L, -2, i + 1);
    }
    lua_pop(L, 2);
    table_set_lines(L, "warnings", &stats->warnings);
    table_set_lines(L, "warnings", &self(L)->trace_warnings);
    table_set_lines(L, "choices", &stats->choices);
    table_set_lines(L, "cached", &stats->cached);
    return 1;
}

static const ShadowMap *map_argument(lua_State *L, const char *method) {
    const Frame *frame = self(L)->frame;
    int index = lua_isnumber(L, 2) ? integer_argument(L, 2, "the light's number", 1, LIMIT_LIGHTS) - 1 : 0;
    if (!lua_isnoneornil(L, 2) && !lua_isnumber(L, 2)) {
        const Light *light = thing_argument(L, 2, "light", "the light");
        while (frame && index < frame->scene->lamp_count && frame->scene->lamps[index].light != light) index++;
    }
    const ShadowMap *map = frame && index < frame->scene->lamp_count ? shadow_map_of(frame, index) : NULL;
    if (!map) script_fail(L, "renderer:%s: that light had no shadow map in this renderer's last frame", method);
    return map;
}

static int shadow_tiles(lua_State *L) {
    const ShadowMap *map = map_argument(L, "shadow_tiles");
    const Snapshot *scene = self(L)->frame->scene;
    lua_newtable(L);
    for (int i = 0; i < map->tile_count; i++) {
        const Tile *tile = &map->tiles[i];
        vec3s corners[8], normal = glms_vec3(tile->plane);
        tile_corners(tile, scene->bounds, corners);
        lua_newtable(L);
        points_push(L, corners, 8, scene->origin);
        lua_setfield(L, -2, "corners");
        if (!glms_vec3_eq(normal, 0)) {
            vec3s point = along(scene->target, normal, -plane_at(tile->plane, scene->target));
            lua_newtable(L);
            table_set_vector(L, "normal", normal);
            table_set_point(L, "point", point, scene->origin);
            lua_setfield(L, -2, "plane");
        }
        lua_rawseti(L, -2, i + 1);
    }
    return 1;
}

static int shadow_map(lua_State *L) {
    const ShadowMap *map = map_argument(L, "shadow_map");
    Error error;
    Handle *handle = handle_push(L, "image");
    handle->shared = shadow_picture(map, &error);
    handle_settle(L, handle, &error);
    return 1;
}

const Binding renderer_binding = {
    .types = TYPES(&renderer_type, &render_request_type, &trace_request_type, &benchmark_type),
    .internals = METHODS({"benchmarks_run", count_benchmarks, "fun(): integer", "by this process"}, ),
    .classes = CLASSES(
        {"renderer",
         METHODS(
             {"render", render, "fun(self: ms.Renderer, scene: ms.Scene, fields?: ms.RendererRenderFields): ms.Image",
              "draws a frame in real time, with the scene's techniques"},
             {"trace", trace, "fun(self: ms.Renderer, scene: ms.Scene, fields?: ms.RendererTraceFields): ms.Image",
              "ray-traces the same frame, as a reference; with `bounces = \"all\"` it is the true light of the scene"},
             {"benchmark", benchmark,
              "fun(self: ms.Renderer, scene: ms.Scene, fields?: ms.RendererBenchmarkFields): ms.Timing",
              "times whole frames of the scene as its time advances by 1/60 s; the result's `cached` names the work "
              "that was reused, and so cost nothing"},
             {"shadow_tiles", shadow_tiles, "fun(self: ms.Renderer, light?: ms.Light|integer): ms.ShadowTile[]",
              "the volume that each tile of a light's shadow map covered in the last frame"},
             {"shadow_map", shadow_map, "fun(self: ms.Renderer, light?: ms.Light|integer): ms.Image",
              "a light's map in the last frame, the first light's by default: near is dark, empty is white"}, ),
         METHODS({"stats", stats, "ms.Stats",
                  "what the last frame drew, how long each pass took, what was reused, and its warnings"}, ),
         NULL}, ),
};

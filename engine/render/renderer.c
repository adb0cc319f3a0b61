#include "render/renderer.h"

#include "render/targets.h"
#include "render/view_inputs.h"
#include "scene/view.h"

static bool check(const Thing *thing, Error *error) {
    const Renderer *renderer = (const Renderer *)thing;
    return image_check_size(renderer->width, renderer->height, error);
}

static void release(Thing *thing) {
    Renderer *renderer = (Renderer *)thing;
    if (renderer->frame) frame_free(renderer->frame);
    free(renderer->frame);
    free(renderer->trace_warnings.items);
    renderer->frame = NULL;
    renderer->trace_warnings = (Bytes){0};
}

const Type renderer_type = {
    .name = "renderer",
    .family = "renderer",
    .size = sizeof(Renderer),
    .check = check,
    .release = release,
    .help = "Draws and traces scenes. It keeps its caches from call to call.",
    .fields = FIELDS(
        FIELD(INTEGER, Renderer, width, .initial = 1280, .min = 1, .max = LIMIT_IMAGE_SIDE, .help = "in pixels"),
        FIELD(INTEGER, Renderer, height, .initial = 720, .min = 1, .max = LIMIT_IMAGE_SIDE, .help = "in pixels"),
        FIELD(INTEGER, Renderer, antialias, .initial = 1, .min = 1, .max = 16,
              .help = "smooths edges with this many by this many samples in each pixel; 1 samples its centre only"), ),
};

static void repeat_warnings(Frame *frame, const Bytes *lines) {
    for (size_t at = 0, length; at < lines->count; at += length + 1) {
        length = strcspn(lines->items + at, "\n");
        frame_warn(frame, "%.*s", (int)length, lines->items + at);
    }
}

static bool note_instances(Frame *frame, Error *error) {
    const Snapshot *scene = frame->scene;
    if (!ARRAY_RESERVE(frame->unshadowed, scene->instances.count, error)) return false;
    for (size_t i = 0; i < scene->instances.count; i++) {
        const Instance *instance = &scene->instances.items[i];
        const Material *material = object_material(instance->object);
        frame->unshadowed.items[i] = instance->object->receives_shadow ? 0 : UINT16_MAX;
        if (i == 0 || instance->mesh != instance[-1].mesh) repeat_warnings(frame, &instance->mesh->warnings);
        bool mapped = material &&
                      (material->texture || material->normal_map || material->emission_map || material->roughness_map);
        if (mapped && !instance->mesh->has_uvs) frame_warn(frame, "an object has a texture, but its mesh has no UVs");
    }
    if (scene->headlight) frame_warn(frame, "the scene has no light, so it is lit from the camera");
    return true;
}

static bool begin(Frame *frame, const Renderer *renderer, const Scene *scene, DrawRequest request, Error *error) {
    frame_reset_stats(frame);
    frame->pass = NULL;
    frame->profile = request.purpose != DRAW_TO_SHOW;
    frame_pass(frame, "prepare");
    frame->scene = frame->seen = &frame->snapshot;
    frame->picture = &frame->color;
    frame->output = request.output;
    frame->shown = request.target ? request.target : "color";
    frame->format = request.purpose == DRAW_TO_READ ? GL_RGBA32F : GL_SRGB8_ALPHA8;
    frame->antialias = renderer->antialias;
    frame->shift = VEC2(0, 0);
    uint64_t members = frame->scene->static_members, places = frame->scene->static_places;
    View last = frame->scene->view;
    if (!snapshot_take(&frame->snapshot, scene, frame->output, renderer->width, renderer->height, error)) return false;
    frame->static_moved = members == frame->scene->static_members && places != frame->scene->static_places;
    frame->last_clip_from_world = last.width ? last.clip_from_world : frame->scene->view.clip_from_world;
    frame->requests = (Requests){.background = frame->scene->background};
    memset(frame->casters, 0, sizeof frame->casters);
    frame->inputs.defines[0] = 0;
    frame->inputs.count = 0;
    frame->inputs.overflowed = false;
    frame->through = request.through ? request.through : &frame->scene->view;
    /* Highlights must be those of the picture's eye. A shadow has none, and cascades go by the scene's camera. */
    view_inputs_add(frame->scene, frame->output == OUTPUT_SHADOW ? &frame->scene->view : frame->through,
                    &frame->inputs);
    return targets_begin(frame, error) && note_instances(frame, error);
}

static void release_texture(void *texture) { texture_free(texture); }

static Texture *kept_texture(Frame *frame, const char *name, GLenum format, Error *error) {
    const View *view = &frame->scene->view;
    Texture *texture = frame_keep(frame, name, sizeof *texture, release_texture, error);
    return texture && texture_resize(texture, view->width, view->height, format, error) ? texture : NULL;
}

/* Draws one sample, and leaves it in the picture's size and format. */
static bool draw_sample(Frame *frame, const PassList *list, vec2s shift, Error *error) {
    frame->shift = shift;
    if (!pass_list_draw(list, frame, error)) return false;
    const Texture *result = frame->picture = targets_find(frame, frame->shown);
    if (result == &frame->color && result->format == frame->format) return true;
    const Texture *picture = kept_texture(frame, "picture", frame->format, error);
    if (!picture || !targets_copy(frame, result, picture, 1, false, error)) return false;
    frame->picture = picture;
    if (frame->format == GL_RGBA32F && strcmp(frame->shown, "color") != 0) return true;
    /* A pass may keep anything in its fourth channel, and a picture is opaque. */
    glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_TRUE);
    target_clear(VEC4(0, 0, 0, 1));
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    return true;
}

/* Anti-aliasing averages whole pictures, each shifted a little, so it smooths shadows and highlights as well as edges.
 */
static bool draw_samples(Frame *frame, const PassList *list, int only, Error *error) {
    int count = frame->antialias * frame->antialias;
    if (count == 1) return draw_sample(frame, list, VEC2(0, 0), error);
    const Texture *sum = kept_texture(frame, "sum", GL_RGBA32F, error);
    if (!sum) return false;
    for (int i = only ? only - 1 : 0; i < (only ? only : count); i++)
        if (!draw_sample(frame, list, view_subpixel(i, frame->antialias), error) ||
            !targets_copy(frame, frame->picture, sum, 1, i > 0, error))
            return false;
    return targets_copy(frame, sum, frame->picture, 1 / (float)count, false, error);
}

static bool finish(Frame *frame, const Pass *pass, GLenum format, Error *error) {
    const Texture *finished = kept_texture(frame, "finished picture", format, error);
    if (!finished || !pass->finish(frame, pass, finished, error)) return false;
    frame->picture = finished;
    return true;
}

static bool draw_frame(Renderer *renderer, const Scene *scene, DrawRequest request, Error *error) {
    Frame *frame = renderer->frame;
    PassList *list = frame_keep(frame, "passes", sizeof *list, NULL, error);
    if (!list) return false;
    list->count = 0;
    list->overflowed = false;
    if (!begin(frame, renderer, scene, request, error) || !request.plan(frame, list, error) ||
        !pass_list_settle(list, frame->shown, error))
        return false;
    const Pass *last = NULL;
    GLenum format = frame->format;
    for (int i = 0; i < list->count; i++) last = list->items[i].finish ? &list->items[i] : last;
    if (last) frame->format = GL_RGBA32F;
    if (!pass_list_prepare(list, frame, error)) return false;
    View own = frame->snapshot.view;
    if (request.through) frame->snapshot.view = *request.through;
    bool drawn = draw_samples(frame, list, renderer->only_sample, error);
    frame->snapshot.view = own;
    return drawn && pass_list_remember(list, frame, error) && (!last || finish(frame, last, format, error));
}

bool renderer_draw(Renderer *renderer, const Scene *scene, DrawRequest request, Error *error) {
    if (!thing_check(&renderer->thing, error) || !gpu_start(error)) return false;
    if (!renderer->frame && !(renderer->frame = allocate(1, sizeof(Frame), error))) return false;
    renderer->trace_warnings.count = 0;
    bool ok = draw_frame(renderer, scene, request, error);
    frame_pass(renderer->frame, NULL);
    Error later;
    return gpu_check("a frame", ok ? error : &later) && ok;
}

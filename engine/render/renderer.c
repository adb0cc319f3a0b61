#include "render/renderer.h"

#include "scene/view.h"
#include "techniques/shading/custom_shading.h"
#include "techniques/shadow/lights.h"
#include "techniques/shadow/shadow.h"
#include "techniques/sky/sky_pass.h"
#include "techniques/techniques.h"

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
    .fields =
        FIELDS(FIELD(INTEGER, Renderer, width, .initial = 1280, .min = 1, .max = LIMIT_IMAGE_SIDE, .help = "in pixels"),
               FIELD(INTEGER, Renderer, height, .initial = 720, .min = 1, .max = LIMIT_IMAGE_SIDE, .help = "in pixels"),
               FIELD(INTEGER, Renderer, antialias, .initial = 1, .min = 1, .max = 16,
                     .help = "samples a side in each pixel; 1 is its centre"), ),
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
        const Material *material = instance->object->material;
        frame->unshadowed.items[i] = instance->object->receives_shadow ? 0 : UINT16_MAX;
        if (i == 0 || instance->mesh != instance[-1].mesh) repeat_warnings(frame, &instance->mesh->warnings);
        if (material && material->texture && !instance->mesh->has_uvs)
            frame_warn(frame, "an object has a texture, but its mesh has no UVs");
    }
    if (scene->headlight) frame_warn(frame, "the scene has no light, so it is lit from the camera");
    return true;
}

static void add_view_inputs(Frame *frame) {
    const Snapshot *scene = frame->scene;
    const View *view = &scene->view;
    static const char *const outputs[] = {"COLOR",  "SHADOW", "DIRECT", "INDIRECT", "ENVIRONMENT",
                                          "NORMAL", "DEPTH",  "ALBEDO", "TEXELS"};
    input_define(&frame->inputs, "OUTPUT_%s", outputs[frame->output]);
    if (view->orthographic) input_define(&frame->inputs, "ORTHOGRAPHIC");
    input_vec3(&frame->inputs, "eye_position", view->position);
    input_vec3(&frame->inputs, "eye_forward", view->forward);
    input_vec3(&frame->inputs, "world_origin", vec3_from(scene->origin));
    input_vec2(&frame->inputs, "resolution", VEC2(view->width, view->height));
    input_vec3(&frame->inputs, "ambient", scene->ambient);
    input_float(&frame->inputs, "time", scene->scene->time);
    input_float(&frame->inputs, "pixels_per_unit",
                1 / view_pixel_size(view, along(view->position, view->forward, view->far / 8)));
}

static bool begin(Frame *frame, const Renderer *renderer, const Scene *scene, Error *error) {
    frame_reset_stats(frame);
    frame->inputs.defines[0] = 0;
    frame->inputs.count = 0;
    frame->inputs.overflowed = false;
    frame->pass = NULL;
    frame_pass(frame, "prepare");
    uint64_t members = frame->scene->static_members, places = frame->scene->static_places;
    if (!snapshot_take(&frame->snapshot, scene, frame->output, renderer->width, renderer->height, error)) return false;
    frame->static_moved = members == frame->scene->static_members && places != frame->scene->static_places;
    frame->requests = (Requests){.background = frame->scene->background};
    frame->seen = frame->scene;
    memset(frame->casters, 0, sizeof frame->casters);
    if (scene->indirect) ((const IndirectHooks *)scene->indirect->type->hooks)->demand(frame, scene->indirect);
    add_view_inputs(frame);
    return note_instances(frame, error);
}

static bool shows(const Frame *frame, Output term) { return frame->output == OUTPUT_COLOR || frame->output == term; }

static bool light_directly(Frame *frame, Error *error) {
    bool first_only = frame->output == OUTPUT_SHADOW || frame->output == OUTPUT_TEXELS;
    int count = shows(frame, OUTPUT_DIRECT) ? frame->scene->lamp_count : MIN(frame->scene->lamp_count, first_only);
    return shadows_draw(frame, count, error) && lights_upload(frame, count, error) &&
           lights_add_inputs(frame, count, &frame->inputs, error);
}

static bool light_indirectly(Frame *frame, Error *error) {
    const Thing *indirect = frame->scene->scene->indirect;
    if (!indirect && frame->output == OUTPUT_INDIRECT)
        frame_warn(frame, "the \"indirect\" output is black, since scene.indirect is not set");
    if (!indirect || !shows(frame, OUTPUT_INDIRECT)) return true;
    return ((const IndirectHooks *)indirect->type->hooks)->prepare(frame, indirect, error);
}

static const ShadingHooks *shading_of(const Frame *frame) {
    static const ShadingHooks data = {.vertex = "render/surface.vert", .fragment = "techniques/shading/data.frag"};
    const Thing *shading = frame->scene->scene->shading;
    const ShadingHooks *hooks = shading ? shading->type->hooks : phong_type.hooks;
    if (frame->output == OUTPUT_COLOR) return hooks;
    if (frame->output != OUTPUT_DIRECT && frame->output != OUTPUT_INDIRECT && frame->output != OUTPUT_ENVIRONMENT)
        return &data;
    return hooks->draws_terms ? hooks : phong_type.hooks;
}

/* Warns where the output does not show what the script has set up, so that scoring it would measure something else. */
static void check_output(Frame *frame) {
    const Snapshot *scene = frame->scene;
    const Thing *shading = scene->scene->shading;
    const ShadingHooks *hooks = shading ? shading->type->hooks : NULL;
    Output output = frame->output;
    const char *name = output_name(output);
    if (output == OUTPUT_DIRECT && hooks && !hooks->draws_terms)
        frame_warn(frame, "the \"direct\" output is Phong shading's, since ms.%s draws only \"color\"",
                   shading->type->name);
    if ((output == OUTPUT_SHADOW || output == OUTPUT_NORMAL) && custom_shading_has_shader(shading))
        frame_warn(frame,
                   "the \"%s\" output ignores the custom shading's shader; score that with output = \"direct\" or "
                   "\"color\"",
                   name);
    if (scene->lamp_count == 0 && (output == OUTPUT_SHADOW || output == OUTPUT_DIRECT))
        frame_warn(frame, "the \"%s\" output is blank, since the scene has no light", name);
    if (output == OUTPUT_ENVIRONMENT && !scene->scene->environment)
        frame_warn(frame, "the \"environment\" output is black, since scene.environment is not set");
    for (int i = 1; output == OUTPUT_SHADOW && i < scene->lamp_count; i++)
        if (scene->lamps[i].shadow && !scene->lamps[0].shadow)
            frame_warn(frame, "the \"shadow\" output shows only the first light, which has no shadow; add the light "
                              "that casts one first");
}

static bool draw_sample(Frame *frame, const ShadingHooks *hooks, DrawPass pass, vec2s shift, bool encodes,
                        Error *error) {
    const Snapshot *scene = frame->scene;
    mat4s nudge =
        glms_translate_make(VEC3(-2 * shift.x / (float)scene->view.width, -2 * shift.y / (float)scene->view.height, 0));
    pass.clip_from_world = glms_mat4_mul(nudge, pass.clip_from_world);
    if (!target_bind(COLORS(&frame->color), &frame->depth, error)) return false;
    vec3s behind = frame->output == OUTPUT_SHADOW ? VEC3(1, 1, 1) : frame->requests.background;
    if (encodes) glDisable(GL_FRAMEBUFFER_SRGB);
    for (int i = 0; encodes && i < 3; i++) behind.raw[i] = srgb_from_linear(MIN(behind.raw[i], 1));
    target_clear(glms_vec4(behind, 1));
    if (hooks->draw) return sky_draw(frame, shift, error) && hooks->draw(frame, scene->scene->shading, &pass, error);
    return draw_scene(frame, &pass, error) && sky_draw(frame, shift, error);
}

static void release_texture(void *texture) { texture_free(texture); }

static bool add_scaled(Frame *frame, const Texture *from, const Texture *to, float weight, bool add, Error *error) {
    Inputs inputs = {0};
    input_texture(&inputs, "source", from->id, SAMPLE_NEAREST);
    input_float(&inputs, "weight", weight);
    if (!target_bind(COLORS(to), NULL, error) ||
        !program_use(&frame->programs, "render/screen.vert", "render/scale.frag", &inputs, error))
        return false;
    if (add) glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    target_cover();
    return true;
}

/* Anti-aliasing averages whole pictures, each shifted a little, so it smooths shadows and highlights as well as edges.
 */
static bool shade(Frame *frame, int antialias, int only, GLenum format, Error *error) {
    const View *view = &frame->scene->view;
    check_output(frame);
    const ShadingHooks *hooks = shading_of(frame);
    DrawPass pass = draw_camera_pass(frame, hooks->vertex, hooks->fragment);
    if (hooks->prepare && !hooks->prepare(frame, frame->scene->scene->shading, &pass, error)) return false;
    frame_pass(frame, "scene");
    if (!texture_resize(&frame->color, view->width, view->height, format, error) ||
        !texture_resize(&frame->depth, view->width, view->height, GL_DEPTH_COMPONENT32F, error))
        return false;
    bool encodes = hooks->encodes && antialias == 1 && format == GL_SRGB8_ALPHA8;
    if (encodes) input_define(&frame->inputs, "ENCODES_SRGB");
    if (antialias == 1) return draw_sample(frame, hooks, pass, VEC2(0, 0), encodes, error);
    Texture *sum = frame_keep(frame, "sum", sizeof *sum, release_texture, error);
    if (!sum || !texture_resize(sum, view->width, view->height, GL_RGBA32F, error)) return false;
    for (int i = only ? only - 1 : 0; i < (only ? only : antialias * antialias); i++)
        if (!draw_sample(frame, hooks, pass, view_subpixel(i, antialias), false, error) ||
            !add_scaled(frame, &frame->color, sum, 1, i > 0, error))
            return false;
    return add_scaled(frame, sum, &frame->color, 1 / (float)(antialias * antialias), false, error);
}

bool renderer_draw(Renderer *renderer, const Scene *scene, Output output, DrawPurpose purpose, Error *error) {
    if (!thing_check(&renderer->thing, error) || !gpu_start(error)) return false;
    if (!renderer->frame && !(renderer->frame = allocate(1, sizeof(Frame), error))) return false;
    Frame *frame = renderer->frame;
    renderer->trace_warnings.count = 0;
    frame->scene = &frame->snapshot;
    frame->output = output;
    frame->profile = purpose != DRAW_TO_SHOW;
    bool ok = begin(frame, renderer, scene, error) && light_directly(frame, error) && light_indirectly(frame, error) &&
              sky_prepare(frame, error) &&
              shade(frame, renderer->antialias, renderer->only_sample,
                    purpose == DRAW_TO_READ ? GL_RGBA32F : GL_SRGB8_ALPHA8, error);
    frame_pass(frame, NULL);
    Error later;
    return gpu_check("a frame", ok ? error : &later) && ok;
}

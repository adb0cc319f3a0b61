#include "techniques/shading/shading_pass.h"

#include "render/targets.h"
#include "render/view_inputs.h"
#include "techniques/shading/custom_shading.h"
#include "techniques/sky/sky_pass.h"

#include <ctype.h>

/* The targets that change the light; see shaders/render/screen_terms.glsl. */
static const struct {
    const char *name, *sampler, *define;
    unsigned outputs; /* a bit for each that it changes, besides "color" */
} screen_terms[] = {
    {"shadow", "screen_shadow", "SCREEN_SHADOW", 1U << OUTPUT_SHADOW | 1U << OUTPUT_DIRECT},
    {"occlusion", "screen_occlusion", "SCREEN_OCCLUSION", 1U << OUTPUT_INDIRECT | 1U << OUTPUT_ENVIRONMENT},
    {"bounce", "screen_bounce", "SCREEN_BOUNCE", 1U << OUTPUT_INDIRECT},
};

static bool shows_term(const Frame *frame, size_t term) {
    return frame->output == OUTPUT_COLOR || (screen_terms[term].outputs >> frame->output & 1U);
}

bool shading_reads_target(const char *name) {
    for (size_t i = 0; i < COUNT_OF(screen_terms); i++)
        if (strcmp(name, screen_terms[i].name) == 0) return true;
    return false;
}

static const ShadingHooks *hooks_of(const Frame *frame) {
    static const ShadingHooks data = {.vertex = "render/surface.vert", .fragment = "techniques/shading/data.frag"};
    const Thing *shading = frame->scene->scene->shading;
    const ShadingHooks *hooks = shading ? shading->type->hooks : phong_type.hooks;
    if (frame->output == OUTPUT_COLOR) return hooks;
    if (frame->output != OUTPUT_DIRECT && frame->output != OUTPUT_INDIRECT && frame->output != OUTPUT_ENVIRONMENT)
        return &data;
    return hooks->draws_terms ? hooks : phong_type.hooks;
}

/* Warns where the output does not show what the script has set up, so that scoring it would measure something else. */
static void check_output(Frame *frame, const Pass *pass) {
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
    if (output == OUTPUT_INDIRECT && !scene->scene->indirect && !names_have(&pass->reads, "bounce"))
        frame_warn(frame, "the \"indirect\" output is black, since scene.indirect is not set");
    if (output == OUTPUT_ENVIRONMENT && !scene->scene->environment)
        frame_warn(frame, "the \"environment\" output is black, since scene.environment is not set");
    for (int i = 1; output == OUTPUT_SHADOW && i < scene->lamp_count; i++)
        if (scene->lamps[i].shadow && !scene->lamps[0].shadow && !names_have(&pass->reads, "shadow"))
            frame_warn(frame, "the \"shadow\" output shows only the first light, which has no shadow; add the light "
                              "that casts one first");
}

/* What one frame's samples share. */
typedef struct {
    DrawPass drawing;
    bool encodes;
} Shading;

static void define_output(Frame *frame) {
    char name[32] = "";
    const char *lower = output_name(frame->output);
    for (size_t i = 0; lower[i]; i++) name[i] = (char)toupper(lower[i]);
    input_define(&frame->inputs, "OUTPUT_%s", name);
}

static bool prepare(Frame *frame, const Pass *pass, Error *error) {
    const ShadingHooks *hooks = hooks_of(frame);
    const View *view = &frame->scene->view;
    Shading *shading = frame_keep(frame, "shading", sizeof *shading, NULL, error);
    if (!shading) return false;
    check_output(frame, pass);
    define_output(frame);
    for (size_t i = 0; i < COUNT_OF(screen_terms); i++)
        if (shows_term(frame, i) && names_have(&pass->reads, screen_terms[i].name))
            input_define(&frame->inputs, "%s", screen_terms[i].define);
    shading->drawing = draw_camera_pass(frame, hooks->vertex, hooks->fragment);
    if (hooks->prepare && !hooks->prepare(frame, pass->settings, &shading->drawing, error)) return false;
    frame_pass(frame, "scene");
    GLenum format = frame->requests.reads_color ? GL_RGBA32F : frame->format;
    shading->encodes = hooks->encodes && frame->antialias == 1 && format == GL_SRGB8_ALPHA8;
    if (shading->encodes) input_define(&frame->inputs, "ENCODES_SRGB");
    return texture_resize(&frame->color, view->width, view->height, format, error) &&
           texture_resize(&frame->depth, view->width, view->height, GL_DEPTH_COMPONENT32F, error);
}

static bool add_targets(Frame *frame, const Pass *pass, Error *error) {
    for (size_t i = 0; i < COUNT_OF(screen_terms); i++)
        if (!targets_add_input(frame, screen_terms[i].name, screen_terms[i].sampler, &frame->inputs, error))
            return false;
    for (int i = 0; custom_shading_has_shader(pass->settings) && i < pass->reads.count; i++)
        if (!targets_add_input(frame, pass->reads.items[i], pass->reads.items[i], &frame->inputs, error)) return false;
    return true;
}

static bool draw(Frame *frame, const Pass *pass, Error *error) {
    const ShadingHooks *hooks = hooks_of(frame);
    const Shading *shading = frame_kept(frame, "shading");
    DrawPass drawing = shading->drawing;
    drawing.clip_from_world = view_of_sample(frame).clip_from_world;
    frame_pass(frame, "scene");
    if (!add_targets(frame, pass, error) || !targets_lend(frame, "color", &frame->color, error) ||
        !target_bind(COLORS(&frame->color), &frame->depth, error))
        return false;
    vec3s behind = frame->output == OUTPUT_SHADOW ? VEC3(1, 1, 1) : frame->requests.background;
    if (shading->encodes) glDisable(GL_FRAMEBUFFER_SRGB);
    for (int i = 0; shading->encodes && i < 3; i++) behind.raw[i] = srgb_from_linear(MIN(behind.raw[i], 1));
    target_clear(glms_vec4(behind, 1));
    if (hooks->draw) return sky_draw(frame, error) && hooks->draw(frame, pass->settings, &drawing, error);
    if (hooks != custom_shading_type.hooks) drawing.view_name = CAMERA_VIEW;
    return draw_scene(frame, &drawing, error) && sky_draw(frame, error);
}

/* A script's shader may read any target that its passes have written, and takes a sampler only for those that it does.
 */
static void read_users_targets(const PassList *list, Pass *pass) {
    for (const Pass *earlier = list->items; earlier < list->items + list->count; earlier++) {
        for (int i = 0; earlier->settings && i < earlier->writes.count; i++) {
            const char *name = earlier->writes.items[i];
            if (strchr(name, ' ') || names_have(&pass->reads, name)) continue;
            names_add(&pass->reads, name);
            pass->samplers--;
        }
    }
}

static int most_maps(const Snapshot *scene) {
    int most = 0;
    for (size_t i = 0; i < scene->instances.count; i++) {
        const Instance *instance = &scene->instances.items[i];
        for (size_t p = 0; p < instance->mesh->parts.count; p++) {
            Surface surface = instance_surface(instance, &instance->mesh->parts.items[p]);
            int count = 0;
            for (int map = 0; map < MAP_COUNT; map++) count += surface.maps[map] != NULL;
            most = MAX(most, count);
        }
    }
    return most;
}

void shading_declare(Frame *frame, PassList *list) {
    const ShadingHooks *hooks = hooks_of(frame);
    bool color = frame->output == OUTPUT_COLOR;
    Pass pass = {"the shading",
                 NAMES(DIRECT_LIGHT),
                 NAMES("color"),
                 frame->scene->scene->shading,
                 .samplers = hooks->samplers + most_maps(frame->scene),
                 .samplers_a_read = 1,
                 .prepare = prepare,
                 .draw = draw};
    frame->requests.own_tones = hooks->own_tones;
    if (hooks->request) hooks->request(frame, pass.settings);
    if ((color || frame->output == OUTPUT_INDIRECT) && pass_list_writes(list, BOUNCE_LIGHT))
        names_add(&pass.reads, BOUNCE_LIGHT);
    if ((color || frame->output == OUTPUT_ENVIRONMENT) && !hooks->unlit) names_add(&pass.reads, SKY_LIGHT);
    for (size_t i = 0; i < COUNT_OF(screen_terms); i++) {
        if (!shows_term(frame, i) || !pass_list_writes(list, screen_terms[i].name)) continue;
        names_add(&pass.reads, screen_terms[i].name);
        frame->requests.screen_terms = true;
    }
    if (hooks == custom_shading_type.hooks && custom_shading_has_shader(pass.settings)) read_users_targets(list, &pass);
    pass_list_add(list, pass);
}

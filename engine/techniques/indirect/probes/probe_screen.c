#include "techniques/indirect/probes/probe_screen.h"

#include "base/hash.h"
#include "render/draw.h"
#include "render/view_inputs.h"

#define PASS "probe lookup"

bool probe_screen_prepare(ProbeScreen *screen, Frame *frame, Error *error) {
    static const char *const names[TERM_COUNT] = {"probe_screen_bounce", "probe_screen_sky"};
    const View *view = &frame->scene->view;
    for (int term = 0; term < TERM_COUNT; term++) {
        Texture *light = &screen->light[term];
        if (!screen->wanted[term]) continue;
        if (light->width != view->width || light->height != view->height) screen->key = 0;
        if (!texture_resize(light, view->width, view->height, GL_RGBA32F, error)) return false;
        input_texture(&frame->inputs, names[term], light->id, SAMPLE_NEAREST);
    }
    return texture_resize(&screen->surfaces, view->width, view->height, GL_RGBA32F, error);
}

static bool draw_surfaces(ProbeScreen *screen, Frame *frame, const View *view, const Inputs *inputs, Error *error) {
    if (!texture_resize(&frame->depth, view->width, view->height, GL_DEPTH_COMPONENT32F, error) ||
        !target_bind(COLORS(&screen->surfaces), &frame->depth, error))
        return false;
    target_clear(VEC4(0, 0, 0, 0));
    DrawPass drawing = draw_camera_pass(frame, "render/surface.vert", "techniques/indirect/probes/surfaces.frag");
    drawing.inputs = inputs;
    drawing.view_name = CAMERA_VIEW;
    drawing.clip_from_world = view->clip_from_world;
    return draw_scene(frame, &drawing, error);
}

static bool look_up(ProbeScreen *screen, Frame *frame, const View *view, Inputs *inputs, Error *error) {
    const Texture *targets[TERM_COUNT + 1] = {0};
    int count = 0;
    for (int term = 0; term < TERM_COUNT; term++) {
        if (!screen->wanted[term]) continue;
        input_define(inputs, "%s_TARGET %d", term == TERM_SKY ? "SKY" : "BOUNCE", count);
        targets[count++] = &screen->light[term];
    }
    input_texture(inputs, "surfaces", screen->surfaces.id, SAMPLE_NEAREST);
    input_vec2(inputs, "sample_shift", frame->shift);
    input_vec3(inputs, "picture_right", glms_vec3_scale(view->right, view->half_size.x));
    input_vec3(inputs, "picture_up", glms_vec3_scale(view->up, view->half_size.y));
    if (!target_bind(targets, &frame->depth, error) ||
        !program_use(&frame->programs, "render/screen.vert", "techniques/indirect/probes/screen.frag", inputs, error))
        return false;
    glClear(GL_COLOR_BUFFER_BIT);
    glDepthFunc(GL_GREATER); /* only where there is a surface */
    glDepthMask(GL_FALSE);
    target_cover();
    return true;
}

bool probe_screen_draw(ProbeScreen *screen, Frame *frame, const ProbeTextures *probes, Error *error) {
    const Snapshot *scene = frame->scene;
    View view = view_of_sample(frame);
    uint64_t key = HASH(HASH(hash_word(scene->static_hash, scene->moving_hash), view.clip_from_world), screen->wanted);
    key = thing_hash(key, scene->scene->transfer) | 1U; /* a transfer may subdivide what is drawn */
    if (screen->key == key) {
        frame_note_cached(frame, PASS);
        return true;
    }
    frame_pass(frame, PASS);
    screen->key = 0;
    Inputs inputs = {0};
    view_inputs_add(scene, &view, &inputs);
    if (!draw_surfaces(screen, frame, &view, &inputs, error)) return false;
    probe_textures_add_inputs(probes, &inputs);
    if (!look_up(screen, frame, &view, &inputs, error)) return false;
    screen->key = key;
    return true;
}

void probe_screen_free(ProbeScreen *screen) {
    texture_free(&screen->surfaces);
    for (int term = 0; term < TERM_COUNT; term++) texture_free(&screen->light[term]);
}

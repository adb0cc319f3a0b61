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

/* The pixels that moving objects may cover, in x and y. One that reaches behind the eye may cover any. */
static Box moving_pixels(const Snapshot *scene, const View *view) {
    const Box whole = {VEC3(0, 0, 0), VEC3(view->width, view->height, 0)};
    Box pixels = BOX_EMPTY;
    for (size_t i = 0; i < scene->instances.count; i++) {
        const Instance *instance = &scene->instances.items[i];
        for (int corner = 0; instance->moving && corner < 8; corner++) {
            vec4s clip = glms_mat4_mulv(view->clip_from_world, glms_vec4(box_corner(instance->bounds, corner), 1));
            if (!(clip.w > 0)) return whole;
            vec3s at = glms_vec3_mul(VEC3(clip.x / clip.w + 1, clip.y / clip.w + 1, 0), box_center(whole));
            pixels = box_with(pixels, glms_vec3_minv(glms_vec3_maxv(at, whole.low), whole.high));
        }
    }
    return pixels;
}

/* Keeps drawing to those pixels, and one more to each side for rounding. NULL allows all. */
static void confine(const Box *pixels) {
    if (!pixels) return;
    int x = (int)pixels->low.x - 1, y = (int)pixels->low.y - 1;
    glEnable(GL_SCISSOR_TEST);
    glScissor(x, y, (int)pixels->high.x + 2 - x, (int)pixels->high.y + 2 - y);
}

/* The part of the view that holds those pixels, with a margin wider than that of `confine`. */
static mat4s frustum_around(const View *view, Box pixels) {
    const float margin = 3;
    vec3s middle = box_center(pixels), size = glms_vec3_adds(box_size(pixels), 2 * margin);
    float width = (float)view->width, height = (float)view->height;
    mat4s crop = glms_scale_make(VEC3(width / size.x, height / size.y, 1));
    crop = glms_translate(crop, VEC3(1 - 2 * middle.x / width, 1 - 2 * middle.y / height, 0));
    return glms_mat4_mul(crop, view->clip_from_world);
}

static bool draw_surfaces(ProbeScreen *screen, Frame *frame, const View *view, const Box *changed, const Inputs *inputs,
                          Error *error) {
    if (!texture_resize(&frame->depth, view->width, view->height, GL_DEPTH_COMPONENT32F, error) ||
        !target_bind(COLORS(&screen->surfaces), &frame->depth, error))
        return false;
    confine(changed);
    target_clear(VEC4(0, 0, 0, 0));
    DrawPass drawing = draw_camera_pass(frame, "render/surface.vert", "techniques/indirect/probes/surfaces.frag");
    drawing.inputs = inputs;
    drawing.view_name = changed ? NULL : CAMERA_VIEW; /* occlusion culling needs all the depths */
    drawing.clip_from_world = view->clip_from_world;
    mat4s narrower = changed ? frustum_around(view, *changed) : view->clip_from_world;
    drawing.narrower = changed ? &narrower : NULL;
    return draw_scene(frame, &drawing, error);
}

static bool look_up(ProbeScreen *screen, Frame *frame, const View *view, const Box *changed, Inputs *inputs,
                    Error *error) {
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
    confine(changed);
    glClear(GL_COLOR_BUFFER_BIT);
    glDepthFunc(GL_GREATER); /* only where there is a surface */
    glDepthMask(GL_FALSE);
    target_cover();
    glDisable(GL_SCISSOR_TEST);
    return true;
}

bool probe_screen_draw(ProbeScreen *screen, Frame *frame, const ProbeTextures *probes, Error *error) {
    const Snapshot *scene = frame->scene;
    View view = view_of_sample(frame);
    uint64_t key = HASH(HASH(scene->static_hash, view.clip_from_world), screen->wanted);
    key = thing_hash(key, scene->scene->transfer) | 1U; /* a transfer may subdivide what is drawn */
    if (screen->key == key && screen->moving_hash == scene->moving_hash) {
        frame_note_cached(frame, PASS);
        return true;
    }
    frame_pass(frame, PASS);
    /* With the same probes, view and static objects, light changes only where a moving object is or was. */
    Box moving = moving_pixels(scene, &view), either = box_union(moving, screen->moving_pixels);
    const Box *changed = screen->key == key && !box_is_empty(either) ? &either : NULL;
    screen->key = 0;
    Inputs inputs = {0};
    view_inputs_add(scene, &view, &inputs);
    if (!draw_surfaces(screen, frame, &view, changed, &inputs, error)) return false;
    probe_textures_add_inputs(probes, &inputs);
    if (!look_up(screen, frame, &view, changed, &inputs, error)) return false;
    screen->key = key;
    screen->moving_hash = scene->moving_hash;
    screen->moving_pixels = moving;
    return true;
}

void probe_screen_free(ProbeScreen *screen) {
    texture_free(&screen->surfaces);
    for (int term = 0; term < TERM_COUNT; term++) texture_free(&screen->light[term]);
}

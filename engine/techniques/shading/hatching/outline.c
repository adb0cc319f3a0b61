#include "techniques/shading/hatching/outline.h"

#include "scene/view.h"

typedef struct {
    Texture shapes, edges;
} Outlines;

static void release(void *data) {
    texture_free(&((Outlines *)data)->shapes);
    texture_free(&((Outlines *)data)->edges);
}

static bool cover(Frame *frame, const Texture *target, const char *fragment, const Inputs *inputs, Error *error) {
    if (!target_bind(COLORS(target), NULL, error) ||
        !program_use(&frame->programs, "render/screen.vert", fragment, inputs, error))
        return false;
    if (target == &frame->color) glEnable(GL_BLEND);
    glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ZERO, GL_ONE);
    target_cover();
    return true;
}

bool outline_bind(Frame *frame, Error *error) {
    const View *view = &frame->scene->view;
    Outlines *outlines = frame_keep(frame, "outlines", sizeof *outlines, release, error);
    if (!outlines || !texture_resize(&outlines->shapes, view->width, view->height, GL_RGBA32F, error) ||
        !texture_resize(&outlines->edges, view->width, view->height, GL_R8, error) ||
        !target_bind(COLORS(&frame->color, &outlines->shapes), &frame->depth, error))
        return false;
    glClearBufferfv(GL_COLOR, 1, (const float[]){0, 0, 0, 1e30f});
    return true;
}

bool outline_ink(Frame *frame, const OutlineStyle *style, Error *error) {
    const View *view = &frame->scene->view;
    const Outlines *outlines = frame_kept(frame, "outlines");
    frame_pass(frame, "outlines");
    Inputs inputs = {0};
    float pixel = 2 * view->half_size.y / (float)view->height;
    input_vec2(&inputs, "pixel_size", view->orthographic ? VEC2(pixel, 0) : VEC2(0, pixel));
    input_float(&inputs, "crease_cosine", cos(radians(style->crease_angle)));
    input_float(&inputs, "line_width", style->width);
    input_float(&inputs, "reach", MAX(round(style->width / 2), 1));
    input_vec3(&inputs, "ink", style->ink);
    input_texture(&inputs, "shapes", outlines->shapes.id, SAMPLE_NEAREST);
    input_texture(&inputs, "edges", outlines->edges.id, SAMPLE_LINEAR);
    bool ok = cover(frame, &outlines->edges, "techniques/shading/hatching/outline_find.frag", &inputs, error) &&
              cover(frame, &frame->color, "techniques/shading/hatching/outline_ink.frag", &inputs, error);
    frame_pass(frame, "scene");
    return ok;
}

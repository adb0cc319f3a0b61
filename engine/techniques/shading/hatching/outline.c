#include "techniques/shading/hatching/outline.h"

#include "scene/view.h"

#define SHADERS "techniques/shading/hatching/"

/* A tile's side in pixels, for each pixel of reach. Ink spreads less far than that from its mark. */
enum { TILE_SIDE = 16 };

typedef struct {
    Texture shapes, edges, tiles;
} Outlines;

static void release(void *data) {
    texture_free(&((Outlines *)data)->shapes);
    texture_free(&((Outlines *)data)->edges);
    texture_free(&((Outlines *)data)->tiles);
}

static bool sort_tiles(Frame *frame, const Outlines *outlines, const Inputs *inputs, Error *error) {
    if (!target_bind(COLORS(&outlines->tiles), NULL, error) ||
        !program_use(&frame->programs, "render/screen.vert", SHADERS "outline_tiles.frag", inputs, error))
        return false;
    target_cover();
    return true;
}

static bool find_edges(Frame *frame, const Outlines *outlines, const Inputs *inputs, Error *error) {
    if (!target_bind(COLORS(&outlines->edges), NULL, error)) return false;
    target_clear(VEC4(0, 0, 0, 0));
    if (!program_use(&frame->programs, SHADERS "outline_tiles.vert", SHADERS "outline_find.frag", inputs, error))
        return false;
    target_draw_triangles(2 * outlines->tiles.width * outlines->tiles.height);
    return true;
}

static bool ink_edges(Frame *frame, const Outlines *outlines, Inputs *inputs, Error *error) {
    input_define(inputs, "WITH_NEIGHBOURS");
    if (!target_bind(COLORS(&frame->color), NULL, error) ||
        !program_use(&frame->programs, SHADERS "outline_tiles.vert", SHADERS "outline_ink.frag", inputs, error))
        return false;
    glEnable(GL_BLEND);
    glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ZERO, GL_ONE);
    target_draw_triangles(2 * outlines->tiles.width * outlines->tiles.height);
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
    Outlines *outlines = frame_kept(frame, "outlines");
    frame_pass(frame, "outlines");
    int reach = MAX((int)round(style->width / 2), 1), side = TILE_SIDE * reach;
    if (!texture_resize(&outlines->tiles, (view->width + side - 1) / side, (view->height + side - 1) / side, GL_R8,
                        error))
        return false;
    Inputs inputs = {0};
    float pixel = 2 * view->half_size.y / (float)view->height;
    input_vec2(&inputs, "pixel_size", view->orthographic ? VEC2(pixel, 0) : VEC2(0, pixel));
    input_float(&inputs, "crease_cosine", cos(radians(style->crease_angle)));
    input_float(&inputs, "line_width", style->width);
    input_float(&inputs, "reach", reach);
    input_float(&inputs, "half_crease_cosine", cos(radians(style->crease_angle) / 2));
    input_float(&inputs, "tile_side", side);
    input_vec2(&inputs, "tile_in_clip", VEC2(2.0 * side / view->width, 2.0 * side / view->height));
    input_texture(&inputs, "tiles", outlines->tiles.id, SAMPLE_NEAREST);
    input_vec3(&inputs, "ink", style->ink);
    input_texture(&inputs, "shapes", outlines->shapes.id, SAMPLE_NEAREST);
    input_texture(&inputs, "edges", outlines->edges.id, SAMPLE_LINEAR);
    bool ok = sort_tiles(frame, outlines, &inputs, error) && find_edges(frame, outlines, &inputs, error) &&
              ink_edges(frame, outlines, &inputs, error);
    frame_pass(frame, "scene");
    return ok;
}

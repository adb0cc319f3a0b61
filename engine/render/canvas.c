#include "render/canvas.h"

#include "gpu/program.h"
#include "render/font.h"

enum { MOST_VERTICES = 6000000 };

static void destroy_picture(Shared *shared) {
    texture_free(&((Picture *)shared)->texture);
    free(shared);
}

static Picture *picture_new(int width, int height, Error *error) {
    Picture *picture = allocate(1, sizeof *picture, error);
    if (!picture) return NULL;
    shared_start(&picture->shared, (size_t)width * (size_t)height * 4, destroy_picture);
    if (texture_resize(&picture->texture, width, height, GL_RGBA8, error)) return picture;
    shared_release(picture);
    return NULL;
}

Picture *picture_of_image(const Image *image, Error *error) {
    Image *shown = image_new_bytes(image->width, image->height, IMAGE_DATA, error);
    Picture *picture = shown ? picture_new(image->width, image->height, error) : NULL;
    if (picture) {
        image_for_display(image, shown->bytes);
        image_flip_rows(shown);
        texture_upload(&picture->texture, 0, shown->bytes);
        picture->transparent = image->transparent;
    }
    shared_release(shown);
    return picture;
}

Picture *picture_of_texture(const Texture *texture, Error *error) {
    Picture *picture = picture_new(texture->width, texture->height, error);
    if (!picture || !target_bind(COLORS(&picture->texture), NULL, error)) {
        shared_release(picture);
        return NULL;
    }
    glDisable(GL_FRAMEBUFFER_SRGB);
    target_copy(texture, (const int[]){0, 0, texture->width, texture->height});
    return picture;
}

static bool add_triangles(Canvas *canvas, const CanvasVertex *vertices, size_t count, CanvasRun run, Error *error) {
    if (canvas->vertices.count > MOST_VERTICES)
        return FAIL(error, "a canvas is limited to %d shapes and letters", MOST_VERTICES / 6);
    if (!ARRAY_RESERVE(canvas->vertices, canvas->vertices.count + count, error)) return false;
    if (run.picture || canvas->runs.count == 0 || canvas->runs.items[canvas->runs.count - 1].picture) {
        run.first = canvas->vertices.count;
        if (!ARRAY_PUSH(canvas->runs, run, error)) return false;
        shared_retain(run.picture);
    }
    memcpy(canvas->vertices.items + canvas->vertices.count, vertices, count * sizeof *vertices);
    canvas->vertices.count += count;
    canvas->runs.items[canvas->runs.count - 1].count += count;
    return true;
}

/* From the vertex at one corner, by its two sides; `inner` grows by `span` along them. */
static bool add_quad(Canvas *canvas, CanvasVertex corner, vec2s across, vec2s down, vec2s span, CanvasRun run,
                     Error *error) {
    static const vec2s steps[] = {{{0, 0}}, {{1, 0}}, {{1, 1}}, {{0, 0}}, {{1, 1}}, {{0, 1}}};
    CanvasVertex vertices[COUNT_OF(steps)];
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        vertices[i] = corner;
        vertices[i].position =
            glms_vec2_muladds(down, steps[i].y, glms_vec2_muladds(across, steps[i].x, corner.position));
        vertices[i].inner = glms_vec2_muladd(span, steps[i], corner.inner);
    }
    return add_triangles(canvas, vertices, COUNT_OF(steps), run, error);
}

/* A rounded box whose width lies along a unit vector. Its quad has a pixel to spare, for the soft edge. */
static bool add_box(Canvas *canvas, vec2s center, vec2s axis, vec3s shape, vec4s color, Error *error) {
    vec2s span = VEC2(2 * shape.x + 2, 2 * shape.y + 2);
    vec2s across = glms_vec2_scale(axis, span.x), down = glms_vec2_scale(VEC2(-axis.y, axis.x), span.y);
    CanvasVertex corner = {glms_vec2_muladds(glms_vec2_add(across, down), -0.5f, center), glms_vec2_scale(span, -0.5f),
                           shape, color};
    return add_quad(canvas, corner, across, down, span, (CanvasRun){0}, error);
}

bool canvas_rectangle(Canvas *canvas, vec4s rectangle, float radius, vec4s color, Error *error) {
    vec2s half = VEC2(fabsf(rectangle.z) / 2, fabsf(rectangle.w) / 2);
    if (half.x == 0 || half.y == 0) return true;
    return add_box(canvas, VEC2(rectangle.x + rectangle.z / 2, rectangle.y + rectangle.w / 2), VEC2(1, 0),
                   VEC3(half.x, half.y, glm_clamp(radius, 0, MIN(half.x, half.y))), color, error);
}

bool canvas_line(Canvas *canvas, vec2s from, vec2s to, float width, vec4s color, Error *error) {
    float length = glms_vec2_distance(from, to), radius = MAX(width, 0) / 2;
    vec2s axis = length > 0 ? glms_vec2_divs(glms_vec2_sub(to, from), length) : VEC2(1, 0);
    return add_box(canvas, glms_vec2_lerp(from, to, 0.5f), axis, VEC3(length / 2 + radius, radius, radius), color,
                   error);
}

bool canvas_triangle(Canvas *canvas, const vec2s corners[3], vec4s color, Error *error) {
    CanvasVertex vertices[3];
    for (int i = 0; i < 3; i++) vertices[i] = (CanvasVertex){corners[i], VEC2(0, 0), VEC3(1, 1, 0), color};
    return add_triangles(canvas, vertices, 3, (CanvasRun){0}, error);
}

bool canvas_picture(Canvas *canvas, Picture *picture, vec4s rectangle, vec4s part, bool smooth, Error *error) {
    CanvasVertex corner = {.position = VEC2(rectangle.x, rectangle.y),
                           .inner = VEC2(part.x, (float)picture->texture.height - part.y)};
    CanvasRun run = {.picture = picture, .sampling = smooth || rectangle.z < part.z ? SAMPLE_LINEAR : SAMPLE_NEAREST};
    return add_quad(canvas, corner, VEC2(rectangle.z, 0), VEC2(0, rectangle.w), VEC2(part.z, -part.w), run, error);
}

bool canvas_text(Canvas *canvas, vec2s at, const char *text, int size, vec4s color, Error *error) {
    float advance = (float)font_advance(size);
    vec2s pen = VEC2(roundf(at.x), roundf(at.y + 1.05f * (float)size));
    while (*text) {
        uint32_t character = font_next_character(&text);
        Glyph glyph = {0};
        if (character > ' ' && !font_glyph(character, size, &glyph, error)) return false;
        CanvasVertex corner = {VEC2(pen.x + (float)glyph.left, pen.y + (float)glyph.top), VEC2(glyph.x, glyph.y),
                               VEC3(-1, -1, -1), color};
        if (glyph.width > 0 && !add_quad(canvas, corner, VEC2(glyph.width, 0), VEC2(0, glyph.height),
                                         VEC2(glyph.width, glyph.height), (CanvasRun){0}, error))
            return false;
        pen = character == '\n' ? VEC2(roundf(at.x), pen.y + roundf(CANVAS_LINE * (float)size))
                                : VEC2(pen.x + advance * (float)font_columns(character), pen.y);
    }
    return true;
}

vec2s canvas_text_size(const char *text, int size) {
    int lines = 1, longest = 0;
    for (int column = 0; *text; longest = MAX(longest, column)) {
        uint32_t character = font_next_character(&text);
        lines += character == '\n';
        column = character == '\n' ? 0 : column + font_columns(character);
    }
    return VEC2((double)longest * font_advance(size), (float)lines * roundf(CANVAS_LINE * (float)size));
}

static void bind_vertices(const Canvas *canvas) {
    static GLuint layout;
    static Buffer buffer;
    if (!layout) glGenVertexArrays(1, &layout);
    glBindVertexArray(layout);
    buffer_upload(&buffer, GL_ARRAY_BUFFER, canvas->vertices.items, canvas->vertices.count * sizeof(CanvasVertex),
                  GL_STREAM_DRAW);
    const size_t offsets[] = {offsetof(CanvasVertex, position), offsetof(CanvasVertex, inner),
                              offsetof(CanvasVertex, shape), offsetof(CanvasVertex, color)};
    for (GLuint i = 0; i < COUNT_OF(offsets); i++) {
        glEnableVertexAttribArray(i);
        glVertexAttribPointer(i, (const GLint[]){2, 2, 3, 4}[i], GL_FLOAT, GL_FALSE, sizeof(CanvasVertex),
                              (const void *)offsets[i]);
    }
}

bool canvas_draw(const Canvas *canvas, int width, int height, Error *error) {
    static Programs programs;
    if (canvas->runs.count) bind_vertices(canvas);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    for (size_t i = 0; i < canvas->runs.count; i++) {
        const CanvasRun *run = &canvas->runs.items[i];
        Inputs inputs = {0};
        if (run->picture) input_define(&inputs, "PICTURE");
        input_vec2(&inputs, "resolution", VEC2(width, height));
        input_texture(&inputs, "source", (run->picture ? &run->picture->texture : font_texture())->id, run->sampling);
        if (!program_use(&programs, "render/canvas.vert", "render/canvas.frag", &inputs, error)) return false;
        (run->picture && !run->picture->transparent ? glDisable : glEnable)(GL_BLEND);
        glDrawArrays(GL_TRIANGLES, (GLint)run->first, (GLsizei)run->count);
    }
    return true;
}

void canvas_free(Canvas *canvas) {
    for (size_t i = 0; i < canvas->runs.count; i++) shared_release(canvas->runs.items[i].picture);
    free(canvas->vertices.items);
    free(canvas->runs.items);
    *canvas = (Canvas){0};
}

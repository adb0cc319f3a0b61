/* "traced": the map decides the pixels of which it is sure, and rays decide the rest.
 *
 * Between four texels' centres, visibility can change only where a silhouette edge that the light sees passes, where a
 * cut-out lies, or where a caster meets the receiver. The first two are marked in a texture beside the map, however
 * thin they are, and the third makes the four texels disagree. */
#include "render/view_inputs.h"
#include "techniques/filter/shadow_rays.h"
#include "techniques/filter/silhouettes.h"
#include "techniques/shadow/lights.h"

typedef struct {
    Silhouettes silhouettes;
    Buffer vertices;
    GLuint layout;
    Texture marks;       /* of the map's size: 1 where a silhouette or a cut-out is */
    Texture mask, depth; /* of the picture's size; the first holds each pixel's visibility */
    ARRAY(uint8_t) bytes;
    mat4s clip_from_world; /* of the camera */
} Traced;

static void release(void *state) {
    Traced *traced = state;
    silhouettes_free(&traced->silhouettes);
    buffer_free(&traced->vertices);
    if (traced->layout) glDeleteVertexArrays(1, &traced->layout);
    texture_free(&traced->marks);
    texture_free(&traced->mask);
    texture_free(&traced->depth);
    free(traced->bytes.items);
}

static void draw_shapes(Traced *traced, GLenum mode, const vec3s *positions, size_t count) {
    if (count == 0) return;
    if (!traced->layout) glGenVertexArrays(1, &traced->layout);
    glBindVertexArray(traced->layout);
    buffer_upload(&traced->vertices, GL_ARRAY_BUFFER, positions, count * sizeof *positions, GL_STREAM_DRAW);
    glEnableVertexAttribArray(0);
    glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, 0, NULL);
    glDrawArrays(mode, 0, (GLsizei)count);
    /* A line shorter than a texel may mark none. */
    if (mode == GL_LINES) glDrawArrays(GL_POINTS, 0, (GLsizei)count);
}

static bool draw_marks(Frame *frame, const ShadowMap *map, Traced *traced, Error *error) {
    const Silhouettes *shapes = &traced->silhouettes;
    frame_pass(frame, "silhouettes");
    if (!silhouettes_find(&traced->silhouettes, frame->scene, map, error) ||
        !target_bind(COLORS(&traced->marks), NULL, error))
        return false;
    target_clear(VEC4(0, 0, 0, 0));
    glEnable(GL_DEPTH_CLAMP);
    for (const Tile *tile = map->tiles; tile < map->tiles + map->tile_count; tile++) {
        Inputs inputs = {0};
        input_matrix(&inputs, "clip_from_world", tile->clip_from_world);
        input_texture(&inputs, "depths", map->depth.id, SAMPLE_NEAREST);
        if (!program_use(&frame->programs, "techniques/filter/silhouette.vert", "techniques/filter/silhouette.frag",
                         &inputs, error))
            return false;
        glViewport(tile->rectangle[0], tile->rectangle[1], tile->rectangle[2], tile->rectangle[3]);
        draw_shapes(traced, GL_LINES, shapes->lines.items, shapes->lines.count);
        draw_shapes(traced, GL_TRIANGLES, shapes->triangles.items, shapes->triangles.count);
    }
    return true;
}

static bool finish(Frame *frame, ShadowMap *map, bool redrawn, Error *error) {
    Traced *traced = map->filter_state;
    const View *view = &frame->scene->view;
    bool soft = map->lamp->radius > 0;
    map->filter.two_valued = !soft;
    traced->clip_from_world = frame->through->clip_from_world;
    return texture_resize(&traced->marks, map->depth.width, map->depth.height, GL_R8, error) &&
           texture_resize(&traced->mask, view->width, view->height, GL_R8, error) &&
           texture_resize(&traced->depth, view->width, view->height, GL_DEPTH_COMPONENT32F, error) &&
           ARRAY_RESERVE(traced->bytes, (size_t)view->width * (size_t)view->height, error) &&
           (!redrawn || soft || draw_marks(frame, map, traced, error));
}

static bool draw_mask(Frame *frame, const ShadowMap *map, const Traced *traced, Error *error) {
    View view = view_of_sample(frame);
    Inputs inputs = {0};
    view_inputs_add(frame->scene, &view, &inputs);
    input_define(&inputs, "SORTED_LIGHT light_%d", map->light);
    if (map->lamp->radius > 0) input_define(&inputs, "NEVER_SURE");
    if (!lights_add_inputs(frame, map->light + 1, &inputs, error) ||
        !target_bind(COLORS(&traced->mask), &traced->depth, error))
        return false;
    input_texture(&inputs, "silhouette_marks", traced->marks.id, SAMPLE_LINEAR);
    target_clear(VEC4(1, 1, 1, 1));
    DrawPass pass = draw_camera_pass(frame, "render/surface.vert", "techniques/filter/sure.frag");
    pass.inputs = &inputs;
    pass.view_name = CAMERA_VIEW;
    pass.clip_from_world = view.clip_from_world;
    return draw_scene(frame, &pass, error);
}

static bool each_sample(Frame *frame, const ShadowMap *map, Error *error) {
    Traced *traced = map->filter_state;
    frame_pass(frame, "sure pixels");
    if (!draw_mask(frame, map, traced, error)) return false;
    glBindTexture(GL_TEXTURE_2D, traced->mask.id);
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RED, GL_UNSIGNED_BYTE, traced->bytes.items);
    frame_pass(frame, "shadow rays");
    int64_t count = stats_counter(&frame->stats, "traced pixels");
    if (!shadow_rays_settle(frame, map->lamp, traced->bytes.items, &count, error)) return false;
    frame_set_counter(frame, "traced pixels", count);
    texture_upload(&traced->mask, 0, traced->bytes.items);
    return true;
}

static bool add_inputs(const ShadowMap *map, Inputs *inputs, Error *error) {
    (void)error;
    const Traced *traced = map->filter_state;
    filter_add_texture(map, inputs, "shadow_mask_", traced->mask.id, SAMPLE_NEAREST);
    input_matrix(inputs, "mask_from_world", traced->clip_from_world);
    return true;
}

const Filter traced_filter = {
    .glsl = "techniques/filter/traced.glsl",
    .macro = "traced",
    .samplers = 2,
    .sampling = SAMPLE_COMPARE,
    .reach = 1.5f,
    .caster_slope = 0.5f,
    .has_penumbra = true,
    .takes_short_depths = true,
    .finish = finish,
    .each_sample = each_sample,
    .add_inputs = add_inputs,
    .state_size = sizeof(Traced),
    .release = release,
};

#include "techniques/filter/prefiltered.h"

#include "techniques/filter/linear_depth.h"

#include <stdio.h>

void prefiltered_set_blur(Filter *filter, float radius) {
    filter->blur = radius;
    filter->reach = ceilf(radius) + 1; /* the lookup is bilinear */
    filter->caster_slope = radius + 1;
}

/* A kernel is as soft as the same kernel of "pcf", so that the two compare fairly. That is a box of side kernel - 1,
 * and the bilinear lookup adds the last texel. An odd kernel has no such box of whole texels; its outermost ones get
 * the weight that gives the blur the box's variance. */
void prefiltered_adapt(Filter *filter, const Shadow *shadow) {
    int side = MAX(shadow->kernel - 1, 1), whole = (side - 1) / 2;
    float variance = (float)(side * side - 1) / 12, n = (float)whole;
    float outermost = (2 * n + 1) * (variance - n * (n + 1) / 3) / (2 * ((n + 1) * (n + 1) - variance));
    prefiltered_set_blur(filter, side % 2 ? n : n + outermost);
}

void prefiltered_release(void *state) {
    texture_free(&((Prefiltered *)state)->stored);
    texture_free(&((Prefiltered *)state)->half_blurred);
}

void prefiltered_include(Inputs *inputs, const char *store_glsl, int light) {
    char prefix[24];
    snprintf(prefix, sizeof prefix, PREFILTERED_PREFIX, light);
    input_include_private(inputs, "SLOT_STORE", store_glsl, prefix);
    input_define(inputs, "OF_LIGHT(i, name) filter##i##_##name");
}

/* Blurs each tile along one axis. */
static bool blur_tiles(Frame *frame, const ShadowMap *map, Inputs *inputs, const Texture *target, Error *error) {
    const Prefiltered *state = map->filter_state;
    if (!target_bind(COLORS(target), NULL, error)) return false;
    input_define(inputs, "BLUR_TAPS %d", (int)ceilf(map->filter.blur));
    input_float(inputs, "blur_radius", map->filter.blur);
    for (int i = 0; i < map->tile_count; i++) {
        const int *r = map->tiles[i].rectangle;
        input_vec4(inputs, "tile_texels", VEC4(r[0], r[1], r[0] + r[2] - 1, r[1] + r[3] - 1));
        input_floats(inputs, "depth_rows", (const float *)state->depth_rows[i], 8);
        if (!program_use(&frame->programs, "render/screen.vert", "techniques/filter/prefilter.frag", inputs, error))
            return false;
        glViewport(r[0], r[1], r[2], r[3]);
        target_cover();
    }
    return true;
}

bool prefiltered_store(Frame *frame, ShadowMap *map, const Inputs *own, Error *error) {
    Prefiltered *state = map->filter_state;
    int size = map->depth.width;
    bool blurs = map->filter.blur > 0;
    if (!blurs) texture_free(&state->half_blurred);
    if (!texture_resize(&state->stored, size, size, map->filter.format, error) ||
        (blurs && !texture_resize(&state->half_blurred, size, size, map->filter.format, error)))
        return false;
    for (int i = 0; i < map->tile_count; i++)
        linear_depth_rows(frame->scene, map, &map->tiles[i], state->depth_rows[i]);

    Inputs inputs = {.base = own};
    prefiltered_include(&inputs, map->filter.store_glsl, map->light);
    input_define(&inputs, "STORING_LIGHT %d", map->light);
    input_texture(&inputs, "blur_source", map->depth.id, SAMPLE_NEAREST);
    if (!blur_tiles(frame, map, &inputs, blurs ? &state->half_blurred : &state->stored, error)) return false;
    if (!blurs) return true;
    inputs = (Inputs){0};
    input_texture(&inputs, "blur_source", state->half_blurred.id, SAMPLE_NEAREST);
    return blur_tiles(frame, map, &inputs, &state->stored, error);
}

bool prefiltered_finish(Frame *frame, ShadowMap *map, bool redrawn, Error *error) {
    return !redrawn || prefiltered_store(frame, map, NULL, error);
}

bool prefiltered_add_inputs(const ShadowMap *map, Inputs *inputs, Error *error) {
    (void)error;
    const Prefiltered *state = map->filter_state;
    char name[32];
    prefiltered_include(inputs, map->filter.store_glsl, map->light);
    filter_add_texture(map, inputs, "shadow_stored_", state->stored.id, SAMPLE_LINEAR);
    snprintf(name, sizeof name, "shadow_depth_rows_%d", map->light);
    input_floats(inputs, name, (const float *)state->depth_rows, 8 * map->tile_count);
    return true;
}

/* The spot light's map of the WebGPU lesson "5.1 Shadow Mapping". Its shaders are caster.vert and caster.frag for the
 * map, filter_taps in pcf.glsl for the 5 x 5 taps, and lesson_ambient_light in lighting.glsl for the ambient light. */
#include "techniques/shadow/plain_map.h"
#include "techniques/shadow/region.h"

/* The lesson's frustum is exactly the cone's, between fixed depths. */
static void aim(const PlainMap *settings, ShadowMap *map) {
    Face faces[MOST_TILES];
    bool whole = faces_of(map->lamp, faces) == 1 && !settings->shadow.fit;
    float near = (float)settings->near, far = (float)settings->far;
    for (int i = 0; i < map->tile_count; i++) {
        mat4s *m = &map->tiles[i].clip_from_world;
        vec4s w = matrix_row(m, 3),
              z = glms_vec4_muladds(w, (far + near) / (far - near), VEC4(0, 0, 0, -2 * far * near / (far - near)));
        vec4s x = whole ? glms_vec4_divs(faces[0].x, faces[0].extent) : matrix_row(m, 0),
              y = whole ? glms_vec4_divs(faces[0].y, faces[0].extent) : matrix_row(m, 1);
        *m = matrix_of_rows(x, y, z, w);
        if (whole) map->tiles[i].margin = 0;
    }
}

/* The lesson's offsets are in a depth of -1..1, twice the span of the buffer's. */
static Bias bias_of(const PlainMap *settings) {
    return (Bias){.along_light = isnan(settings->shadow.bias) ? 0 : (float)settings->shadow.bias,
                  .depth = (float)settings->depth_bias / 2,
                  .back_faces = (float)settings->back_face_offset / 2};
}

void lesson_plan(const Frame *frame, const PlainMap *settings, ShadowMap *map) {
    map->ground = NULL;
    map->draws_all = true;
    map->interpolates_depth = settings->interpolates_depth;
    shadow_plan_plain(frame, map);
    if (map->lamp->kind != LIGHT_DIRECTIONAL) aim(settings, map);
    if (map->filter.as_published) map->filter.as_published(&map->filter);
    /* The lesson has one spot light with one frustum. Other lights keep the automatic bias unless offsets are given,
     * and ambient light is shadowed only where it is clear which light's shadow to take. */
    const Thing *thing = &settings->shadow.thing;
    bool is_its_light = map->lamp->kind == LIGHT_SPOT && faces_of(map->lamp, (Face[MOST_TILES]){0}) == 1;
    if (is_its_light || thing_given(thing, &settings->depth_bias) || thing_given(thing, &settings->back_face_offset))
        map->bias = bias_of(settings);
    map->shadows_ambient = is_its_light && frame->scene->lamp_count == 1;
}

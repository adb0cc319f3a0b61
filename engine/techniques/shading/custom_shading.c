#include "techniques/shading/custom_shading.h"

#include "techniques/techniques.h"

static bool prepare(Frame *frame, const Thing *shading, DrawPass *pass, Error *error) {
    const CustomShading *custom = (const CustomShading *)shading;
    if (custom->fragment) pass->fragment = custom->fragment;
    return user_uniforms_add(&custom->uniforms, &frame->inputs, error);
}

static bool draw(Frame *frame, const Thing *shading, const DrawPass *pass, Error *error) {
    const CustomShading *custom = (const CustomShading *)shading;
    uint64_t before = frame->stats.triangles;
    if (!draw_scene(frame, pass, error)) return false;
    if (frame->stats.triangles == before || frame->output != OUTPUT_COLOR || !custom->fragment) return true;
    user_uniforms_check(&custom->uniforms, frame, custom->fragment, pass->inputs);
    return true;
}

bool custom_shading_has_shader(const Thing *shading) {
    return shading && shading->type == &custom_shading_type && ((const CustomShading *)shading)->fragment;
}

const Type custom_shading_type = {
    .name = "shading.custom",
    .family = "shading",
    .size = sizeof(CustomShading),
    .help = "Your own fragment shader, with the engine's lights, shadows and bounce light as includes.",
    .fields = FIELDS(FIELD(PATH, CustomShading, fragment, .none = "nil",
                           .help = "a GLSL file with the fragment shader; without one it draws as Phong shading does"),
                     UNIFORMS_FIELD, ),
    .hooks = &(const ShadingHooks){.vertex = "techniques/shading/phong.vert",
                                   .fragment = "techniques/shading/phong.frag",
                                   .draws_terms = true,
                                   .prepare = prepare,
                                   .draw = draw},
};

#include "render/custom_shading.h"

#include "render/techniques.h"

static bool prepare(Frame *frame, const Thing *shading, DrawPass *pass, Error *error) {
    const CustomShading *custom = (const CustomShading *)shading;
    if (custom->fragment) pass->fragment = custom->fragment;
    for (int i = 0; i < custom->uniform_count; i++) {
        const CustomUniform *uniform = &custom->uniforms[i];
        const Texture *texture = uniform->image ? texture_of_image(uniform->image, error) : NULL;
        if (uniform->image && !texture) return false;
        if (texture) input_texture(&frame->inputs, uniform->name, texture->id, SAMPLE_MIPMAP);
        else input_floats(&frame->inputs, uniform->name, uniform->numbers, uniform->count);
    }
    return true;
}

const Type custom_shading_type = {
    .name = "shading.custom",
    .family = "shading",
    .size = sizeof(CustomShading),
    .help = "Your own fragment shader, with the engine's lights, shadows and bounce light as includes.",
    .fields =
        FIELDS(FIELD(PATH, CustomShading, fragment, .none = "nil", .help = "a GLSL file; Phong shading when absent"),
               SCRIPT_FIELD(TABLE, uniforms, .signature = "table<string, number|boolean|number[]|ms.vec3|ms.Image>",
                            .help = "values for its uniforms, by name"), ),
    .hooks = &(
        const ShadingHooks){.vertex = "phong.vert", .fragment = "phong.frag", .draws_terms = true, .prepare = prepare},
};

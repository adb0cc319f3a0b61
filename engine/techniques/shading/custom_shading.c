#include "techniques/shading/custom_shading.h"

#include "base/hash.h"
#include "techniques/techniques.h"

static bool prepare(Frame *frame, const Thing *shading, DrawPass *pass, Error *error) {
    const CustomShading *custom = (const CustomShading *)shading;
    if (custom->fragment) pass->fragment = custom->fragment;
    uint64_t names = 0;
    for (int i = 0; i < custom->uniform_count; i++) {
        names += hash_text(0, custom->uniforms[i].name);
        const CustomUniform *uniform = &custom->uniforms[i];
        const Texture *texture = uniform->image ? texture_of_image(uniform->image, error) : NULL;
        if (uniform->image && !texture) return false;
        if (texture) input_texture(&frame->inputs, uniform->name, texture->id, SAMPLE_MIPMAP);
        else input_floats(&frame->inputs, uniform->name, uniform->numbers, uniform->count);
    }
    /* A program keeps its uniforms, so one that was given others must not be used again. */
    input_define(&frame->inputs, "UNIFORMS_%llX", (unsigned long long)names);
    return true;
}

static bool draw(Frame *frame, const Thing *shading, const DrawPass *pass, Error *error) {
    const CustomShading *custom = (const CustomShading *)shading;
    uint64_t before = frame->stats.triangles;
    if (!draw_scene(frame, pass, error)) return false;
    if (frame->stats.triangles == before || frame->output != OUTPUT_COLOR || !custom->fragment) return true;
    for (int i = 0; i < custom->uniform_count; i++)
        if (!programs_read(&frame->programs, custom->uniforms[i].name))
            frame_warn(frame, "%s does not use the uniform '%s'", custom->fragment, custom->uniforms[i].name);
    const char *unset = program_unset(pass->inputs, (const char *const[]){"clip_from_world", "surface_texture", NULL});
    if (unset) frame_warn(frame, "%s has a uniform '%s' that 'uniforms' does not set", custom->fragment, unset);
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
    .fields =
        FIELDS(FIELD(PATH, CustomShading, fragment, .none = "nil", .help = "a GLSL file; Phong shading when absent"),
               SCRIPT_FIELD(TABLE, uniforms, .signature = "table<string, number|boolean|number[]|ms.vec3|ms.Image>",
                            .help = "values for its uniforms, by name"), ),
    .hooks = &(const ShadingHooks){.vertex = "techniques/shading/phong.vert",
                                   .fragment = "techniques/shading/phong.frag",
                                   .draws_terms = true,
                                   .prepare = prepare,
                                   .draw = draw},
};

#include "render/user_uniforms.h"

#include "base/hash.h"

bool user_uniforms_add(const UserUniforms *uniforms, Inputs *inputs, Error *error) {
    uint64_t names = 0;
    for (const UserUniform *uniform = uniforms->items; uniform < uniforms->items + uniforms->count; uniform++) {
        names += hash_text(0, uniform->name);
        const Texture *texture = uniform->image ? texture_of_image(uniform->image, error) : NULL;
        if (uniform->image && !texture) return false;
        if (texture) input_texture(inputs, uniform->name, texture->id, SAMPLE_MIPMAP);
        else input_doubles(inputs, uniform->name, uniform->numbers, uniform->count);
    }
    /* A program keeps its uniforms, so one that was given others must not be used again. */
    input_define(inputs, "UNIFORMS_%llX", (unsigned long long)names);
    return true;
}

int user_uniforms_samplers(const UserUniforms *uniforms) {
    int count = 0;
    for (int i = 0; i < uniforms->count; i++) count += uniforms->items[i].image != NULL;
    return count;
}

void user_uniforms_check(const UserUniforms *uniforms, Frame *frame, const char *shader, const Inputs *inputs) {
    for (const UserUniform *uniform = uniforms->items; uniform < uniforms->items + uniforms->count; uniform++) {
        int unused = program_unused_numbers(uniform->name, uniform->count);
        if (!programs_read(&frame->programs, uniform->name))
            frame_warn(frame, "%s does not use the uniform '%s'", shader, uniform->name);
        else if (unused > 0)
            frame_warn(frame, "%s has room in the uniform '%s' for %d of its %d numbers", shader, uniform->name,
                       uniform->count - unused, uniform->count);
    }
    const char *unset = program_unset(
        inputs, (const char *const[]){"clip_from_world", "surface_texture", "surface_normal_map",
                                      "surface_emission_map", "surface_roughness_map", "surface_occlusion_map", NULL});
    if (unset) frame_warn(frame, "%s has a uniform '%s' that 'uniforms' does not set", shader, unset);
}

// For vertex shaders that feed surface.glsl.
#include "mesh.glsl"
#include "point.glsl"
#include "transfer_vertex.glsl"
#include "varyings.glsl"

void pass_surface() {
    vec3 position = world_position();
    pass_pattern();
    pass_transfer();
    surface_from_eye = position - eye_position;
    surface_normal = world_normal();
    surface_specular = copy_specular;
    surface_emission = copy_emission.rgb;
    surface_unshadowed = copy_words.x;
    gl_Position = clip_from_world * vec4(position, 1);
}

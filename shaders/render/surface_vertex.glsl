// For vertex shaders that feed surface.glsl.
#include "render/mesh.glsl"
#include "render/varyings.glsl"
#include "techniques/shadow/lookup.glsl"
#include "techniques/sky/transfer_vertex.glsl"

// The face matters only if there are facets.
void pass_sun(vec3 position, vec3 face) {
    vec3 toward_sun = -lights[0].direction.xyz;
#ifdef SUN_MAPPED
    vec4 mapped = map_point(0, 0, position, toward_sun);
    sun_mapped = vec4(mapped.xy * lights[0].texel.x, mapped.z - lights[0].bias.y * mapped.w, mapped.w);
    sun_map = vec3(lights[0].tiles[0].rectangle.xz * lights[0].texel.x, lights[0].texel.y);
#ifdef HAS_FACETS
    sun_slope = map_slope(0, 0, position, face, toward_sun);
#endif
#endif
#if defined(SUN_FIRST) && defined(HAS_FACETS)
    sun_on_white = lights[0].power.rgb * (max(dot(face, toward_sun), 0.0) / PI);
#endif
}

void pass_surface() {
    vec3 position = world_position();
    pass_pattern();
    pass_transfer();
    surface_from_eye = position - eye_position;
    surface_normal = world_normal();
    vec3 face = dot(surface_normal, toward_eye(surface_from_eye)) < 0.0 ? -surface_normal : surface_normal;
#ifdef HAS_FACETS
    surface_face = face;
    surface_ambient = ambient;
#endif
    pass_sun(position, face);
    surface_specular = instance_specular;
    surface_emission = instance_emission.rgb;
    surface_unshadowed = instance_words.x;
#ifdef HAS_FINISH
    surface_finish = instance_finish;
#endif
#ifdef HAS_NORMAL_MAP
    mat3 rows = mat3(instance_row_x.xyz, instance_row_y.xyz, instance_row_z.xyz);
    surface_handedness = determinant(rows) < 0.0 ? -1.0 : 1.0;
#endif
#ifdef HAS_TANGENTS
    surface_tangent = vec4(vertex_tangent.xyz * rows, vertex_tangent.w);
#endif
    gl_Position = clip_from_world * vec4(position, 1);
}

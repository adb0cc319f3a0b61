// For fragment shaders: a surface's maps, but for its colour.
// Checked with: HAS_MICROFACETS HAS_NORMAL_MAP HAS_EMISSION_MAP HAS_ROUGHNESS_MAP HAS_OCCLUSION_MAP
// Checked with: HAS_NORMAL_MAP HAS_TANGENTS HAS_NO_LIGHTING
#include "render/holes.glsl"
#include "render/varyings.glsl"

uniform sampler2D surface_normal_map, surface_emission_map, surface_roughness_map, surface_occlusion_map;

vec4 surface_map(sampler2D map) { return texture(map, vec2(pattern_uv.x, 1.0 - pattern_uv.y)); }

#ifdef HAS_NORMAL_MAP
// `normal` is the smooth one on the side that is seen; `per_column` and `per_row` are a pixel's steps along the
// surface.
vec3 mapped_normal(vec3 normal, vec3 per_column, vec3 per_row) {
    // The frame is built on the surface's front. Its back has the opposite normal.
    float side = dot(normal, surface_normal) * surface_handedness < 0.0 ? -1.0 : 1.0;
    vec3 front = side * normal;
    vec2 across = dFdx(pattern_uv), up = dFdy(pattern_uv);
    float turn = sign(across.x * up.y - across.y * up.x) / max(length(across) + length(up), 1e-18);
    vec3 along_u = (per_column * up.y - per_row * across.y) * turn,
         along_v = (per_row * across.x - per_column * up.x) * turn;
#ifdef HAS_TANGENTS
    // A mesh that joins several of a file's may have tangents for only some of them.
    if (surface_tangent.xyz != vec3(0)) {
        along_u = surface_tangent.xyz;
        along_v = cross(front, along_u) * surface_tangent.w * surface_handedness;
    }
#endif
    vec3 tangent = along_u - front * dot(along_u, front), bitangent = cross(front, tangent);
    bitangent *= dot(bitangent, along_v) < 0.0 ? -1.0 : 1.0;
    vec3 texel = 2.0 * surface_map(surface_normal_map).xyz - 1.0;
    vec3 bent = (tangent * texel.x + bitangent * texel.y) *
                    (surface_finish.z * inversesqrt(max(dot(tangent, tangent), 1e-36))) +
                front * texel.z;
    return dot(bent, bent) > 1e-12 ? side * normalize(bent) : normal;
}
#endif

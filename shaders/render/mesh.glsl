// For vertex shaders: a vertex of a mesh, and the instance of the mesh that is being drawn.
// Each batch defines the features that it needs, as HAS_NAME; engine/render/batch.h lists them. HAS_FACETS means that
// its normals are those of its triangles, HAS_NO_SHADOW that it casts none, and HAS_INSIDE that it is a closed caster
// whose inner side may be seen.
layout(location = 0) in vec3 vertex_position;
layout(location = 1) in vec3 vertex_normal;
layout(location = 2) in vec2 vertex_uv;
layout(location = 3) in vec4 vertex_color;
layout(location = 4) in vec4 instance_row_x;
layout(location = 5) in vec4 instance_row_y;
layout(location = 6) in vec4 instance_row_z;
layout(location = 7) in vec4 instance_color;      // with alpha
layout(location = 8) in vec4 instance_specular;   // with shininess
layout(location = 9) in vec4 instance_emission;   // with the alpha cutoff
layout(location = 10) in vec4 instance_pass_data; // zero, unless the pass fills its own batches
layout(location = 11) in vec4 instance_finish;    // roughness, metallic, and the strengths of two maps
// In x, 16 bits for the lights whose shadows skip it, then 16 for those outside it; in y, its index among the
// instances.
layout(location = 12) in uvec2 instance_words;
layout(location = 13) in vec4 vertex_tangent;

uniform mat4 clip_from_world;

#define VARYING out
#include "render/pattern.glsl"

vec3 world_position() {
    vec4 p = vec4(vertex_position, 1);
    return vec3(dot(instance_row_x, p), dot(instance_row_y, p), dot(instance_row_z, p));
}

// By the cofactors, which survive a scale of zero. Its sign is arbitrary, since surfaces have two sides.
vec3 world_normal() {
    vec3 x = instance_row_x.xyz, y = instance_row_y.xyz, z = instance_row_z.xyz;
    vec3 n = vec3(dot(cross(y, z), vertex_normal), dot(cross(z, x), vertex_normal), dot(cross(x, y), vertex_normal));
    n /= max(max(abs(n.x), abs(n.y)), max(abs(n.z), 1e-36));
    return n * inversesqrt(max(dot(n, n), 1e-12));
}

void pass_pattern() {
    pattern_uv = vertex_uv;
    pattern_cutoff = instance_emission.w;
#ifdef HAS_COLORS
    pattern_color = instance_color * vertex_color;
#else
    pattern_color = instance_color;
#endif
}

#include "render/surface_vertex.glsl"

#include "render/light_data.glsl"
#include "techniques/shading/hatching/hatch_tone.glsl"
#include "techniques/shading/hatching/hatch_varyings.glsl"
#ifdef HATCH_PUBLISHED
#include "techniques/shading/hatching/hatch_published_vertex.glsl"
#endif

uniform samplerBuffer stroke_spaces; // for each instance, the middle of its mesh and the inverse of its radius

void main() {
    pass_surface();
    vec4 space = texelFetch(stroke_spaces, int(instance_words.y));
    vec3 x = instance_row_x.xyz, y = instance_row_y.xyz, z = instance_row_z.xyz, scale = sqrt(x * x + y * y + z * z);
    float longest = max(max(scale.x, scale.y), max(scale.z, 1e-18));
    scale /= longest;
    stroke_position = (vertex_position - space.xyz) * space.w * scale;
    stroke_normal = vertex_normal * scale.yzx * scale.zxy;
#ifdef HAS_FACETS
    face_ink = pen_ink;
    face_paper = pen_paper;
    face_sharpness = pen_sharpness;
#else
    stroke_eye = mat3(x, y, z) * toward_eye(surface_from_eye) / max(scale * longest, 1e-18);
#endif
#ifdef HATCH_PUBLISHED
    pass_tones(longest / space.w);
#endif
}

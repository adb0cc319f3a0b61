#include "render/surface_vertex.glsl"

#include "render/light_data.glsl"
#include "techniques/shading/hatching/hatch_tone.glsl"
#include "techniques/shading/hatching/hatch_varyings.glsl"
#ifdef HATCH_PUBLISHED
#include "techniques/shading/hatching/hatch_published_vertex.glsl"
#endif

// Strokes are laid on the mesh as it is before any pose, so that they stay on a limb that bends.
layout(location = 14) in vec3 rest_position;
layout(location = 15) in vec3 rest_normal;

uniform samplerBuffer stroke_spaces; // for each instance, the middle of its mesh and the inverse of its radius

void main() {
    pass_surface();
    vec4 space = texelFetch(stroke_spaces, int(instance_words.y));
    vec3 x = instance_row_x.xyz, y = instance_row_y.xyz, z = instance_row_z.xyz, scale = sqrt(x * x + y * y + z * z);
    float longest = max(max(scale.x, scale.y), max(scale.z, 1e-18));
    scale /= longest;
    stroke_position = (rest_position - space.xyz) * space.w * scale;
    stroke_normal = rest_normal * scale.yzx * scale.zxy;
#ifdef HAS_FACETS
    face_ink = pen_ink;
    face_paper = pen_paper;
    face_sharpness = pen_sharpness;
#else
    stroke_eye = mat3(x, y, z) * toward_eye(surface_from_eye) / max(scale * longest, 1e-18);
    if (vertex_normal != rest_normal) stroke_eye = stroke_normal; // where the eye is for a posed limb is not known
#endif
#ifdef HATCH_PUBLISHED
    pass_tones(longest / space.w);
#endif
}

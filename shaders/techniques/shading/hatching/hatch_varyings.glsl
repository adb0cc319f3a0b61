// What hatch.vert hands to hatch.frag, beside the surface.
VARYING vec3 stroke_position; // in the mesh's own space, in units of its radius
uniform vec4 pen_ink;         // with the darkness of shadows
uniform vec4 pen_paper;       // with the pixels that a texel should cover
uniform float pen_sharpness;
#ifdef HAS_FACETS
flat VARYING vec3 stroke_normal;
// The pen's uniforms as flat varyings, which a software driver reads faster on large faces.
flat VARYING vec4 face_ink, face_paper;
flat VARYING float face_sharpness;
#define PEN(setting) face_##setting
#else
VARYING vec3 stroke_normal, stroke_eye;
#define PEN(setting) pen_##setting
#endif
#ifdef HATCH_PUBLISHED
flat VARYING float stroke_unit; // that radius in the world
VARYING mat2x4 front_weights, back_weights;
#endif

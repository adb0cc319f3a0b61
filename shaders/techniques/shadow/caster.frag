// Checked with: BACK_FACES_NEARER NUMBERS_TRIANGLES
// Checked with: INTERPOLATES_DEPTH
// Checked with: NUMBERS_TRIANGLES DRIVER_LACKS_PRIMITIVE_ID
#include "render/holes.glsl"

uniform float back_face_offset;

#ifdef NUMBERS_TRIANGLES
uniform int first_triangle; // 1 for triangles that have no outline
out uint number;
#endif

#ifdef INTERPOLATES_DEPTH
in float vertex_depth;
#endif

void main() {
    surface_color();
#if defined(NUMBERS_TRIANGLES) && defined(DRIVER_LACKS_PRIMITIVE_ID)
    number = uint(first_triangle); // the engine then draws one triangle at a time
#elif defined(NUMBERS_TRIANGLES)
    number = first_triangle == 1 ? 1u : uint(first_triangle + gl_PrimitiveID);
#endif
#ifdef INTERPOLATES_DEPTH
    gl_FragDepth = 0.5 * vertex_depth + 0.5 - (gl_FrontFacing ? 0.0 : back_face_offset);
#elif defined(BACK_FACES_NEARER)
    gl_FragDepth = gl_FragCoord.z - (gl_FrontFacing ? 0.0 : back_face_offset);
#endif
}

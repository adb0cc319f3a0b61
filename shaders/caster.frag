// Checked with: BACK_FACES_NEARER
#include "holes.glsl"

uniform float back_face_offset;

void main() {
    surface_color();
#ifdef BACK_FACES_NEARER
    gl_FragDepth = gl_FragCoord.z - (gl_FrontFacing ? 0.0 : back_face_offset);
#endif
}

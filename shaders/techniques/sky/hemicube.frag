// Marks the sky as hidden.
#include "render/holes.glsl"

flat in vec4 face_rectangle;
out vec4 open;

void main() {
    surface_color();
    // Clipping is inexact where a large triangle passes close to the point.
    if (any(lessThan(gl_FragCoord.xy, face_rectangle.xy)) || any(greaterThan(gl_FragCoord.xy, face_rectangle.zw)))
        discard;
    open = vec4(0);
}

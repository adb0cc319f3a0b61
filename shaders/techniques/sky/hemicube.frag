// Marks the sky as hidden. Blending keeps the largest value, which is that of the nearest surface.
#include "render/holes.glsl"

flat in vec4 face_rectangle;
uniform bool mirrored; // the instance is
out vec4 nearness;     // one over the depth: of fronts in x, and of backs in y

void main() {
    surface_color();
    // Clipping is inexact where a large triangle passes close to the point.
    if (any(lessThan(gl_FragCoord.xy, face_rectangle.xy)) || any(greaterThan(gl_FragCoord.xy, face_rectangle.zw)))
        discard;
    float near = clamp(gl_FragCoord.w, 1e-36, 1e36);
    // A face looks along its +z, and not along -z as a camera does, which reverses the winding.
    nearness = gl_FrontFacing == mirrored ? vec4(near, 0, 0, 0) : vec4(0, near, 0, 0);
}

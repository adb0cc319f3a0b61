// The surfaces that a lamp or the camera sees.
// Checked with: WITH_COLOR
#include "render/surface.glsl"

layout(location = 0) out vec4 shape;
#ifdef WITH_COLOR
layout(location = 1) out vec4 color;
#endif

void main() {
    Point p = surface_point();
    shape = vec4(p.normal, p.depth);
#ifdef WITH_COLOR
    color = vec4(p.diffuse, 1);
#endif
}

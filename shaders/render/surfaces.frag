// The engine's targets, as the outputs of the same names have them.
#include "render/surface.glsl"

layout(location = 0) out vec4 depth;
layout(location = 1) out vec4 normal;
layout(location = 2) out vec4 albedo;

void main() {
    Point p = surface_point();
    depth = vec4(vec3(p.depth), 1);
    normal = vec4(p.normal, 1);
    albedo = vec4(p.albedo, 1);
}

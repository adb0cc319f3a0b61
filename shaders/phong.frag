#include "lighting.glsl"

out vec4 result;

void main() {
    Point p = surface_point();
    result = vec4(direct_light(p) + p.color * surrounding_light(p) + p.emission, 1);
}

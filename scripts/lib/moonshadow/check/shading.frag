// For `moonshadow check`: Phong shading, written as a script's own shader would be.
#include "lighting.glsl"

uniform int first_light;
out vec4 result;

void main() {
    Point p = surface_point();
    result = vec4(surrounding_reflected(p), 1);
    for (int i = first_light; i < LIGHT_COUNT; i++) result.rgb += reflected(p, light_at(i, p));
}

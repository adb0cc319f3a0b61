// What the lookup needs of the surface at each pixel, in one texel. A float holds a whole number of 24 bits exactly.
#include "render/surface.glsl"

out vec4 result;

void main() {
    Point p = surface_point();
    result = vec4(p.depth, dot(floor(p.face * 127.0 + 128.5), vec3(1, 256, 65536)),
                  dot(floor(p.normal.xy * 2047.0 + 2048.5), vec2(1, 4096)), p.normal.z);
}

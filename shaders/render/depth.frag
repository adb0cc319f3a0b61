#include "render/holes.glsl"

in float view_depth;
out vec4 depth;

void main() {
    surface_color();
    depth = vec4(vec3(view_depth), 1);
}

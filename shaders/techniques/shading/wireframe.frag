#include "render/holes.glsl"

out vec4 result;

void main() { result = vec4(surface_color(), 1); }

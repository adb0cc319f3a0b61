#include "render/surface_vertex.glsl"

void main() { pass_surface(); }

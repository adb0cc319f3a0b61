#include "surface_vertex.glsl"

void main() { pass_surface(); }

#include "render/surface_vertex.glsl"

#include "techniques/shading/gouraud_terms.glsl"

void main() {
    pass_surface();
    for (int i = 0; i < VERTEX_TERM_VECTORS; i++) vertex_terms[i] = vec4(0);
    vec3 eye = toward_eye(surface_from_eye), terms;
#define LIGHT_VERTEX(i, kind, tiles, by_depth, method, kernel)                                                         \
    terms = light_terms(light_unshadowed(i, kind, world_position()), surface_normal, eye, instance_specular.w);        \
    if (i < VERTEX_LIGHTS) VERTEX_TERM(i, 0) = terms.x, VERTEX_TERM(i, 1) = terms.y, VERTEX_TERM(i, 2) = terms.z;
    LIGHT_SETUP(LIGHT_VERTEX)
}

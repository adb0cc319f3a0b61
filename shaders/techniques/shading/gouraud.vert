#include "render/surface_vertex.glsl"

#include "render/light_data.glsl"

// For each light: how strongly it strikes the front and the back, and the highlight.
out vec3 vertex_light[LIGHT_COUNT > 0 ? LIGHT_COUNT : 1];

vec3 lit(Light light) {
    float strength = dot(surface_normal, light.direction) / (light.distance * light.distance);
    float shine = highlight(surface_normal, toward_eye(surface_from_eye), light.direction, instance_specular.w);
    return vec3(max(strength, 0.0), max(-strength, 0.0), shine);
}

void main() {
    pass_surface();
    vertex_light[0] = vec3(0);
#define LIGHT_VERTEX(i, kind, tiles, by_depth, method, kernel)                                                         \
    vertex_light[i] = lit(light_unshadowed(i, kind, world_position()));
    LIGHT_SETUP(LIGHT_VERTEX)
}

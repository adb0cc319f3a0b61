#define ONLY_THE_DRAWN_POINT
#include "lighting.glsl"
#include "render/display.glsl"

in vec3 vertex_light[LIGHT_COUNT > 0 ? LIGHT_COUNT : 1];
out vec4 result;

vec3 interpolated(Point p, Light light, vec3 terms) {
    float strength = dot(surface_normal, p.face) < 0.0 ? terms.y : terms.x;
    return (p.diffuse + p.specular * terms.z) * light.power * (strength * light.cone * light.visibility / PI);
}

void main() {
    Point p = surface_point();
    vec3 sum = surrounding_reflected(p) + p.emission;
#define ADD_INTERPOLATED(i) sum += interpolated(p, light_##i(p), vertex_light[i]);
    EACH_LIGHT(ADD_INTERPOLATED)
    result = displayed(sum);
}

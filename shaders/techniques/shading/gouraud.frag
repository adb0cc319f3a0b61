#define ONLY_THE_DRAWN_POINT
#include "lighting.glsl"
#include "render/display.glsl"

#include "techniques/shading/gouraud_terms.glsl"

out vec4 result;

vec3 interpolated(Point p, Light light, vec3 terms, bool from_vertices) {
    if (!from_vertices) terms = light_terms(light, normalize(surface_normal), p.eye, p.shininess);
    float strength = dot(surface_normal, p.face) < 0.0 ? terms.y : terms.x;
    return (p.diffuse + p.specular * terms.z) * light.power * (strength * light.cone * light.visibility / PI);
}

void main() {
    Point p = surface_point();
    vec3 sum = surrounding_reflected(p) + p.emission;
#define ADD_INTERPOLATED(i)                                                                                            \
    sum += interpolated(p, light_##i(p), vec3(VERTEX_TERM(i, 0), VERTEX_TERM(i, 1), VERTEX_TERM(i, 2)),                \
                        i < VERTEX_LIGHTS);
    EACH_LIGHT(ADD_INTERPOLATED)
    result = displayed(sum);
}

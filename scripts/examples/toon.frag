// Toon shading: light falls in a few flat bands, highlights are hard, and curved edges get a dark rim.
#include "lighting.glsl"

uniform float bands, rim;
uniform vec3 ink;
out vec4 result;

vec3 banded(Point p, Light light) {
    float facing = max(dot(p.normal, light.direction), 0.0) * step(0.5, light.visibility);
    float glint = step(0.5, highlight(p.normal, p.eye, light.direction, p.shininess));
    return (p.color + p.specular * glint) * light_irradiance(light) * (ceil(facing * bands - 0.1) / bands / PI);
}

void main() {
    Point p = surface_point();
    vec3 color = p.color * surrounding_light(p) + p.emission;
    for (int i = 0; i < LIGHT_COUNT; i++) color += banded(p, light_at(i, p));

    // A flat floor is seen at a slant too, but its normal does not change from pixel to pixel.
    bool curved = length(fwidth(p.normal)) > 1e-4;
    result = vec4(curved && dot(p.normal, p.eye) < rim ? ink : color, 1);
}

// Drawn from the light: where each texel lies, which way it faces, and the light that it sends on.
#include "lighting.glsl"
#include "pass.glsl"

out vec4 lit_position; // with the area that it covers
out vec4 lit_normal;
out vec4 lit_flux;

void main() {
    Point p = surface_point();
    Light light = unshadowed_light(0, p.position);
    float area = length(cross(dFdx(p.position), dFdy(p.position)));
    lit_position = vec4(p.position, area);
    lit_normal = vec4(p.normal, 0);
    lit_flux = vec4(p.diffuse * light_irradiance(light) * (max(dot(p.normal, light.direction), 0.0) * area), 0);
}

// Checked with: HYBRID_SHADOW HYBRID_HIGHLIGHTS
// Checked with: HYBRID_PUBLISHED HYBRID_SHADOW HYBRID_HIGHLIGHTS
#define ONLY_THE_DRAWN_POINT
#include "lighting.glsl"
#include "render/display.glsl"

uniform float shadow_level;
out vec4 result;

const float PUBLISHED_SHININESS = 64.0, PUBLISHED_LEAST_SPECULAR = 0.1;

// What one light adds. The first also says how much of the environment is left.
vec3 hybrid_light(int i, int kind, Point p, Light light, inout float dimming) {
#ifndef HYBRID_SHADOW
    light.visibility = 1.0;
#endif
    float cosine = dot(p.normal, light.direction);
#ifdef HYBRID_PUBLISHED
    // A sun's matte light is in the harmonics. Its highlight shows only where nothing of it is hidden.
    float lit = cosine > 0.0 ? light.visibility : 0.0;
#ifdef HYBRID_SHADOW
    if (i == 0) dimming = mix(shadow_level, 1.0, lit);
#endif
    // The paper's shader has no 1 / pi, and takes neither the exponent nor a weak highlight from the material.
    if (kind == DIRECTIONAL)
        return lit >= 0.999 && p.specular.r > PUBLISHED_LEAST_SPECULAR
                   ? p.specular * light.power * highlight(p.normal, p.eye, light.direction, PUBLISHED_SHININESS)
                   : vec3(0);
#else
    // A face turned from the light is dark in the transfer already, and the map is least sure where light grazes.
    float hidden = (1.0 - light.visibility) * light.cone * clamp(4.0 * cosine, 0.0, 1.0);
    if (i == 0) dimming = mix(1.0, shadow_level, hidden);
#endif
#if defined(HAS_MICROFACETS) && !defined(HYBRID_HIGHLIGHTS)
    return p.diffuse * light_irradiance(light) * (max(cosine, 0.0) * light.visibility / PI);
#else
    return reflected_unshadowed(i, p, light) * light.visibility;
#endif
}

void main() {
    Point p = surface_point();
#ifndef HYBRID_HIGHLIGHTS
    p.specular = vec3(0);
#endif
    vec3 sum = vec3(0);
    float dimming = 1.0;
#define ADD_HYBRID(i, kind, tiles, by_depth, method, kernel) sum += hybrid_light(i, kind, p, light_##i(p), dimming);
    LIGHT_SETUP(ADD_HYBRID)
    vec3 around = surrounding_reflected(p) - (1.0 - dimming) * environment_reflected(p);
    result = displayed(sum + around + p.emission);
}

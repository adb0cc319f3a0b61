// The sky as a glTF surface reflects it, by the split sum of Karis, "Real Shading in Unreal Engine 4".
// Checked with: HAS_MICROFACETS SKY_REFLECTED SKY_PREFILTERED SKY_TRANSFER
#include "techniques/sky/environment.glsl"

#if defined(HAS_MICROFACETS) && defined(SKY_REFLECTED)
uniform sampler2D sky_albedos;     // by the cosine to the eye and the roughness; see reflection.c
uniform sampler2D sky_prefiltered; // each level is blurred for a roughness that is a fifth greater
uniform mat3 sky_from_world;
uniform vec3 sky_tint;

// `matte` is what a white matte surface would show there.
vec3 sky_reflected(Point p, vec3 matte) {
    float cosine = abs(dot(p.normal, p.eye)), side = float(textureSize(sky_albedos, 0).x);
    vec3 albedos = textureLod(sky_albedos, (vec2(sqrt(cosine), p.roughness) * (side - 1.0) + 0.5) / side, 0.0).rgb;
    vec3 radiance = sky_tint;
#ifdef SKY_PREFILTERED
    // A rough lobe leans from the mirror's direction toward the normal.
    float alpha = p.roughness * p.roughness;
    vec3 d = sky_from_world * mix(p.normal, reflect(-p.eye, p.normal), (1.0 - alpha) * (sqrt(1.0 - alpha) + alpha));
    float level = length(d.xz), around = level > 0.0 ? atan(d.x, -d.z) : 0.0;
    radiance *=
        textureLod(sky_prefiltered, vec2(0.5 + around / (2.0 * PI), atan(level, d.y) / PI), 5.0 * p.roughness).rgb;
#endif
#if defined(SKY_TRANSFER) || defined(SKY_OCCLUDED)
    // The transfer does not know which way the sky is hidden, so the reflection is dimmed as much as the matte light.
    radiance *= min(dot(matte, vec3(1)) / max(dot(sky_unshadowed(p.normal), vec3(1)), 1e-30), 1.0);
#endif
    return p.color * (1.0 - p.metallic) * albedos.b * matte +
           (mix(vec3(0.04), p.color, p.metallic) * albedos.r + albedos.g) * radiance;
}
#endif

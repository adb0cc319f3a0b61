// Checked with: HATCH_OUTLINES HATCH_SHADOW_FLAT HAS_FACETS
// Checked with: HATCH_SHADOW_PROJECTED HATCH_SHADOW_SPLIT
// Checked with: HATCH_SHADOW_PROJECTED HATCH_SHADOW_TEXTURE
#define ONLY_THE_DRAWN_POINT
#include "lighting.glsl"
#include "render/display.glsl"

#include "techniques/shading/hatching/hatch_charts.glsl"

// The variant supplies five functions. Those of strokes return how much paper is left: 0 on ink, 1 on paper.
//   shadow_strength: how much of a light is kept from a point, given the cosine toward it and its visibility
//   light_share: how much of a point's shadow is one light's, given its brightness there and that of all lights
//   shadowable_share: the share of a point's brightness that projected shadows may take away
//   surface_strokes: the surface's own strokes
//   cast_strokes: those of a projected shadow
#ifdef HATCH_PUBLISHED
#include "techniques/shading/hatching/hatch_published.glsl"
#else
#include "techniques/shading/hatching/hatch_improved.glsl"
#endif

layout(location = 0) out vec4 result;
#ifdef HATCH_OUTLINES
layout(location = 1) out vec4 shape; // the normal, scaled by the weight of an outline here; and the depth
#endif

#ifdef HATCH_SHADOW_PROJECTED
uniform vec4 light_projections[3 * (LIGHT_COUNT > 0 ? LIGHT_COUNT : 1)];
uniform sampler2D shadow_strokes;

// The paper left by the strokes of a light's shadow, which lie in its projection.
float projected_strokes(int i, Point p, float shade) {
    vec3 seen = vec4(p.position, 1) *
                mat3x4(light_projections[3 * i], light_projections[3 * i + 1], light_projections[3 * i + 2]);
    // A point light shines in all directions, so its projection is stereographic. A perspective would cover only half.
    if (light_projections[3 * i + 2].xyz != vec3(0)) {
        float stretch = length(light_projections[3 * i + 2].xyz) / length(light_projections[3 * i].xyz);
        seen.z = max(0.5 * (seen.z + length(vec3(seen.xy * stretch, seen.z))), 1e-6);
    }
    vec2 at = seen.xy / seen.z;
#ifdef HATCH_SHADOW_TEXTURE
    vec2 size = vec2(textureSize(shadow_strokes, 0));
    vec4 texel = texture(shadow_strokes, at * vec2(1, -size.x / size.y) * 0.5 * fixed_tiles(caster_radius, size.x));
    return 1.0 - darkness * shade * texel.a * clamp(1.0 - luminance(texel.rgb), 0.0, 1.0);
#else
    at = stroke_axes(SHADOW_LEAN) * at;
    return cast_strokes(Chart(at, dFdx(at), dFdy(at)), shade);
#endif
}
#endif

bool shadow_is_flat() {
#if defined(HATCH_SHADOW_FLAT)
    return true;
#elif defined(HATCH_SHADOW_SPLIT)
    return gl_FragCoord.x > 0.5 * resolution.x;
#else
    return false;
#endif
}

void main() {
    Point p = surface_point();
    float surrounding = brightness(surrounding_reflected(p) + p.emission);
    float shadowed = surrounding, unshadowed = surrounding, laid_over = 1.0;
    float shades[LIGHT_COUNT + 1], powers[LIGHT_COUNT + 1];
    Light light;
#define ADD_HATCHED(i)                                                                                                 \
    light = light_##i(p);                                                                                              \
    shades[i] = shadow_strength(dot(p.normal, light.direction) * light.cone, light.visibility);                        \
    powers[i] = brightness(reflected_unshadowed(i, p, light));                                                         \
    shadowed += powers[i] * light.visibility;                                                                          \
    unshadowed += powers[i];
    EACH_LIGHT(ADD_HATCHED)

    // A shadow is either laid over the drawing, or darkens the tone that the surface's own strokes draw.
    float bright = unshadowed, flat_shade = 0.0, shadowable = shadowable_share(surrounding, unshadowed);
    for (int i = 0; i < LIGHT_COUNT; i++) {
        float shade = shades[i] * light_share(powers[i], unshadowed - surrounding);
        flat_shade += shade;
#ifdef HATCH_SHADOW_PROJECTED
        laid_over *= projected_strokes(i, p, shade * shadowable);
#endif
    }
    if (shadow_is_flat()) laid_over = 1.0 - darkness * flat_shade;
#ifndef HATCH_SHADOW_PROJECTED
    else bright = mix(min(unshadowed, 1.0), min(shadowed, 1.0), darkness);
#endif

    float left = surface_strokes(p, bright, surrounding, unshadowed);
    result = displayed(mix(PEN(ink).rgb, PEN(paper).rgb, max(left * laid_over, 0.0)));
#ifdef HATCH_OUTLINES
    const float LIT_THINNING = 0.3; // outlines are this much lighter on fully lit surfaces
    shape = vec4(p.normal * (1.0 - LIT_THINNING * clamp(unshadowed, 0.0, 1.0)), p.depth);
#endif
}

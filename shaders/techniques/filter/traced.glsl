// The map where it is sure, and rays elsewhere. With SORTED_LIGHT this says which is which; see sure.frag.
// Fills: SLOT_FILTERS
#include "render/surface.glsl"
#include "techniques/filter/hard.glsl"

#ifdef SORTED_LIGHT
uniform sampler2D silhouette_marks;

float filter_traced(sampler2DShadow map, Lookup lookup) {
    const float UNSURE = 0.5;
#ifdef NEVER_SURE
    return UNSURE;
#else
    vec2 corner = floor(lookup.at + 0.5);
    float lit = tap_test(map, lookup, corner - 0.5) + tap_test(map, lookup, corner + vec2(0.5, -0.5)) +
                tap_test(map, lookup, corner + vec2(-0.5, 0.5)) + tap_test(map, lookup, corner + 0.5);
    return textureLod(silhouette_marks, corner * lookup.texel, 0.0).x > 0.0 ? UNSURE : 0.25 * lit;
#endif
}
#define FILTER_traced(i, lookup, point, light, kernel) filter_traced(shadow_map_##i, lookup)

#else
#define DECLARE_TRACED(i) uniform sampler2D shadow_mask_##i;
EACH_LIGHT(DECLARE_TRACED)
uniform mat4 mask_from_world;

// Rays were traced only for what the camera sees at each pixel. Any other point gets one tap of the map.
float filter_traced(sampler2DShadow map, sampler2D mask, Lookup lookup, Point p) {
#ifndef ONLY_THE_DRAWN_POINT
    vec4 clip = mask_from_world * vec4(p.position, 1);
    vec2 pixel = (0.5 + 0.5 * clip.xy / clip.w) * textureSize(mask, 0);
    if (!(distance(pixel, gl_FragCoord.xy) < 1.0) ||
        distance(p.position - eye_position, surface_from_eye) > 1e-3 * p.depth)
        return filter_hard(map, lookup);
#endif
    return texelFetch(mask, ivec2(gl_FragCoord.xy), 0).x;
}
#define FILTER_traced(i, lookup, point, light, kernel) filter_traced(shadow_map_##i, shadow_mask_##i, lookup, point)
#endif

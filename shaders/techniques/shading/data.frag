// The outputs that are not light.
// Checked with: OUTPUT_TEXELS
// Checked with: OUTPUT_NORMAL
// Checked with: OUTPUT_DEPTH
// Checked with: OUTPUT_ALBEDO
#define ONLY_THE_DRAWN_POINT
#include "lighting.glsl"

out vec4 result;

#if defined(OUTPUT_TEXELS) && LIGHT_COUNT > 0
// Blue where a texel of the first light's map covers a quarter of a pixel or less, green at one, yellow at 4, red at 16
// or more; with the texels' edges where they are far enough apart to draw.
vec3 texel_color(Point p, Light light) {
    Lookup lookup = lookup_in(0, tile_0(p), p, light);
    vec2 across = dFdx(lookup.at), up = dFdy(lookup.at);
    float level = -0.5 * log2(max(abs(across.x * up.y - across.y * up.x), 1e-12));
    vec3 color = mix(vec3(0.1, 0.25, 0.9), vec3(0.1, 0.7, 0.2), clamp(level + 1.0, 0.0, 1.0));
    color = mix(mix(color, vec3(0.9, 0.8, 0.1), clamp(level, 0.0, 1.0)), vec3(0.9, 0.1, 0.05),
                clamp(level - 1.0, 0.0, 1.0));
    vec2 span = abs(across) + abs(up), from_edge = (0.5 - abs(fract(lookup.at) - 0.5)) / max(span, 1e-12);
    vec2 line = clamp(1.0 - from_edge, 0.0, 1.0) * clamp(2.0 - 5.0 * span, 0.0, 1.0);
    return lookup.inside ? color * (1.0 - 0.7 * max(line.x, line.y)) : vec3(0.5);
}
#endif

void main() {
    Point p = surface_point();
    vec3 value = vec3(1);
#if defined(OUTPUT_NORMAL)
    value = p.normal;
#elif defined(OUTPUT_DEPTH)
    value = vec3(p.depth);
#elif defined(OUTPUT_ALBEDO)
    value = p.albedo;
#elif LIGHT_COUNT > 0
    Light light = light_0(p);
    value = vec3(dot(p.face, light.direction) > 0.0 && light.cone > 0.0 ? light.visibility : 0.0);
#ifdef OUTPUT_TEXELS
    value = texel_color(p, light) * (0.3 + 0.7 * value);
#endif
#endif
    result = vec4(value, 1);
}

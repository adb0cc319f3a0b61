// Checked with: HATCH_OUTLINES HATCH_SHADOW_FLAT HAS_FACETS
// Checked with: HATCH_SHADOW_PROJECTED HATCH_SHADOW_SPLIT
// Checked with: HATCH_SHADOW_PROJECTED HATCH_SHADOW_TEXTURE
#define ONLY_THE_DRAWN_POINT
#include "lighting.glsl"
#include "render/display.glsl"

#include "techniques/shading/hatching/hatch_strokes.glsl"
#define darkness PEN(ink).w
uniform float target_pixel; // the side of a pixel at the camera's target

layout(location = 0) out vec4 result;
#ifdef HATCH_OUTLINES
layout(location = 1) out vec4 shape; // the normal, as long as an outline here is heavy; and the depth
#endif

// How many tiles of this many texels to lay on a unit of this length, if their size is fixed: a power of two, such that
// the finest level serves a little nearer than the camera's target.
float fixed_tiles(float unit, float texels) { return exp2(ceil(log2(unit / (target_pixel * pen_size * texels)))); }

// The surface is seen along each of its mesh's three axes. Where two such charts meet, each draws its share of the tone
// in whole strokes, so they cross as a draughtsman's do; a blend of their pictures would be grey.
float surface_strokes(float bright, mat2x4 weights) {
    vec3 per_column = dFdx(stroke_position), per_row = dFdy(stroke_position), facing = abs(stroke_normal);
#ifdef HAS_FACETS
    // A flat face takes one chart. The weights settle the tie at 45 degrees, which rounding would leave to chance.
    const int charts = 1;
    vec3 shares = facing * vec3(0.98, 1, 0.99);
#else
    const int charts = 3;
    // A pixel's steps slide along the view onto the smooth surface, or each facet would choose its own size of tile.
    float cosine = dot(stroke_eye, stroke_normal);
    vec3 slide = stroke_eye * (cosine / (cosine * cosine + 0.01 * dot(stroke_normal, stroke_normal) + 1e-30));
    per_column -= slide * dot(per_column, stroke_normal);
    per_row -= slide * dot(per_row, stroke_normal);
    vec3 shares = max(facing / max(max(facing.x, facing.y), max(facing.z, 1e-30)) - 0.8, 0.0);
    shares /= max(shares.x + shares.y + shares.z, 1e-30);
#endif
    float left = 1.0, level = log2(clamp(bright, 1e-6, 1.0));
    // A loop, since most pixels need one chart and a driver on the processor skips nothing else.
    for (int i = 0; i < charts; i++) {
        float share = max(max(shares.x, shares.y), shares.z);
        vec3 axis = shares.x == share ? vec3(1, 0, 0) : shares.y == share ? vec3(0, 1, 0) : vec3(0, 0, 1);
        vec3 right = vec3(axis.y + axis.z, 0, -axis.x), up = vec3(0, axis.x + axis.z, -axis.y);
        right *= dot(axis, stroke_normal) < 0.0 && axis.y == 0.0 ? -1.0 : 1.0;
        mat3x2 flatten = (axis.y > 0.0 ? stroke_axes(0.2) : stroke_axes(0.6)) * transpose(mat2x3(right, up));
        Chart chart = Chart(flatten * stroke_position, flatten * per_column, flatten * per_row);
        if (charts == 1) share = 1.0;
#ifdef HATCH_PUBLISHED
        left -= share * (1.0 - six_way_blend(chart, fixed_tiles(stroke_unit, art_size), weights));
#else
        left *= hatch(chart, charts == 1 ? clamp(bright, 0.0, 1.0) : exp2(level * share));
#endif
        shares *= 1.0 - axis;
        if (shares == vec3(0)) break;
    }
    return left;
}

#ifdef HATCH_SHADOW_PROJECTED
uniform vec4 light_projections[3 * (LIGHT_COUNT > 0 ? LIGHT_COUNT : 1)];
uniform float caster_radius;
uniform sampler2D shadow_strokes;

// The paper left by the strokes of a light's shadow, which lie in its projection.
float projected_strokes(int i, Point p, float shade) {
    vec3 seen = vec4(p.position, 1) *
                mat3x4(light_projections[3 * i], light_projections[3 * i + 1], light_projections[3 * i + 2]);
    // A bulb shines all around, where a perspective ends at its own plane; a stereographic projection does not.
    if (light_projections[3 * i + 2].xyz != vec3(0)) {
        float stretch = length(light_projections[3 * i + 2].xyz) / length(light_projections[3 * i].xyz);
        seen.z = max(0.5 * (seen.z + length(vec3(seen.xy * stretch, seen.z))), 1e-6);
    }
    vec2 at = seen.xy / seen.z;
#ifdef HATCH_SHADOW_TEXTURE
    vec2 size = vec2(textureSize(shadow_strokes, 0));
    vec4 texel = texture(shadow_strokes, at * vec2(1, -size.x / size.y) * 0.5 * fixed_tiles(caster_radius, size.x));
    return 1.0 - darkness * shade * texel.a * clamp(1.0 - brightness(texel.rgb), 0.0, 1.0);
#else
    at = stroke_axes(-0.6) * at;
    Chart chart = Chart(at, dFdx(at), dFdy(at));
#ifdef HATCH_PUBLISHED
    float tone = float((2 * HATCH_TONES + 2) / 3), layer = floor((tone - 1.0) / 3.0);
    float strokes =
        1.0 - dot(three_tones(chart, fixed_tiles(caster_radius, art_size), layer), tone_weights(tone, layer));
    return 1.0 - darkness * shade * strokes;
#else
    return hatch(chart, 1.0 - darkness * shade);
#endif
#endif
}
#endif

// How much of a light is kept from a point that faces it.
float shade_of(Point p, Light light) {
    float facing = dot(p.normal, light.direction) * light.cone;
#ifdef HATCH_PUBLISHED
    return facing > 0.0 && light.visibility == 0.0 ? 1.0 : 0.0; // the test that makes the paper's edges ragged
#else
    return (1.0 - light.visibility) * smoothstep(0.0, 0.25, facing);
#endif
}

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
    float around = brightness(p.color * surrounding_light(p) + p.emission);
    float shadowed = around, open = around, laid_over = 1.0;
    float shades[LIGHT_COUNT + 1], powers[LIGHT_COUNT + 1];
    Light light;
#define ADD_HATCHED(i)                                                                                                 \
    light = light_##i(p);                                                                                              \
    shades[i] = shade_of(p, light);                                                                                    \
    powers[i] = brightness(reflected_unshadowed(i, p, light));                                                         \
    shadowed += powers[i] * light.visibility;                                                                          \
    open += powers[i];
    EACH_LIGHT(ADD_HATCHED)

    // A shadow is either laid over the drawing, or darkens the tone that the surface's own strokes draw.
    float bright = open, flat_shade = 0.0, at_stake = 1.0;
#ifndef HATCH_PUBLISHED
    at_stake = max(1.0 - around / clamp(open, 1e-30, 1.0), 0.0); // the light from all around stays
#endif
    for (int i = 0; i < LIGHT_COUNT; i++) {
        float shade = shades[i] * min(powers[i] / max(open - around, 1e-30), 1.0);
        flat_shade += shade;
#ifdef HATCH_SHADOW_PROJECTED
        laid_over *= projected_strokes(i, p, shade * at_stake);
#endif
    }
    if (shadow_is_flat()) laid_over = 1.0 - darkness * flat_shade;
#ifndef HATCH_SHADOW_PROJECTED
    else bright = mix(min(open, 1.0), min(shadowed, 1.0), darkness);
#endif

#ifdef HATCH_PUBLISHED
    // Vertices know nothing of bounce light and the sky, which fade the strokes instead.
    float left = surface_strokes(bright, dot(surface_normal, p.face) < 0.0 ? back_weights : front_weights);
    float added = around - brightness(p.color * ambient + p.emission);
    left = mix(left, 1.0, clamp(added / max(1.0 - open + added, 1e-6), 0.0, 1.0));
#else
    float left = surface_strokes(bright, mat2x4(0));
#endif
    result = displayed(mix(PEN(ink).rgb, PEN(paper).rgb, max(left * laid_over, 0.0)));
#ifdef HATCH_OUTLINES
    shape = vec4(p.normal * (1.0 - 0.3 * clamp(open, 0.0, 1.0)), p.depth);
#endif
}

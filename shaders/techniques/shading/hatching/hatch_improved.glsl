// Our hatching: the tone is chosen at each pixel, and the tile changes size so that strokes keep their width in the
// picture. Its constants were chosen by eye. hatch.frag says what it needs from this file.
#include "techniques/shading/hatching/hatch_charts.glsl"

// Reads a float's bits as its logarithm: 23 of mantissa, and an exponent biased by 127. Exact at powers of two, and
// linear between them.
vec2 rough_log2(vec2 x) { return vec2(floatBitsToInt(x)) / 8388608.0 - 127.0; }

// For each axis, the weight of the tile at twice the size, given how far `past` the finer size the pixel is, in
// octaves. A half-and-half blend looks grey, so each row of strokes changes over quickly. The rows do so at distances
// that are spread evenly over the octave, so a floor has as many strokes at every depth, and shows no bands. Along the
// first strokes that would cut them into pieces, so there it is done only in tones dark enough to be cross-hatched.
vec2 coarser_share(vec2 past, vec2 texels, float bright) {
    const float CROSSED_BELOW = 0.56, CROSSING_RATE = 7.0; // the brightness at which crossing starts, and how quickly
    const float PERIOD = 23.9;                             // of the stagger, in texels; out of step with the rows
    const float SLOW_RATE = 4.0, QUICK_RATE = 10.0;        // of the change, for each octave
    vec2 quick = vec2(clamp(CROSSING_RATE * (CROSSED_BELOW - bright), 0.0, 1.0), 1);
    // A fine pen spreads them less, since its closest rows would alias.
    float spread = (1.0 - 1.0 / QUICK_RATE) * min(pen_size * pen_size, 1.0);
    vec2 stagger = (2.0 * abs(fract(texels / PERIOD) - 0.5) - 0.5) * spread;
    return clamp((past - 0.5 - quick * stagger) * mix(vec2(SLOW_RATE), vec2(QUICK_RATE), quick) + 0.5, 0.0, 1.0);
}

// Along each axis the tile takes the two sizes, a factor of two apart, that best keep a texel at `pen_size` pixels. So
// strokes stay on the surface, and keep their width and spacing at any distance and slant.
float hatch(Chart chart, float bright) {
    float tone = tone_of(bright), layer = min(floor(tone / 3.0), float((HATCH_TONES - 1) / 3));
    vec2 per_pixel = chart.per_column * chart.per_column + chart.per_row * chart.per_row;
    vec2 octave = 0.5 * rough_log2(per_pixel * (pen_size * pen_size * art_size * art_size)), finer = floor(octave);
    vec2 at = chart.at * intBitsToFloat((127 - ivec2(finer)) << 23),
         share = coarser_share(octave - finer, at * art_size, bright);
    // Up to three pairs of sizes are blended, from coarse to fine. Most pixels need only one.
    vec4 tones = vec4(0);
    float done = 0.0;
    do {
        bvec2 coarse = greaterThan(share, vec2(done));
        vec2 ends = mix(vec2(1), share, coarse);
        float end = min(ends.x, ends.y);
        tones += (end - done) * textureLod(art_map, vec3(in_art_map(mix(at, 0.5 * at, coarse)), layer), 0.0);
        done = end;
    } while (done < 1.0);
    // A blend of strokes is grey, which a pen cannot draw. More contrast turns a faint stroke into a thin or short one.
    const float PIVOT_PULL = 0.52; // toward the tone's own brightness, so that sharpening roughly keeps its mean
    float pivot = mix(0.5, bright, PIVOT_PULL);
    return clamp((dot(tones, tone_weights(tone, layer)) - pivot) * PEN(sharpness) + pivot, 0.0, 1.0);
}

// Shadows fade out as the surface turns from the light, where the shadow map is least reliable.
float shadow_strength(float facing, float visibility) {
    const float FULL_FROM = 0.25; // the cosine
    return (1.0 - visibility) * smoothstep(0.0, FULL_FROM, facing);
}

float light_share(float power, float total) { return min(power / max(total, 1e-30), 1.0); }

// A shadow does not take away ambient, sky or bounce light.
float shadowable_share(float surrounding, float unshadowed) {
    return max(1.0 - surrounding / clamp(unshadowed, 1e-30, 1.0), 0.0);
}

// Where charts meet, each draws its share of the tone in whole strokes, which cross. A blend of them would be grey.
float surface_strokes(Point p, float bright, float surrounding, float unshadowed) {
    SurfaceCharts charts = surface_charts();
    float left = 1.0, level = log2(clamp(bright, 1e-6, 1.0));
    for (int i = 0; i < MOST_CHARTS; i++) {
        float share;
        Chart chart = take_chart(charts, share);
        left *= hatch(chart, MOST_CHARTS == 1 ? clamp(bright, 0.0, 1.0) : exp2(level * share));
        if (charts.shares == vec3(0)) break;
    }
    return left;
}

float cast_strokes(Chart chart, float shade) { return hatch(chart, 1.0 - darkness * shade); }

// Looking strokes up in a tonal art map. Each function gives how much paper is left: 0 on ink, 1 on paper.
// Checked with: HATCH_SLANTED
#include "techniques/shading/hatching/hatch_tone.glsl"
#include "techniques/shading/hatching/hatch_varyings.glsl"

#ifndef HATCH_SIZE
#define HATCH_SIZE 256
#endif

uniform sampler2DArray art_map;           // three tones a layer; alpha is the tone before them
const float art_size = float(HATCH_SIZE); // in texels
#ifdef HATCH_SLANTED
uniform vec2 art_along;    // the way that its first strokes run
uniform vec2 stroke_slant; // cosine and sine of the angle that they should have
#else
const vec2 art_along = vec2(1, 0), stroke_slant = vec2(1, 0);
#endif
#define pen_size PEN(paper).w

// Exact at powers of two, and straight between them.
vec2 rough_log2(vec2 x) { return vec2(floatBitsToInt(x)) / 8388608.0 - 127.0; }

// A flat map of a surface, with x along the first strokes and y along those that cross them.
struct Chart {
    vec2 at, per_column, per_row;
};

// Hatching leans, and its second layer crosses at well under a right angle.
mat2 stroke_axes(float lean) {
    vec2 along = mat2(stroke_slant, -stroke_slant.y, stroke_slant.x) * vec2(cos(lean), sin(lean));
    vec2 across = vec2(-along.y, along.x);
    return transpose(mat2(along * 0.9 + across * 0.44, across));
}

vec2 in_art_map(vec2 at) { return at.x * art_along + at.y * vec2(art_along.y, -art_along.x); }

// As published: the tile keeps its size, and the levels keep the strokes' width.
vec4 three_tones(Chart chart, float tiles, float layer) {
    float per_pixel = max(dot(chart.per_column, chart.per_column), dot(chart.per_row, chart.per_row));
    float level = 0.5 * log2(max(per_pixel * pow(tiles * art_size * pen_size, 2.0), 1.0));
    return textureLod(art_map, vec3(in_art_map(chart.at) * tiles, layer), level);
}

// Nearly everywhere, all the weight is in one of the two layers.
float six_way_blend(Chart chart, float tiles, mat2x4 weights) {
    float left = 0.0;
    for (float layer = weights[0] == vec4(0) ? 1.0 : 0.0;; layer++) {
        left += dot(three_tones(chart, tiles, layer), layer == 0.0 ? weights[0] : weights[1]);
        if (layer > 0.0 || weights[1] == vec4(0)) break;
    }
    return left;
}

// How far the tile has gone over to twice its size. Halfway is grey, so rows go over quickly and a few at a time. Along
// the first strokes that would chop them up, and is left until others cross them.
vec2 coarser_share(vec2 past, vec2 texels, float bright) {
    vec2 quick = vec2(clamp(7.0 * (0.56 - bright), 0.0, 1.0), 1);
    vec2 stagger = abs(fract(texels / 83.0) - 0.5) + abs(fract(texels / 37.0) - 0.5) - 0.5;
    return clamp((past - 0.5 - 0.5 * quick * stagger) * (4.0 + 6.0 * quick) + 0.5, 0.0, 1.0);
}

// Along each axis the tile takes the two sizes, a factor of two apart, that best keep a texel at `pen_size` pixels. So
// strokes stay on the surface, and keep their width and spacing at any distance and slant.
float hatch(Chart chart, float bright) {
    float tone = tone_of(bright), layer = min(floor(tone / 3.0), float((HATCH_TONES - 1) / 3));
    vec2 per_pixel = chart.per_column * chart.per_column + chart.per_row * chart.per_row;
    vec2 octave = 0.5 * rough_log2(per_pixel * (pen_size * pen_size * art_size * art_size)), finer = floor(octave);
    vec2 at = chart.at * intBitsToFloat((127 - ivec2(finer)) << 23),
         share = coarser_share(octave - finer, at * art_size, bright);
    // The blend has three corners, taken from coarse to fine. Most pixels need only one.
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
    float pivot = mix(0.5, bright, 0.52);
    return clamp((dot(tones, tone_weights(tone, layer)) - pivot) * PEN(sharpness) + pivot, 0.0, 1.0);
}

// Percentage-closer filtering, in three forms.
// Fills: SLOT_FILTERS
#include "render/bilinear_compare.glsl"
#include "techniques/shadow/lookup.glsl"

// A square of whole texels, as in the lesson.
float filter_taps(sampler2DShadow map, Lookup lookup, int kernel) {
    vec2 first = lookup.at - 0.5 * float(kernel - 1);
    float sum = 0.0;
    for (int y = 0; y < kernel; y++)
        for (int x = 0; x < kernel; x++) sum += tap_test(map, lookup, first + vec2(x, y));
    return sum / float(kernel * kernel);
}
#define FILTER_taps(i, lookup, point, light, kernel) filter_taps(shadow_map_##i, lookup, kernel)

// "pcf" reads `kernel` texels a side, and gives their mean over a box that is one texel narrower, so that it changes
// smoothly. A bilinear tap weighs two of them at once: this gives a pair's weight, and where between them to tap.
vec2 pcf_pair(int pair, float start, int width) {
    float first = pair == 0 ? 1.0 - start : 2 * pair == width ? start : 1.0;
    float second = 2 * pair + 1 > width ? 0.0 : 2 * pair + 1 == width ? start : 1.0;
    return vec2(first + second, float(2 * pair) + 0.5 + second / max(first + second, 1e-6));
}

float filter_pcf(sampler2DShadow map, Lookup lookup, int width) {
    vec2 edge = lookup.at - 0.5 * float(width), corner = floor(edge), start = edge - corner;
    float sum = 0.0;
    for (int y = 0; y <= width / 2; y++) {
        for (int x = 0; x <= width / 2; x++) {
            vec2 across = pcf_pair(x, start.x, width), up = pcf_pair(y, start.y, width);
            vec2 tap = corner + vec2(across.y, up.y);
            sum += across.x * up.x * bilinear_compare(map, vec3(tap * lookup.texel, tap_depth(lookup, tap)));
        }
    }
    return sum / float(width * width);
}
#define FILTER_pcf(i, lookup, point, light, kernel) filter_pcf(shadow_map_##i, lookup, max(kernel - 1, 1))

// The same for a kernel of 3, by nine plain taps, since four bilinear ones would read 16 texels.
float filter_nine(sampler2DShadow map, Lookup lookup) {
    vec2 middle = floor(lookup.at) + 0.5, after = fract(lookup.at);
    vec3 rows;
    for (int y = 0; y < 3; y++) {
        vec3 row;
        for (int x = 0; x < 3; x++) row[x] = tap_test(map, lookup, middle + vec2(x - 1, y - 1));
        rows[y] = mix(row[0], row[2], after.x) + row[1];
    }
    return 0.25 * (mix(rows[0], rows[2], after.y) + rows[1]);
}
#define FILTER_nine(i, lookup, point, light, kernel) filter_nine(shadow_map_##i, lookup)

// The shadow filters. Each has a macro FILTER_name(i, lookup, point, light, kernel), which gives visibility from 0
// to 1.
#include "lookup.glsl"

#define FILTER_none(i, lookup, point, light, kernel) 1.0

#define FILTER_hard(i, lookup, point, light, kernel) tap_test(shadow_map_##i, lookup, floor(lookup.at) + 0.5)

// A square of whole texels, as in the lesson.
float filter_taps(sampler2DShadow map, Lookup lookup, int kernel) {
    vec2 first = lookup.at - 0.5 * float(kernel - 1);
    float sum = 0.0;
    for (int y = 0; y < kernel; y++)
        for (int x = 0; x < kernel; x++) sum += tap_test(map, lookup, first + vec2(x, y));
    return sum / float(kernel * kernel);
}
#define FILTER_taps(i, lookup, point, light, kernel) filter_taps(shadow_map_##i, lookup, kernel)

// The mean over a box `kernel` texels wide. It touches kernel + 1 texels a side, and a bilinear tap weighs two of them
// at once. This gives a pair's weight, and where between them to tap.
vec2 pcf_pair(int pair, float start, int kernel) {
    float first = pair == 0 ? 1.0 - start : 2 * pair == kernel ? start : 1.0;
    float second = 2 * pair + 1 > kernel ? 0.0 : 2 * pair + 1 == kernel ? start : 1.0;
    return vec2(first + second, float(2 * pair) + 0.5 + second / max(first + second, 1e-6));
}

float filter_pcf(sampler2DShadow map, Lookup lookup, int kernel) {
    vec2 edge = lookup.at - 0.5 * float(kernel), corner = floor(edge), start = edge - corner;
    float sum = 0.0;
    for (int y = 0; y <= kernel / 2; y++) {
        for (int x = 0; x <= kernel / 2; x++) {
            vec2 across = pcf_pair(x, start.x, kernel), up = pcf_pair(y, start.y, kernel);
            sum += across.x * up.x * tap_test(map, lookup, corner + vec2(across.y, up.y));
        }
    }
    return sum / float(kernel * kernel);
}
#define FILTER_pcf(i, lookup, point, light, kernel) filter_pcf(shadow_map_##i, lookup, kernel)

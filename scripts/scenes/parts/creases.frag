// Soft shadows where surfaces meet, from the picture's depths alone. Opposite samples are taken in pairs, so that on
// any flat surface one rises as much as the other falls. The pattern is not random, so it needs no blur.
#include "pass.glsl"

uniform sampler2D depth;
uniform float radius, strength;
uniform float turns; // how often the eight pairs are taken, at other angles; more is smoother and slower
in vec2 screen_uv;
out vec4 occlusion;

const float MOST_REACH = 0.06; // as a part of the picture's height
const float LEAST_SINE = 0.1;  // a shallower crease is taken for the facets of a smooth surface

// How much the surface at two opposite places hides of the point between them, which are `run` to each side of it.
float crease(vec2 centre, vec2 offset, float middle, float run) {
    vec2 seen = vec2(textureLod(depth, centre + offset, 0.0).r, textureLod(depth, centre - offset, 0.0).r);
    // The inverse of depth is linear in the picture. The sky, at depth 0, counts as far away.
    vec2 rise = middle * (mix(middle / max(seen, 1e-20), vec2(0), equal(seen, vec2(0))) - 1.0);
    vec2 sines = rise * inversesqrt(rise * rise + run * run);
    float near_enough = clamp(2.0 - max(rise.x, rise.y) / radius, 0.0, 1.0);
    return max(sines.x + sines.y - LEAST_SINE, 0.0) * near_enough;
}

void main() {
    vec2 size = vec2(textureSize(depth, 0)), centre = (floor(screen_uv * size - 0.25) + 0.5) / size;
    float middle = textureLod(depth, centre, 0.0).r, sum = 0.0;
    float pixel = distance(position_at(vec2(0), middle), position_at(vec2(0, 1.0 / size.y), middle));
    float reach = min(radius / max(pixel, 1e-20), MOST_REACH * size.y);
    // The pairs lie on a spiral. Eight are written out, since a software driver runs that faster than a loop.
#define PAIR(i)                                                                                                        \
    pixels = round(spread * vec2(cos(1.9416 * i), sin(1.9416 * i)) * (i + (turn + 1.0) / turns)),                      \
    sum += crease(centre, pixels / size, middle, max(length(pixels), 1.0) * pixel)
    for (float turn = 0.0; turn < turns; turn++) {
        float angle = PI * turn / turns;
        mat2 spread = mat2(cos(angle), sin(angle), -sin(angle), cos(angle)) * (reach / 8.0);
        vec2 pixels;
        PAIR(0.0), PAIR(1.0), PAIR(2.0), PAIR(3.0), PAIR(4.0), PAIR(5.0), PAIR(6.0), PAIR(7.0);
    }
    occlusion = vec4(middle > 0.0 ? exp(-strength * sum / (8.0 * turns)) : 1.0);
}

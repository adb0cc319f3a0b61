// One axis of a box blur over one tile. The first pass reads depths, and blurs what the light's filter stores of them
// along x. The second blurs that along y.
// Checked with: STORING_LIGHT=0 BLUR_TAPS=2
#include "techniques/filter/linear_depth.glsl"

#include SLOT_STORE

#ifndef BLUR_TAPS
#define BLUR_TAPS 0
#endif

uniform sampler2D blur_source;
uniform float blur_radius;
uniform vec4 tile_texels; // the first and the last, so that no tap reads another tile
uniform vec4 depth_rows[2];
out vec4 blurred;

vec4 blur_tap(int offset) {
    ivec2 at = ivec2(gl_FragCoord.xy);
#ifdef STORING_LIGHT
    at.x = clamp(at.x + offset, int(tile_texels.x), int(tile_texels.z));
    float depth = texelFetch(blur_source, at, 0).x;
    return STORE_OF(STORING_LIGHT)(depth < 1.0 ? linear_depth(depth_rows[0], depth_rows[1], vec2(at) + 0.5, depth)
                                               : 1.0);
#else
    at.y = clamp(at.y + offset, int(tile_texels.y), int(tile_texels.w));
    return texelFetch(blur_source, at, 0);
#endif
}

void main() {
    // Each tap is weighted before it is added, since a stored value may be near the largest float.
    float weight = 1.0 / (2.0 * blur_radius + 1.0);
    blurred = vec4(0);
    for (int i = -BLUR_TAPS; i <= BLUR_TAPS; i++)
        blurred += blur_tap(i) * (weight * min(blur_radius + 1.0 - abs(float(i)), 1.0));
}

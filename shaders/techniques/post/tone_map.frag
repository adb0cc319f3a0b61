// CURVE is 0 for Khronos's PBR Neutral, 1 for Hill's fit of ACES, and 2 for none.
// Checked with: CURVE=1
// Checked with: CURVE=2
#include "render/display.glsl"

#ifndef CURVE
#define CURVE 0
#endif

uniform sampler2D picture;
uniform float exposure;
out vec4 result;

// It takes off the 4% that a dielectric mirrors, then compresses the brightest channel and fades it toward white.
vec3 neutral(vec3 color) {
    float least = min(min(color.r, color.g), color.b);
    color -= least < 0.08 ? least * (1.0 - 6.25 * least) : 0.04;
    float peak = max(max(color.r, color.g), max(color.b, 0.76)), compressed = 1.0 - 0.0576 / (peak - 0.52);
    return mix(vec3(compressed), color * (compressed / peak), 1.0 / (0.15 * (peak - compressed) + 1.0));
}

vec3 aces(vec3 color) {
    vec3 v = min(color, 1e9) * mat3(0.59719, 0.35458, 0.04823, 0.07600, 0.90834, 0.01566, 0.02840, 0.13383, 0.83777);
    v = (v * (v + 0.0245786) - 0.000090537) / (v * (0.983729 * v + 0.4329510) + 0.238081);
    return clamp(v * mat3(1.60475, -0.53108, -0.07367, -0.10208, 1.10813, -0.00605, -0.00327, -0.07276, 1.07602), 0.0,
                 1.0);
}

void main() {
    vec3 color = exposure * texelFetch(picture, ivec2(gl_FragCoord.xy), 0).rgb;
    result = displayed(CURVE == 0 ? neutral(max(color, 0.0)) : CURVE == 1 ? aces(max(color, 0.0)) : color);
}

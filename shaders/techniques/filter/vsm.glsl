// After Donnelly and Lauritzen, "Variance Shadow Maps".
// Fills: SLOT_STORE
#include "techniques/filter/chebyshev.glsl"

// Depths are centred on 0, where floats are finest. The variance is a difference of two numbers up to 1, so one below
// this is rounding.
const float LEAST_VARIANCE = 2e-7;

vec4 store(float depth) {
    float z = 2.0 * depth - 1.0;
    return vec4(z, z * z, 0, 0);
}

float visibility(sampler2D map, vec2 uv, float depth) {
    return chebyshev(textureLod(map, uv, 0.0).xy, 2.0 * depth - 1.0, LEAST_VARIANCE);
}

// After Lauritzen and McCool, "Layered Variance Shadow Maps": the variance test on two exponentials of the depth.
#include "techniques/filter/chebyshev.glsl"

const vec2 EXPONENTS = vec2(40, -5); // the square of exp(44.4) would overflow a float
const float LEAST_DEVIATION = 1e-4;  // of the depth, which here spans -1..1

// Both grow with the depth.
vec2 warped(float depth) { return sign(EXPONENTS) * exp(EXPONENTS * (2.0 * depth - 1.0)); }

vec4 store(float depth) {
    vec2 w = warped(depth);
    return vec4(w.x, w.x * w.x, w.y, w.y * w.y);
}

float visibility(sampler2D map, vec2 uv, float depth) {
    // Dividing by the receiver's own value changes no bound, and keeps the least variance from underflowing.
    vec2 w = warped(depth), scale = 1.0 / abs(w), least = LEAST_DEVIATION * EXPONENTS;
    vec4 moments = textureLod(map, uv, 0.0) * scale.xxyy;
    moments.yw *= scale;
    // Beyond a mean of 1 the point is lit whatever the variance, whose terms could overflow.
    float positive = moments.x >= 1.0 ? 1.0 : chebyshev(vec2(moments.x, min(moments.y, 1e30)), 1.0, least.x * least.x);
    return min(positive, chebyshev(moments.zw, -1.0, least.y * least.y));
}

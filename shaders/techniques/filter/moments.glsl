// After Peters and Klein, "Moment Shadow Mapping", with depths in -1..1 as in Peters, Muenstermann, Wetzstein and
// Klein, "Improved Moment Shadow Maps for Translucent Occluders, Soft Shadows and Single Scattering".

// The moments are moved this far toward those of a wide distribution. With less, rounding in floats can leave them the
// moments of no distribution at all.
const float MOMENT_BIAS = 3e-6;
const vec4 WIDE_MOMENTS = vec4(0, 0.375, 0, 0.375);

vec4 store(float depth) {
    float z = 2.0 * depth - 1.0, square = z * z;
    return vec4(z, square, z * square, square * square);
}

// Of all distributions with these four moments, the one with least before t has three depths: t and two roots.
float visibility(sampler2D map, vec2 uv, float depth) {
    vec4 b = mix(textureLod(map, uv, 0.0), WIDE_MOMENTS, MOMENT_BIAS);
    float t = 2.0 * depth - 1.0;

    // Solves the Hankel matrix of the moments for (1, t, t * t), by its Cholesky factors.
    float variance = max(b.y - b.x * b.x, 1e-9), lower = (b.z - b.x * b.y) / variance;
    float last = max(b.w - b.y * b.y - lower * lower * variance, 1e-9);
    float c2 = (t * t - b.y - lower * (t - b.x)) / last, c1 = (t - b.x) / variance - lower * c2;
    float c0 = 1.0 - c1 * b.x - c2 * b.y;

    // The roots of c2 x^2 + c1 x + c0, in the form that stays exact when one of them is far away.
    float q = -0.5 * (c1 + (c1 < 0.0 ? -1.0 : 1.0) * sqrt(max(c1 * c1 - 4.0 * c2 * c0, 0.0)));
    vec2 roots = vec2(q / (abs(c2) > 1e-9 ? c2 : 1e-9), c0 / q);
    float z1 = min(roots.x, roots.y), z2 = max(roots.x, roots.y);

    if (!(t > z1)) return 1.0;
    if (t <= z2) return 1.0 - (t * z2 - b.x * (t + z2) + b.y) / ((z2 - z1) * (t - z1));
    return (z1 * z2 - b.x * (z1 + z2) + b.y) / ((t - z1) * (t - z2));
}

// What to write for a radiance. Where the engine defines ENCODES_SRGB the target does not encode it, since a software
// driver does that slowly.
// Checked with: ENCODES_SRGB
vec4 displayed(vec3 radiance) {
#ifdef ENCODES_SRGB
    // The sRGB curve, to a fifth of a step in 255.
    vec3 x = clamp(radiance, 0.0, 1.0), root = sqrt(x);
    vec3 curve = root * (1.447928 + 0.842878 * x) - (0.037007 + x * (0.944944 + 0.3096 * x));
    return vec4(mix(curve, 12.92 * x, lessThan(x, vec3(0.0031308))), 1);
#else
    return vec4(radiance, 1);
#endif
}

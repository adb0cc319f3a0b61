// A finished bake keeps the signed 16-bit coefficients of the transfer file, shifted to fit unsigned channels.
const float COEFFICIENT_UNIT = 32767.0, COEFFICIENT_ZERO = 32768.0, CHANNEL_TOP = 65535.0;

vec4 coefficients_packed(vec4 transfer) {
    return (round(clamp(transfer, -1.0, 1.0) * COEFFICIENT_UNIT) + COEFFICIENT_ZERO) / CHANNEL_TOP;
}

// Gives the integers.
vec4 coefficients_unpacked(vec4 texel) { return round(texel * CHANNEL_TOP) - COEFFICIENT_ZERO; }

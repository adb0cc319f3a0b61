// Chebyshev's upper bound on the share of a distribution that lies at t or beyond, from its mean and mean square.
float chebyshev(vec2 moments, float t, float least_variance) {
    float variance = max(moments.y - moments.x * moments.x, least_variance), gap = max(t - moments.x, 0.0);
    return variance / (variance + gap * gap);
}

// The mean of `noisy` over those of 4 x 4 pixels that lie on the same surface.
#include "pass.glsl"

uniform sampler2D noisy, depth, normal;
in vec2 screen_uv;
out vec4 result;

void main() {
    float view_depth = texture(depth, screen_uv).r, weights = 1e-4;
    vec3 n = texture(normal, screen_uv).xyz, position = position_at(screen_uv, view_depth);
    vec4 sum = weights * texture(noisy, screen_uv);
    for (int i = 0; i < 16; i++) {
        vec2 uv = screen_uv + (vec2(i & 3, i >> 2) - 1.0) / target_size;
        float off_plane = abs(dot(position_at(uv, texture(depth, uv).r) - position, n));
        float weight = off_plane < 0.01 * view_depth && dot(texture(normal, uv).xyz, n) > 0.7 ? 1.0 : 0.0;
        sum += weight * texture(noisy, uv);
        weights += weight;
    }
    result = sum / weights;
}

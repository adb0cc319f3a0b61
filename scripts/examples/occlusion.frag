// The part of the sky that a point sees, judged by short rays that are marched through the picture's depths.
#include "pass.glsl"

uniform sampler2D depth, normal;
uniform float radius;
in vec2 screen_uv;
out vec4 noisy;

const int RAYS = 6, STEPS = 5;

bool is_blocked(vec3 start, vec3 direction, float jitter) {
    for (int i = 0; i < STEPS; i++) {
        float share = (float(i) + jitter) / float(STEPS), reach = radius * share * share;
        vec3 at = project(start + direction * reach);
        float seen = at.xy == clamp(at.xy, 0.0, 1.0) ? textureLod(depth, at.xy, 0.0).r : 0.0;
        // The picture does not say how thick things are. This takes them to be thicker the farther off they are met.
        if (seen > 0.0 && at.z > seen && at.z < seen + 0.3 * radius + reach) return true;
    }
    return false;
}

void main() {
    float view_depth = texture(depth, screen_uv).r;
    vec3 n = texture(normal, screen_uv).xyz;
    vec3 start = position_at(screen_uv, view_depth) + n * (0.005 * view_depth);
    // The pixels of each 4 x 4 block share out the directions, and the next pass averages them.
    ivec2 cell = ivec2(gl_FragCoord.xy) & 3;
    float open = 0.0;
    for (int i = 0; i < RAYS; i++) {
        float index = float(16 * i + (4 * cell.y + cell.x) * 7 % 16) + 0.5, z = 1.0 - 2.0 * index / float(16 * RAYS);
        vec3 on_sphere = vec3(sqrt(1.0 - z * z) * vec2(cos(2.39996 * index), sin(2.39996 * index)), z);
        open += is_blocked(start, normalize(n + 0.999 * on_sphere), fract(0.754878 * index)) ? 0.0 : 1.0;
    }
    noisy = vec4(view_depth > 0.0 ? open / float(RAYS) : 1.0);
}

// Marches from each point toward the first light, and looks for a surface just in front of the ray.
#include "pass.glsl"

uniform sampler2D depth, normal;
uniform float reach;
in vec2 screen_uv;
out vec4 shadow;

const int STEPS = 24;

void main() {
    float view_depth = texture(depth, screen_uv).r;
    // A pixel is a step in the depths, so the ray starts a little over one pixel above the surface.
    float pixel = distance(position_at(screen_uv, view_depth), position_at(screen_uv + 1.0 / target_size, view_depth));
    vec3 start = position_at(screen_uv, view_depth) + texture(normal, screen_uv).xyz * pixel;
    vec3 toward_light = unshadowed_light(0, start).direction;
    shadow = vec4(1);
    for (int i = 1; i <= STEPS; i++) {
        vec3 at = project(start + toward_light * (reach * float(i) / float(STEPS)));
        float behind = at.z - textureLod(depth, at.xy, 0.0).r;
        if (behind > 0.0 && behind < 0.35 * reach && at.xy == clamp(at.xy, 0.0, 1.0)) shadow = vec4(0);
    }
}

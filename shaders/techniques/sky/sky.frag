// The environment as the background.
// Checked with: SKY_IMAGE
#include "render/point.glsl"

in vec2 screen_uv;
uniform mat3 sky_from_screen;
uniform vec3 tint;
uniform sampler2D sky;
uniform float half_row; // the image repeats around, but must not from pole to pole
out vec4 result;

void main() {
    result = vec4(tint, 1);
#ifdef SKY_IMAGE
    vec3 d = sky_from_screen * vec3(2.0 * screen_uv - 1.0, 1);
    float level = length(d.xz), around = level > 0.0 ? atan(d.x, -d.z) : 0.0;
    vec2 at = vec2(0.5 + around / (2.0 * PI), clamp(atan(level, d.y) / PI, half_row, 1.0 - half_row));
    result.rgb *= max(texture(sky, at).rgb, 0.0);
#endif
}

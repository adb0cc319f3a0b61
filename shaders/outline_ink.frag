// Turns the marks of outline_find.frag into smooth lines: they are blurred, and cut off where the blur is faint, so a
// heavier mark leaves a wider line.
uniform sampler2D edges;
uniform float line_width;
uniform vec3 ink;

out vec4 result;

void main() {
    float reach = floor(max(line_width * 0.5 + 0.25, 1.0)), sum = 0.0;
    vec2 texel = 1.0 / vec2(textureSize(edges, 0));
    for (int i = 0; i < 4; i++) {
        vec2 offset = vec2(i < 2 ? 0.5 : -0.5, (i & 1) == 0 ? 0.5 : -0.5) * reach;
        sum += textureLod(edges, (gl_FragCoord.xy + offset) * texel, 0.0).r;
    }
    result =
        vec4(ink, min(smoothstep(0.0, 1.0, (sum * line_width / reach * 0.55 - 0.7) * reach * 0.7 + 0.5), sum * 4.0));
}

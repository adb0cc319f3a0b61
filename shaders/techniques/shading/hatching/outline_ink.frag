// Turns the marks of outline_find.frag into smooth lines: they are blurred, and cut off where the blur is faint, so a
// heavier mark leaves a wider line.
uniform sampler2D edges;
uniform float reach, line_width;
uniform vec3 ink;

out vec4 result;

void main() {
    // Four bilinear taps, on a rotated grid, which smooths the steps of nearly level and nearly upright lines.
    const vec2 FIRST_TAP = vec2(0.85, 0.35);
    vec2 texel = 1.0 / vec2(textureSize(edges, 0)), offset = FIRST_TAP * reach;
    float blurred = 0.0;
    for (int i = 0; i < 4; i++) {
        blurred += 0.25 * textureLod(edges, (gl_FragCoord.xy + offset) * texel, 0.0).r;
        offset = vec2(-offset.y, offset.x);
    }
    // A full mark is `reach` pixels wide. Blurred, it falls by FALL in each such width, to 0 at FADED widths from its
    // middle, so the blurred value gives the distance to the middle.
    const float FALL = 0.2, FADED = 1.95;
    float inside = line_width * 0.5 - reach * (FADED - blurred / FALL);
    float cover = clamp(min(inside + 0.5, blurred * reach * 4.0), 0.0, 1.0);
    if (cover == 0.0) discard;
    result = vec4(ink, cover * (2.0 - cover)); // half cover would show as light grey
}

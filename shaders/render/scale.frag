// Copies a texture, times a weight.
// Checked with: STRETCHED
uniform sampler2D source;
uniform float weight;
in vec2 screen_uv;
out vec4 result;

void main() {
#ifdef STRETCHED
    result = weight * textureLod(source, screen_uv, 0.0);
#else
    result = weight * texelFetch(source, ivec2(gl_FragCoord.xy), 0);
#endif
}

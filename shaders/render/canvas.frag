// Checked with: PICTURE
uniform sampler2D source;
in vec2 inner;
flat in vec3 shape;
flat in vec4 color;
out vec4 result;

void main() {
    vec4 texel = textureLod(source, inner / vec2(textureSize(source, 0)), 0.0);
#ifdef PICTURE
    result = texel;
#else
    vec2 beyond = abs(inner) - shape.xy + shape.z;
    float outside = length(max(beyond, 0.0)) + min(max(beyond.x, beyond.y), 0.0) - shape.z;
    result = vec4(color.rgb, color.a * (shape.z < 0.0 ? texel.r : clamp(0.5 - outside, 0.0, 1.0)));
#endif
}

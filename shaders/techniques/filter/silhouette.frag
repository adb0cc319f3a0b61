// Marks a texel of a shadow map, unless nearer casters cover it and its neighbours.
uniform sampler2D depths;

out vec4 result;

float depth_at(int x, int y) {
    return textureLod(depths, (gl_FragCoord.xy + vec2(x, y)) / textureSize(depths, 0), 0.0).x;
}

void main() {
    const float ROUNDING = 2.0 / 65535.0;
    float farthest = max(max(depth_at(-1, -1), depth_at(1, -1)), max(depth_at(-1, 1), depth_at(1, 1)));
    if (min(gl_FragCoord.z, 1.0) > max(farthest, depth_at(0, 0)) + ROUNDING) discard;
    result = vec4(1);
}

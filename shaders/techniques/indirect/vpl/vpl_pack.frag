// Puts each point of the grid in one texel, since every pixel of the picture reads several of them.
uniform sampler2D shapes, lights;

out uvec4 result;

// The three channels of light give their last eight bits to the normal.
void main() {
    vec4 shape = texelFetch(shapes, ivec2(gl_FragCoord.xy), 0);
    uvec3 light = floatBitsToUint(texelFetch(lights, ivec2(gl_FragCoord.xy), 0).rgb);
    result = uvec4((light & ~255u) | uvec3(round(shape.xyz * 127.0) + 128.0), floatBitsToUint(shape.w));
}

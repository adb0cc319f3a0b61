// Sums the light of all the map's texels, each as a small matte disc, as a white matte surface would show it.
#include "pass.glsl"

uniform sampler2D depth, normal, lit_position, lit_normal, lit_flux;
in vec2 screen_uv;
out vec4 bounce;

void main() {
    vec3 position = position_at(screen_uv, texture(depth, screen_uv).r), n = texture(normal, screen_uv).xyz;
    int side = textureSize(lit_flux, 0).x;
    bounce = vec4(0);
    for (int i = 0; i < side * side; i++) {
        ivec2 texel = ivec2(i % side, i / side);
        vec4 source = texelFetch(lit_position, texel, 0);
        vec3 offset = source.xyz - position;
        float square = dot(offset, offset) + 1e-9;
        float cosines =
            max(dot(n, offset), 0.0) * max(-dot(texelFetch(lit_normal, texel, 0).xyz, offset), 0.0) / square;
        bounce += texelFetch(lit_flux, texel, 0) * (cosines / (PI * (PI * square + source.w)));
    }
}

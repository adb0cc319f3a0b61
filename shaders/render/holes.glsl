// For fragment shaders: the surface's colour.
#define VARYING in
#include "render/pattern.glsl"

uniform sampler2D surface_texture;

// Discards the fragment in a hole.
vec3 surface_color() {
    vec4 color = pattern_color;
#ifdef HAS_TEXTURE
    vec2 at = vec2(pattern_uv.x, 1.0 - pattern_uv.y);
    vec4 texel = texture(surface_texture, at);
#ifdef HAS_HOLES
    // A texture with holes is premultiplied, so that the colour under them stays out of the filtering.
    texel.rgb /= max(texel.a, 1e-6);
#endif
    color.rgb *= texel.rgb;
    // Alpha comes from the finest level: averaged, thin leaves would vanish and small holes close.
    color.a *= textureLod(surface_texture, at, 0.0).a;
#endif
#ifdef HAS_HOLES
    if (color.a < pattern_cutoff) discard;
#endif
    return color.rgb;
}

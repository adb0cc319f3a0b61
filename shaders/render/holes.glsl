// For fragment shaders: the surface's colour.
#define VARYING in
#include "render/pattern.glsl"

uniform sampler2D surface_texture;

#ifdef HAS_HOLES
// After a `discard`, GLSL leaves the derivatives of the neighbouring pixels undefined, and with them their mipmap
// levels. So the including shader's main is renamed and runs to its end, and only then is a fragment in a hole
// discarded.
bool surface_is_in_hole = false;
void surface_shader_main();

void main() {
    surface_shader_main();
    if (surface_is_in_hole) discard;
}
#define main surface_shader_main
#endif

// Marks the fragment to be discarded if it is in a hole.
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
    surface_is_in_hole = color.a < pattern_cutoff;
#endif
    return color.rgb;
}

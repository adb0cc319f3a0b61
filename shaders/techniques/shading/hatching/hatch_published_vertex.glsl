// The published hatching lights each vertex, without shadows, and turns its brightness into the weights of six tones.
#include "render/light_data.glsl"
#include "techniques/shading/hatching/hatch_tone.glsl"
#include "techniques/shading/hatching/hatch_varyings.glsl"

// For the six-way blend: the shares of paper and tones 1 to 3, and of tones 4 to 6.
mat2x4 six_weights(float bright) {
    float tone = tone_of(bright);
    return mat2x4(tone_weights(tone, 0.0), HATCH_TONES > 3 ? tone_weights(tone, 1.0).rgb : vec3(0), 0);
}

// What a light adds to the brightness of the front and of the back.
vec2 lit(Light light) {
    float facing = dot(surface_normal, light.direction);
    return brightness(pattern_color.rgb * light_irradiance(light)) / PI * max(vec2(facing, -facing), 0.0);
}

// `radius` is that of the mesh, in the world.
void pass_tones(float radius) {
    stroke_unit = radius;
    vec2 bright = vec2(brightness(pattern_color.rgb * ambient + instance_emission.rgb));
#define LIGHT_VERTEX(i, kind, tiles, by_depth, method, kernel)                                                         \
    bright += lit(light_unshadowed(i, kind, world_position()));
    LIGHT_SETUP(LIGHT_VERTEX)
    front_weights = six_weights(bright.x);
    back_weights = six_weights(bright.y);
}

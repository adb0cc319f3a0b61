// The sky's light: from the vertices where they have a transfer, and else unshadowed at each pixel.
// Checked with: SKY_UNSHADOWED SKY_TRANSFER
#include "surface.glsl"

#include "transfer.glsl"

uniform mat4 sky_red, sky_green, sky_blue;
uniform vec3 sky_least; // the sky is nowhere darker, so anything less is ringing

// What a white matte surface would show of it.
vec3 environment_light(Point p) {
    vec3 light = vec3(0);
#ifdef SKY_UNSHADOWED
    vec4 n = vec4(p.normal, 1);
    light = max(vec3(dot(n, sky_red * n), dot(n, sky_green * n), dot(n, sky_blue * n)), sky_least);
#endif
#ifdef SKY_TRANSFER
    vec3 baked = dot(surface_normal, p.face) < 0.0 ? transfer_back : transfer_front;
#ifdef SKY_UNSHADOWED
    light = transfer_known > 0.0 ? baked : light;
#else
    light = baked;
#endif
#endif
    return light;
}

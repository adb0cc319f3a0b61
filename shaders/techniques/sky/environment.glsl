// The sky's light: from the vertices where they have a transfer, and else at each pixel, unshadowed unless the bounce
// light shadows it.
// Checked with: SKY_UNSHADOWED SKY_TRANSFER
#include "render/surface.glsl"

#include "techniques/sky/transfer.glsl"

#include SLOT_SKY

uniform mat3 sky_straight, sky_crossed, sky_squared;
uniform vec3 sky_least; // the sky is nowhere darker, so anything less is ringing

vec3 sky_unshadowed(vec3 n) {
    return max(sky_straight * n + sky_crossed * (n * n.yzx) + sky_squared * (n * n), sky_least);
}

// What a white matte surface would show of it.
vec3 slot_environment_light(Point p) {
    vec3 light = vec3(0);
#ifdef SKY_OCCLUDED
    light = slot_sky_light(p);
#elif defined(SKY_UNSHADOWED)
    light = sky_unshadowed(p.normal);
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

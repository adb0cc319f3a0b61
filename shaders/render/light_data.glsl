// The lights, without their shadows. The engine defines LIGHT_COUNT; EACH_LIGHT(X), which says X(i) for each light; and
// LIGHT_SETUP(X), which says X(i, kind, tiles, by_depth, filter, kernel). Constants let the compiler drop what is
// unused.
#include "render/point.glsl"

#ifndef LIGHT_COUNT
#define LIGHT_COUNT 0
#endif

const int DIRECTIONAL = 0, SPOT = 1, POINT = 2;

struct TileData {
    mat4 map_from_world;
    vec4 plane_rows[3]; // take a plane from the world to the map
    vec4 rectangle;     // the part of the map that lookups may start in
    vec4 choice;        // a texel's area; the depths in view over which the next tile takes over
};

struct LightData {
    vec4 position;  // with the radius
    vec4 direction; // with the cosine at the cone's edge
    vec4 power;     // with how fast the cone fades
    vec4 bias;      // along the light; in depth; whether to follow the receiver's slope; the casters' slope bias
    vec4 texel;     // the map's side, and its inverse
    TileData tiles[6];
};

layout(std140) uniform Lights { LightData lights[LIGHT_COUNT > 0 ? LIGHT_COUNT : 1]; };

// One light, as a point gets it.
struct Light {
    vec3 direction; // toward it
    float distance; // 1 for a sun
    vec3 power;     // colour times intensity
    float cone;     // 0 outside a spot's cone
    float visibility;
};

Light light_unshadowed(int i, int kind, vec3 position) {
    Light light = Light(-lights[i].direction.xyz, 1.0, lights[i].power.rgb, 1.0, 1.0);
    if (kind == DIRECTIONAL) return light;
    vec3 offset = lights[i].position.xyz - position;
    light.distance = max(length(offset), 1e-12);
    light.direction = offset / light.distance;
    if (kind == SPOT) {
        float inside = -dot(light.direction, lights[i].direction.xyz) - lights[i].direction.w;
        light.cone = smoothstep(0.0, 1.0, inside * lights[i].power.w);
    }
    return light;
}

// On a surface that faces the light, shadow aside.
vec3 light_irradiance(Light light) { return light.power * (light.cone / (light.distance * light.distance)); }

// Phong's lobe, which is 1 in the mirror direction.
float highlight(vec3 normal, vec3 eye, vec3 toward_light, float shininess) {
    float aligned = dot(reflect(-toward_light, normal), eye);
    return aligned > 0.0 ? pow(min(aligned, 1.0), shininess) : 0.0;
}

// What Gouraud shading interpolates. The engine defines VERTEX_LIGHTS: how many lights the driver's vertex outputs have
// room for. Any others are worked out at each pixel.
// Checked with: VERTEX_LIGHTS=2
#include "render/light_data.glsl"

#ifndef VERTEX_LIGHTS
#define VERTEX_LIGHTS LIGHT_COUNT
#endif

// Three numbers for each light, with no gaps, since some drivers would give each vec3 of an array the room of a vec4.
const int VERTEX_TERM_VECTORS = VERTEX_LIGHTS > 0 ? (3 * VERTEX_LIGHTS + 3) / 4 : 1;
VARYING vec4 vertex_terms[VERTEX_TERM_VECTORS];
#define VERTEX_TERM(light, term) vertex_terms[(3 * light + term) / 4 % VERTEX_TERM_VECTORS][(3 * light + term) % 4]

// How strongly a light strikes the front and the back, and its highlight.
vec3 light_terms(Light light, vec3 normal, vec3 eye, float shininess) {
    float strength = dot(normal, light.direction) / (light.distance * light.distance);
    return vec3(max(strength, 0.0), max(-strength, 0.0), highlight(normal, eye, light.direction, shininess));
}

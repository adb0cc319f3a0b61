// All the light at a point. A fragment shader needs only this include. Terms that the output leaves out are 0.
#include "render/surface.glsl"

#include "techniques/indirect/vpl/bounce.glsl"
#include "techniques/shadow/lights.glsl"
#include "techniques/sky/environment.glsl"

// What a white matte surface would show of the light that does not come straight from a light.
vec3 surrounding_light(Point p) {
#ifdef HAS_FACETS
    vec3 even = surface_ambient;
#else
    vec3 even = ambient;
#endif
    return even + environment_light(p) + bounce_light(p);
}

// All the light at a point. A fragment shader needs only this include. Terms that the output leaves out are 0.
#include "surface.glsl"

#include "bounce.glsl"
#include "environment.glsl"
#include "lights.glsl"

// What a white matte surface would show of the light that does not come straight from a light.
vec3 surrounding_light(Point p) {
#ifdef HAS_FACETS
    vec3 even = surface_ambient;
#else
    vec3 even = ambient;
#endif
    return even + environment_light(p) + bounce_light(p);
}

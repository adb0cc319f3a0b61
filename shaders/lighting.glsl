// All the light at a point. A fragment shader needs only this include. Terms that the output leaves out are 0.
#include "render/surface.glsl"

#include "render/screen_terms.glsl"
#include "techniques/shadow/lights.glsl"
#include "techniques/sky/environment.glsl"

#include SLOT_BOUNCE

// Each of these three gives what a white matte surface would show.
vec3 environment_light(Point p) { return slot_environment_light(p) * screen_occlusion_here(); }

vec3 bounce_light(Point p) {
    vec3 light = screen_bounce_here();
#ifdef BOUNCE
    light += slot_bounce_light(p);
#endif
    return light * screen_occlusion_here();
}

// The light that does not come straight from a light.
vec3 surrounding_light(Point p) {
#ifdef HAS_FACETS
    vec3 even = surface_ambient;
#else
    vec3 even = ambient;
#endif
    return even * screen_occlusion_here() + environment_light(p) + bounce_light(p);
}

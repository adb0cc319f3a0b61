// All the light at a point. A fragment shader needs only this include. Terms that the output leaves out are 0.
#include "render/surface.glsl"

#include "render/screen_terms.glsl"
#include "techniques/shadow/lights.glsl"
#include "techniques/sky/environment.glsl"
#include "techniques/sky/reflection.glsl"

#include SLOT_BOUNCE

// Each of the next four gives what a white matte surface would show.
vec3 environment_light(Point p) { return slot_environment_light(p) * screen_occlusion_here(); }

vec3 bounce_light(Point p) {
    vec3 light = screen_bounce_here();
#ifdef BOUNCE
    light += slot_bounce_light(p);
#endif
    return light * screen_occlusion_here();
}

vec3 ambient_light() {
#ifdef HAS_FACETS
    return surface_ambient * screen_occlusion_here();
#else
    return ambient * screen_occlusion_here();
#endif
}

// The lesson on spot lights multiplies the ambient light too by its cone and its shadow.
vec3 lesson_ambient_light(Point p) {
#ifdef SHADOWED_AMBIENT
    Light light = light_0(p);
    return ambient_light() * (light.cone * light.visibility);
#else
    return ambient_light();
#endif
}

// The light that does not come straight from a light.
vec3 surrounding_light(Point p) { return lesson_ambient_light(p) + environment_light(p) + bounce_light(p); }

// The radiance that a point sends to the eye of the sky's light: by its matte part, and as a mirror.
vec3 environment_reflected(Point p) {
#if defined(HAS_MICROFACETS) && defined(SKY_REFLECTED)
    return sky_reflected(p, slot_environment_light(p)) * (screen_occlusion_here() * p.occlusion);
#else
    return p.diffuse * environment_light(p) * p.occlusion;
#endif
}

// The same for all of the surrounding light.
vec3 surrounding_reflected(Point p) {
#if defined(HAS_MICROFACETS) || defined(HAS_OCCLUSION_MAP)
    return (p.color * lesson_ambient_light(p) + p.diffuse * bounce_light(p)) * p.occlusion + environment_reflected(p);
#else
    return p.color * surrounding_light(p);
#endif
}

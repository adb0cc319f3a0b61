// The lights with their shadows: light_0(p), light_1(p) and so on, or light_at(i, p).
// A shader that asks only about surface_point(), unchanged, may first define ONLY_THE_DRAWN_POINT, which is faster.
// Checked with: ONLY_THE_DRAWN_POINT HAS_INSIDE
#include "render/microfacet.glsl"
#include "render/screen_terms.glsl"
#include "render/surface.glsl"

#include "techniques/shadow/lookup.glsl"

// Each filter in use defines a macro FILTER_name(i, lookup, point, light, kernel), which gives visibility from 0 to 1.
#include SLOT_FILTERS
#define FILTER_none(i, lookup, point, light, kernel) 1.0

Lookup lookup_of(int i, int tile, Point p, Light light) {
#if defined(ONLY_THE_DRAWN_POINT) && defined(SUN_MAPPED)
    if (i == 0) {
#ifdef HAS_FACETS
        vec2 slope = sun_slope;
#else
        vec2 slope = map_slope(0, 0, p.position, p.face, light.direction);
#endif
        vec3 at = sun_mapped.xyz * (1.0 / max(sun_mapped.w, 1e-20));
        bool inside = min(at.x, at.y) > sun_map.x && max(at.x, at.y) < sun_map.y;
        return Lookup(at.xy, min(at.z, 0.999999), slope, sun_map.z, inside, 0);
    }
#endif
    return lookup_in(i, tile, p, light);
}

#ifndef SELF_SHADOWING_LIGHTS
#define SELF_SHADOWING_LIGHTS 0u
#endif

// Two shadows that an object casts on itself are known without a map, and are where a map's bias lets specks of light
// through. A triangle that is turned from the light is dark, even if its smooth normal still leans toward the light;
// and so is the inner side of a closed solid, under a light that is outside it.
float own_shadow(int i, Point p, Light light) {
    bool dark = false;
#if !defined(HAS_FACETS) && !defined(HAS_NO_SHADOW)
    dark = dot(p.face, light.direction) <= 0.0;
#endif
#if defined(HAS_INSIDE) && defined(ONLY_THE_DRAWN_POINT)
    dark = dark || (!gl_FrontFacing && (surface_unshadowed & (0x10000u << i)) != 0u);
#endif
    return dark && (SELF_SHADOWING_LIGHTS & ~p.unshadowed & (1u << i)) != 0u ? 0.0 : 1.0;
}

// clang-format off
#define DECLARE_LIGHT(i, kind, tiles, by_depth, method, kernel) \
    uniform sampler2DShadow shadow_map_##i; \
    float tile_visibility_##i(int tile, Point p, Light light) { \
        Lookup lookup = lookup_of(i, tile, p, light); \
        float visibility = FILTER_##method(i, lookup, p, light, kernel); \
        return lookup.inside ? visibility : 1.0; \
    } \
    int tile_##i(Point p) { return by_depth ? int(cascade_at(i, tiles, p.depth)) : finest_tile(i, tiles, p.position); } \
    Light light_##i(Point p) { \
        Light light = light_unshadowed(i, kind, p.position); \
        light.visibility = own_shadow(i, p, light) * (i == 0 ? screen_shadow_here() : 1.0); \
        if (tiles == 0) return light; \
        int tile = tile_##i(p); \
        float visibility = tile_visibility_##i(tile, p, light); \
        float blend = by_depth ? fract(cascade_at(i, tiles, p.depth)) : 0.0; \
        if (blend > 0.0) visibility = mix(visibility, tile_visibility_##i(tile + 1, p, light), blend); \
        light.visibility *= (p.unshadowed & (1u << i)) == 0u ? visibility : 1.0; \
        return light; \
    }
LIGHT_SETUP(DECLARE_LIGHT)

Light light_at(int index, Point p) {
#define PICK_LIGHT(i) if (index == i) return light_##i(p);
    EACH_LIGHT(PICK_LIGHT)
    return Light(vec3(0, 1, 0), 1.0, vec3(0), 0.0, 1.0);
}
// clang-format on

// The radiance that a light sends to the eye by way of a point, by glTF's BRDF or by Lambert's law and Phong's lobe.
vec3 reflected(Point p, Light light) {
    vec3 reflectance = p.color;
#ifdef HAS_MICROFACETS
    reflectance = PI * microfacet_brdf(p, light.direction);
#elif defined(HAS_SPECULAR)
    reflectance += p.specular * highlight(p.normal, p.eye, light.direction, p.shininess);
#endif
    return reflectance * light_irradiance(light) * (max(dot(p.normal, light.direction), 0.0) * light.visibility / PI);
}

vec3 reflected_unshadowed(int i, Point p, Light light) {
#if defined(ONLY_THE_DRAWN_POINT) && defined(SUN_FIRST) && defined(HAS_FACETS) && !defined(HAS_SPECULAR)
    if (i == 0) return p.color * sun_on_white;
#endif
    light.visibility = 1.0;
    return reflected(p, light);
}

vec3 direct_light(Point p) {
    vec3 sum = vec3(0);
    Light light;
#define ADD_LIGHT(i) light = light_##i(p), sum += reflected_unshadowed(i, p, light) * light.visibility;
    EACH_LIGHT(ADD_LIGHT)
    return sum;
}

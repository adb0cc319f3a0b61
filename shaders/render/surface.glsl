// For fragment shaders: the point that is being drawn.
#include "render/holes.glsl"
#include "render/point.glsl"
#include "render/surface_maps.glsl"

uniform float pixels_per_unit; // roughly; it keeps a pixel's area within a float's range

// A fragment in a hole is discarded when the shader ends.
Point surface_point() {
    Point p;
    p.position = surface_from_eye + eye_position;
    p.eye = toward_eye(surface_from_eye);
    p.depth = dot(surface_from_eye, eye_forward);
#ifdef HAS_FACETS
    p.normal = p.face = surface_face;
#else
    vec3 face = cross(dFdx(surface_from_eye) * pixels_per_unit, dFdy(surface_from_eye) * pixels_per_unit);
    // Beside the horizon the next pixel lies on the plane behind the eye, which turns the product over.
    face = dot(face, p.eye) < 0.0 ? -face : face;
    p.face = face * inversesqrt(max(dot(face, face), 1e-36));
    float scale = inversesqrt(max(dot(surface_normal, surface_normal), 1e-12));
    p.normal = surface_normal * (dot(surface_normal, face) < 0.0 ? -scale : scale);
#ifdef HAS_NORMAL_MAP
    p.normal =
        mapped_normal(p.normal, dFdx(surface_from_eye) * pixels_per_unit, dFdy(surface_from_eye) * pixels_per_unit);
#endif
#endif
    p.uv = pattern_uv;
    p.specular = p.emission = vec3(0);
    p.shininess = p.roughness = p.occlusion = 1.0;
    p.metallic = 0.0;
    p.unshadowed = 0u;
#ifdef HAS_SPECULAR
    p.specular = surface_specular.rgb;
    p.shininess = surface_specular.w;
#endif
#if defined(HAS_EMISSION) && defined(OUTPUT_COLOR)
    p.emission = surface_emission;
#ifdef HAS_EMISSION_MAP
    p.emission *= surface_map(surface_emission_map).rgb;
#endif
#endif
#ifdef HAS_MICROFACETS
    vec2 finish = surface_finish.xy;
#ifdef HAS_ROUGHNESS_MAP
    finish *= clamp(surface_map(surface_roughness_map).gb, 0.0, 1.0);
#endif
    p.roughness = finish.x;
    p.metallic = finish.y;
#endif
#ifdef HAS_OCCLUSION_MAP
    p.occlusion = mix(1.0, surface_map(surface_occlusion_map).r, surface_finish.w);
#endif
    p.diffuse = p.color = p.albedo = surface_color();
#ifdef HAS_MICROFACETS
    p.diffuse *= 0.96 * (1.0 - p.metallic);
    // For the shadings that know only Phong's highlight: about as much light, but no brighter than a few times white.
    p.specular = mix(vec3(0.04), p.color, p.metallic) * min(0.5 * p.shininess + 1.0, 8.0);
#endif
#ifdef HAS_NO_LIGHTING
    p.diffuse = p.color = vec3(0);
#ifdef OUTPUT_COLOR
    p.emission = p.albedo;
#endif
#endif
#ifdef HAS_UNSHADOWED
    p.unshadowed = surface_unshadowed & 0xFFFFu;
#endif
    return p;
}

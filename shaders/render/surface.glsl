// For fragment shaders: the point that is being drawn.
#include "render/holes.glsl"
#include "render/point.glsl"
#include "render/varyings.glsl"

uniform float pixels_per_unit; // roughly; it keeps a pixel's area within a float's range

// Discards the fragment in a hole.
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
#endif
    p.uv = pattern_uv;
    p.color = surface_color();
    p.specular = p.emission = vec3(0);
    p.shininess = 1.0;
    p.unshadowed = 0u;
#ifdef HAS_SPECULAR
    p.specular = surface_specular.rgb;
    p.shininess = surface_specular.w;
#endif
#if defined(HAS_EMISSION) && defined(OUTPUT_COLOR)
    p.emission = surface_emission;
#endif
#ifdef HAS_UNSHADOWED
    p.unshadowed = surface_unshadowed & 0xFFFFu;
#endif
    return p;
}

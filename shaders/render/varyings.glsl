// The rest of what surface_vertex.glsl hands to surface.glsl.
VARYING vec3 surface_from_eye; // small near the camera, where its derivatives must be exact
#ifdef HAS_FACETS
flat VARYING vec3 surface_normal;
flat VARYING vec3 surface_face; // the same, on the side that is seen
flat VARYING vec3 surface_ambient;
#else
VARYING vec3 surface_normal;
#endif
flat VARYING vec4 surface_specular;
flat VARYING vec3 surface_emission;
flat VARYING uint surface_unshadowed;
#if defined(HAS_MICROFACETS) || defined(HAS_NORMAL_MAP) || defined(HAS_OCCLUSION_MAP)
#define HAS_FINISH
flat VARYING vec4 surface_finish;
#endif
#ifdef HAS_NORMAL_MAP
flat VARYING float surface_handedness; // -1 if the instance is mirrored
#endif
#ifdef HAS_TANGENTS
VARYING vec4 surface_tangent;
#endif

#include "techniques/shadow/sun.glsl"

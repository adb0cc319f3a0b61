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

#include "techniques/shadow/sun.glsl"

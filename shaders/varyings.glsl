// The rest of what surface_vertex.glsl hands to surface.glsl.
VARYING vec3 surface_from_eye; // small near the camera, where its derivatives must be exact
VARYING vec3 surface_normal;
flat VARYING vec4 surface_specular;
flat VARYING vec3 surface_emission;
flat VARYING uint surface_unshadowed;

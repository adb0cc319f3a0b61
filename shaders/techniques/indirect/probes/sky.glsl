// The sky's light, shadowed and bounced, from the probes or from their picture.
// Fills: SLOT_SKY
#include "techniques/indirect/probes/lookup.glsl"

#if defined(SKY_OCCLUDED) && defined(PROBE_SPANS)
vec3 slot_sky_light(Point p) { return probe_lookup(p, PROBE_SKY_TEXELS); }
#elif defined(SKY_OCCLUDED)
uniform sampler2D probe_screen_sky;

vec3 slot_sky_light(Point p) { return texelFetch(probe_screen_sky, ivec2(gl_FragCoord.xy), 0).rgb; }
#endif

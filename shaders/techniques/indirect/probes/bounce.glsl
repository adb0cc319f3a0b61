// The bounce light of the lamps and the light of emitters, from the probes or from their picture.
// Fills: SLOT_BOUNCE
// Checked with: PROBE_BOUNCE SKY_OCCLUDED PROBE_SPANS=2
// Checked with: PROBE_BOUNCE SKY_OCCLUDED
#include "techniques/indirect/probes/lookup.glsl"

#if defined(PROBE_BOUNCE) && defined(PROBE_SPANS)
vec3 slot_bounce_light(Point p) { return probe_lookup(p, PROBE_BOUNCE_TEXELS); }
#elif defined(PROBE_BOUNCE)
uniform sampler2D probe_screen_bounce;

vec3 slot_bounce_light(Point p) { return texelFetch(probe_screen_bounce, ivec2(gl_FragCoord.xy), 0).rgb; }
#endif

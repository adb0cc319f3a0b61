// Compiled, but never drawn, to find the faults of a user's filter before a frame starts.
// Checked with: STORING_LIGHT=0 CALLS=2
#include "techniques/filter/linear_depth.glsl"

#include SLOT_STORE

uniform sampler2D checked_map;
out vec4 checked;

void main() {
    checked = gl_FragCoord;
#if defined(CALLS) && CALLS > 0
    checked = STORE_OF(STORING_LIGHT)(gl_FragCoord.z);
#endif
#if defined(CALLS) && CALLS > 1
    float seen = VISIBILITY_OF(STORING_LIGHT)(checked_map, gl_FragCoord.xy, gl_FragCoord.z);
    checked += seen;
#endif
}

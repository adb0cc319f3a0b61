// One tap.
// Fills: SLOT_FILTERS
#include "techniques/shadow/lookup.glsl"

float filter_hard(sampler2DShadow map, Lookup lookup) {
    return textureLod(map, vec3(lookup.at * lookup.texel, tap_depth(lookup, floor(lookup.at) + 0.5)), 0.0);
}
#define FILTER_hard(i, lookup, point, light, kernel) filter_hard(shadow_map_##i, lookup)

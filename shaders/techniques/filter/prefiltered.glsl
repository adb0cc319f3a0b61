// Looks up a map that holds a filter's `store` of each depth, by that filter's `visibility`.
// Fills: SLOT_FILTERS
#include "techniques/filter/linear_depth.glsl"
#include "techniques/shadow/lookup.glsl"

#include SLOT_STORE

// clang-format off
#define DECLARE_PREFILTERED(i, kind, tiles, by_depth, method, kernel) \
    uniform sampler2D shadow_stored_##i; \
    uniform vec4 shadow_depth_rows_##i[tiles > 0 ? 2 * tiles : 2];
LIGHT_SETUP(DECLARE_PREFILTERED)

// Casters are moved back by the steeper of their two slopes over the blur. The receiver allows for the other.
float receiver_depth(int i, Lookup lookup) {
    return lookup.depth - lights[i].bias.w * min(abs(lookup.slope.x), abs(lookup.slope.y));
}

#define FILTER_prefiltered(i, lookup, point, light, kernel) \
    clamp(VISIBILITY_OF(i)(shadow_stored_##i, lookup.at * lookup.texel, \
                           linear_depth(shadow_depth_rows_##i[2 * lookup.tile], \
                                        shadow_depth_rows_##i[2 * lookup.tile + 1], lookup.at, \
                                        receiver_depth(i, lookup))), 0.0, 1.0)
// clang-format on

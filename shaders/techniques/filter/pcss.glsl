// After Fernando, "Percentage-Closer Soft Shadows": finds how far away the blockers are, then filters over the penumbra
// that a light of this size throws from there.
// Fills: SLOT_FILTERS
#include "render/bilinear_compare.glsl"
#include "techniques/filter/depth_range.glsl"
#include "techniques/shadow/lookup.glsl"

#define DECLARE_PCSS(i) uniform sampler2D shadow_depth_##i, shadow_range_##i;
EACH_LIGHT(DECLARE_PCSS)

const int PCSS_SEARCHES = 24, PCSS_TAPS = 32;
const float PCSS_CONE = 0.8; // a tap counts if its blocker is at least this far, in radii of the tap
const mat2 GOLDEN_TURN = mat2(-0.7373689, 0.6754903, -0.6754903, -0.7373689);
const mat2 AFTER_SEARCHES = mat2(0.4971807, 0.8676470, -0.8676470, 0.4971807); // PCSS_SEARCHES such turns

// A bilinear tap reads up to a texel each way. The casters' own slope covers the longer of the two.
float bilinear_depth(Lookup lookup) { return lookup.depth - 1.05 * min(abs(lookup.slope.x), abs(lookup.slope.y)); }

float pcss_of_point(sampler2DShadow map, Lookup lookup) {
    return bilinear_compare(map, vec3(lookup.at * lookup.texel, bilinear_depth(lookup)));
}

// Taps whose results are known are left out, by the counts of the loops, since a software driver runs both sides of an
// `if`. That changes no pixel.
float filter_pcss(sampler2DShadow map, sampler2D depths, sampler2D ranges, bool ranged, int i, Lookup lookup, Point p,
                  Light light) {
    // How the map's texels and depth change along the light and across it.
    mat4 m = lights[i].tiles[lookup.tile].map_from_world;
    vec4 mapped = m * vec4(p.position, 1);
    vec3 at = mapped.xyz / mapped.w, scale = vec3(lights[i].texel.xx, 1) / mapped.w;
    vec3 across = normalize(cross(light.direction, abs(light.direction.y) < 0.9 ? vec3(0, 1, 0) : vec3(1, 0, 0)));
    vec4 steps[3] =
        vec4[](m * vec4(across, 0), m * vec4(cross(light.direction, across), 0), m * vec4(light.direction, 0));
    float rate = abs((steps[2].z - at.z * steps[2].w) * scale.z);
    // A blocker that is nearer by one unit of depth spreads its penumbra by this much.
    float spread = lights[i].position.w / (light.distance * rate);
    mat2x3 reach =
        mat2x3((steps[0].xyz - at * steps[0].w) * scale * spread, (steps[1].xyz - at * steps[1].w) * scale * spread);
    vec4 limits = lights[i].tiles[lookup.tile].rectangle * lights[i].texel.x + vec4(-0.5, -0.5, 0.5, 0.5);
    float texel_gap = 1.0 / max(max(length(reach[0].xy), length(reach[1].xy)), 1e-20);
    // The nearest caster is at a depth of 0 or more, and the search need not pass a quarter of the map.
    float farthest = clamp(lookup.depth, 0.0, 0.25 * lights[i].texel.x * texel_gap);

    // Each pixel turns the spirals, which trades bands for fine noise.
    float angle = 2.0 * PI * fract(dot(gl_FragCoord.xy, vec2(0.7548777, 0.5698403)));
    vec2 way = vec2(cos(angle), sin(angle));
    float sum = 0.0, weights = 0.0;
    // No blocker is farther from the point than the least depth around, and a tap counts only if its blocker is far
    // enough to cover it. So each look at the pyramid narrows the search, and the next look with it.
    float texels = length(abs(reach[0].xy) + abs(reach[1].xy)), widest = farthest;
    vec2 range = vec2(0, 1);
    for (int look = 0; ranged && look < 2; look++) {
        range = depth_range(ranges, lights[i].texel.x, lookup.at, texels * widest + 2.0);
        widest = min(widest, (lookup.depth - range.x) / PCSS_CONE);
    }
    // In the umbra, even the greatest depth around is nearer than any tap's, however wide the penumbra is.
    float rise = length(lookup.slope), fall = rise * texels + abs(reach[0].z) + abs(reach[1].z) + 0.3;
    bool settled = ranged && (!lookup.inside || range.y < bilinear_depth(lookup) - 2.0 * rise - fall * widest);
    float last_share = (sqrt(0.0625 + 3.0 * max(widest, 0.0) / max(farthest, 1e-30)) - 0.25) / 1.5;
    int searches = settled ? 0 : min(int(last_share * float(PCSS_SEARCHES - 1) + 1.01), PCSS_SEARCHES);
    vec2 first_way = way;
    for (int k = 0; k < searches; k++, way = GOLDEN_TURN * way) {
        float share = float(k) / float(PCSS_SEARCHES - 1), radius = farthest * share * (0.25 + 0.75 * share);
        vec3 offset = reach * way * radius;
        vec2 tap = floor(clamp(lookup.at + offset.xy, limits.xy, limits.zw)) + 0.5;
        float gap =
            lookup.depth + min(dot(lookup.slope, tap - lookup.at), offset.z) - texelFetch(depths, ivec2(tap), 0).x;
        // Only what lies within the cone toward the light can block it. A tap counts by its share of that cone's base.
        float weight = gap > PCSS_CONE * radius
                           ? (radius + 0.02 * farthest) * (0.3 + share) / pow(max(gap, 0.04 * farthest) + 1e-9, 2.0)
                           : 0.0;
        sum += weight * gap;
        weights += weight;
    }
    float gap = weights > 0.0 ? min(sum / weights, farthest) : 0.0, lit = 0.0;
    lookup.depth = bilinear_depth(lookup);
    // With no penumbra all taps are one.
    int taps = gap > 0.0 ? PCSS_TAPS : 1;
    way = AFTER_SEARCHES * first_way;
    for (int k = 0; k < taps; k++, way = GOLDEN_TURN * way) {
        float radius = gap * sqrt((float(k) + 0.5) / float(PCSS_TAPS));
        vec3 offset = reach * way * radius;
        vec2 tap = clamp(lookup.at + offset.xy, limits.xy, limits.zw);
        float depth = lookup.depth + min(dot(lookup.slope, tap - lookup.at), offset.z) - 0.3 * radius;
        lit += bilinear_compare(map, vec3(tap * lookup.texel, depth));
    }
    return lit / float(taps);
}
#define FILTER_pcss(i, lookup, point, light, kernel)                                                                   \
    (kernel == 0                                                                                                       \
         ? pcss_of_point(shadow_map_##i, lookup)                                                                       \
         : filter_pcss(shadow_map_##i, shadow_depth_##i, shadow_range_##i, kernel == 2, i, lookup, point, light))

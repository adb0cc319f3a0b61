// Tests a point against the real triangles that the four texels around it name.
// Fills: SLOT_FILTERS
#include "render/bilinear_compare.glsl"
#include "techniques/shadow/lookup.glsl"

#define DECLARE_GEOMETRIC(i)                                                                                           \
    uniform usampler2D shadow_numbers_##i;                                                                             \
    uniform samplerBuffer shadow_outlines_##i;
EACH_LIGHT(DECLARE_GEOMETRIC)

// A texel's number is 0 if it is empty, 1 if its triangle has no outline, and else the triangle's place plus 2.
// A triangle is three texels of `outlines`: its edges as lines that give the distance inside, doubled where the surface
// goes on across the edge; and in their w, its plane.
float filter_geometric(sampler2DShadow map, usampler2D numbers, samplerBuffer outlines, Lookup lookup,
                       bool some_lack_outlines) {
    // Only where the four texels disagree is there an edge to find. They are tested against the nearest of the
    // receiver's own depths there, less what was added for its slope when it was drawn.
    vec2 corner = floor(lookup.at + 0.5), steep = abs(lookup.slope);
    float rise = dot(lookup.slope, corner - lookup.at) - 0.5 * (steep.x + steep.y);
    float around =
        bilinear_compare(map, vec3(corner * lookup.texel, lookup.depth + rise + 0.45 * max(steep.x, steep.y)));
    int left = around > 0.01 && around < 0.99 && lookup.inside ? 4 : 0;
    float visibility = left > 0 ? 1.0 : step(0.5, around);
    vec2 toward = step(0.5, fract(lookup.at)) * 2.0 - 1.0;
    vec3 at = vec3(lookup.at, 1);
    for (int i = 0; i < left; i++) {
        vec2 tap = floor(lookup.at) + 0.5 + vec2(i & 1, i >> 1) * toward;
        int number = int(texelFetch(numbers, ivec2(tap), 0).x), first = 3 * max(number - 2, 0);
        vec4 a = texelFetch(outlines, first), b = texelFetch(outlines, first + 1), c = texelFetch(outlines, first + 2);
        vec3 inside = vec3(dot(a.xyz, at), dot(b.xyz, at), dot(c.xyz, at)), plane = vec3(a.w, b.w, c.w);
        float slack = 0.02 * dot(abs(plane.xy) + steep, vec2(1)) + 1e-6 * abs(plane.z);
        bool hides = all(greaterThan(inside, vec3(-0.002))) && dot(plane, at) + slack < lookup.depth;

        // A neighbour too thin to own a texel may be the one that covers the point. Then the texel's own answer stands.
        vec3 goes_on = step(2.0, vec3(dot(a.xy, a.xy), dot(b.xy, b.xy), dot(c.xy, c.xy)));
        float stored = dot(plane, vec3(tap, 1)) + 0.5 * max(abs(plane.x), abs(plane.y)) + slack;
        bool nearly = all(greaterThan(inside + goes_on * (i == 0 ? 0.5 : 0.25), vec3(0)));
        hides = number > 1 && (hides || (nearly && stored < tap_depth(lookup, tap)));

        // Without an outline, the edge is the contour between the four texels.
        if (some_lack_outlines && number == 1)
            hides = bilinear_compare(map, vec3(lookup.at * lookup.texel, lookup.depth + min(rise, 0.0))) < 0.5;
        if (hides) {
            visibility = 0.0;
            break;
        }
    }
    return visibility;
}
#define FILTER_geometric(i, lookup, point, light, kernel)                                                              \
    filter_geometric(shadow_map_##i, shadow_numbers_##i, shadow_outlines_##i, lookup, true)
#define FILTER_outlines(i, lookup, point, light, kernel)                                                               \
    filter_geometric(shadow_map_##i, shadow_numbers_##i, shadow_outlines_##i, lookup, false)

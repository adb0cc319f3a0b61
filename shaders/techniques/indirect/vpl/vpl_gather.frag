// Adds the light of 16 VPLs to the grid. Lengths are in radii of each VPL's patch.
// Checked with: VPL_PATCH VPL_VISIBILITY
// Checked with: VPL_DISC
// Checked with: VPL_POINT
#include "render/bilinear_compare.glsl"
#include "techniques/indirect/vpl/bounce_grid.glsl"

// For each: its place from the eye, with 1 / radius; its intensity, with its flatness; three rows that lead from there
// to its map's space; and the centre of its map, in texels.
uniform vec4 vpls[16 * 6];
uniform sampler2D shapes; // normal and depth
uniform sampler2DShadow maps;
uniform vec4 map_sizes; // a texel's width and height; half a map's side; the near plane

out vec4 result;

float visibility(int v, vec3 offset, vec3 normal, float distance) {
#ifdef VPL_VISIBILITY
    // The point is lifted clear of its own surface's texels. Moved toward the VPL, it might come through a wall.
    const float LIFT_TEXELS = 1.2, LEAST_LIFT = 0.03; // in texels of the map at that distance, and in radii
    vec4 lifted = vec4(offset + normal * (distance * (LIFT_TEXELS / map_sizes.z) + LEAST_LIFT), 1);
    vec3 p = vec3(dot(vpls[v + 2], lifted), dot(vpls[v + 3], lifted), max(dot(vpls[v + 4], lifted), 0.0));
    float scale = 1.0 / (abs(p.x) + abs(p.y) + p.z + 1e-9);
    vec2 at = clamp(vec2(p.x - p.y, p.x + p.y) * (scale * map_sizes.z), 0.5 - map_sizes.z, map_sizes.z - 0.5);
    return bilinear_compare(maps, vec3((vpls[v + 5].xy + at) * map_sizes.xy, 1.0 - map_sizes.w * scale));
#else
    return 1.0;
#endif
}

vec3 light_from(int v, vec3 position, vec3 normal) {
    vec3 offset = (position - vpls[v].xyz) * vpls[v].w;
    float squared = dot(offset, offset) + 1e-9, distance = sqrt(squared);
    // The two cosines, each times the distance.
    float height = dot(offset, vpls[v + 4].xyz), facing = max(-dot(offset, normal), 0.0);
#if defined(VPL_POINT)
    // A point sends its flux over the whole sphere: a quarter of the intensity that a disc has along its normal.
    float strength = 0.25 * facing / (distance * (squared + 1.0));
#elif defined(VPL_DISC)
    float strength = max(height, 0.0) * facing / (squared * (squared + 1.0));
#else
    // Softening the distance spreads a VPL over its patch, so that it makes no hot spot. But a point at `height` over a
    // wall of such VPLs then gets only height / soft_height of its light. The second term gives the rest back, from the
    // VPLs nearby: over a wall that meets the point's own surface squarely, it sums to just what was lost.
    const float SOFTENING = 3.0;
    float inverse = 1.0 / (squared + SOFTENING), soft_squared = height * height + SOFTENING;
    float lost = 4.0 * (sqrt(soft_squared) - height) * soft_squared * inverse;
    float kept = mix(2.0 * SOFTENING * height * inverse, lost, vpls[v + 1].w);
    float strength = height > 0.0 ? (height + kept) * facing * inverse * inverse : 0.0;
#endif
    return vpls[v + 1].rgb * (strength * visibility(v, offset, normal, distance));
}

void main() {
    vec4 shape = texelFetch(shapes, ivec2(gl_FragCoord.xy), 0);
    vec3 position = bounce_point(gl_FragCoord.xy, shape.w);
#define ONE(i) light_from(6 * (i), position, shape.xyz)
#define FOUR(i) ONE(i) + ONE(i + 1) + ONE(i + 2) + ONE(i + 3)
    result = vec4(FOUR(0) + FOUR(4) + FOUR(8) + FOUR(12), 0);
}

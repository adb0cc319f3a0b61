// The light at a point, from those of the eight probes around it that see it. See probe_textures.c for the layout.
#include "render/point.glsl"

#ifdef PROBE_SPANS
uniform usampler2DArray probe_light;
uniform sampler2DArray probe_depths;
uniform sampler2D probe_planes;
uniform vec3 probe_span_lows[PROBE_SPANS], probe_span_highs[PROBE_SPANS], probe_span_scales[PROBE_SPANS];
uniform vec3 probe_shift, probe_grid;
uniform float probe_spacing, probe_tail;

const int PROBE_BOUNCE_TEXELS = 0, PROBE_SKY_TEXELS = 32;
const float PROBE_DEPTH_SIDE = 6.0, PROBE_DEPTH_NEAR = 0.03, PROBE_OFFSET_STEPS = 512.0;

// In spacings: how far a point is moved off its surface, and toward the eye, before a probe is asked whether it sees
// it.
const float PROBE_NORMAL_BIAS = 0.1, PROBE_VIEW_BIAS = 0.2;

// Probes whose weights add up to this are enough to light a point.
const float PROBE_ENOUGH = 0.02;

vec3 probe_coordinates(vec3 position) {
    vec3 at = probe_shift;
    for (int i = 0; i < PROBE_SPANS; i++) {
        vec3 within = clamp(position, probe_span_lows[i], probe_span_highs[i]), beyond = position - within;
        at += probe_span_scales[i] * (within - probe_span_lows[i] + probe_tail * (beyond / (abs(beyond) + probe_tail)));
    }
    return clamp(at, vec3(0), probe_grid - 1.001);
}

// How far `way`, in spacings, goes toward the first surface that the probe sees there: below 1 its end is in view.
float probe_reach(ivec2 row, vec3 way) {
    vec3 size = abs(way);
    float depth = max(max(size.x, size.y), max(size.z, 1e-9));
    vec4 turned = size.x == depth ? vec4(way, 0) : size.y == depth ? vec4(way.yzx, 1) : vec4(way.zxy, 2);
    vec2 at = (turned.yz * (0.9999 / depth) + 1.0) * (PROBE_DEPTH_SIDE / 2.0), texel = floor(at), share = at - texel;
    float face = turned.w + (turned.x < 0.0 ? 3.0 : 0.0);
    vec4 corners =
        texelFetch(probe_depths, ivec3((face * PROBE_DEPTH_SIDE + texel.y) * PROBE_DEPTH_SIDE + texel.x, row), 0);
    vec2 sides = mix(corners.xy, corners.zw, share.y);
    return mix(sides.x, sides.y, share.x) * depth * (1.0 / PROBE_DEPTH_NEAR);
}

vec3 probe_color(uint word, float weight) {
    return vec3(ivec3(uvec3(word, word >> 8, word >> 16) & 255u)) * (uintBitsToFloat(word >> 24 << 23) * weight);
}

struct ProbeQuery {
    int first, triangle, term; // the cell's first probe, the normal's texel, and where the wanted light's texels start
    vec3 blend;                // of that triangle's corners
    vec3 share;                // the place in the cell
    vec3 from_low, from_high;  // to the moved point from the cell's planes, in spacings
    vec3 face;
    float lift; // of that point above the plane behind which no probe counts
};

// The light of one corner's probe, and 1, both times its weight.
vec4 probe_tap(ProbeQuery q, ivec3 corner) {
    int index = q.first + corner.x + int(probe_grid.x) * (corner.y + int(probe_grid.y) * corner.z);
    ivec2 row = ivec2(index & 511, index >> 9);
    uvec4 words = texelFetch(probe_light, ivec3(q.term + q.triangle, row), 0);
    vec3 offset = vec3(ivec3(uvec3(words.w, words.w >> 10, words.w >> 20) & 1023u)) * (1.0 / PROBE_OFFSET_STEPS) - 1.0;
    vec3 way = mix(q.from_low, q.from_high, bvec3(corner)) - offset;
    vec3 shares = mix(1.001 - q.share, q.share + 0.001, bvec3(corner));
    float reach = probe_reach(row, way), height = q.lift - dot(way, q.face);
    // A hidden probe keeps a trace of weight, which falls steeply, so that the least hidden serve where none sees.
    float hidden = 1.0 / max(reach, 1.0);
    hidden *= hidden, hidden *= hidden, hidden *= hidden, hidden *= hidden;
    float seen = clamp(5.0 - 5.0 * reach, 0.0, 1.0), before = clamp(8.0 * height, 0.0, 1.0);
    float weight = shares.x * shares.y * shares.z * before * (seen * seen + 1e-7 * hidden);
    vec3 blend = q.blend * weight;
    return vec4(probe_color(words.x, blend.x) + probe_color(words.y, blend.y) + probe_color(words.z, blend.z), weight);
}

// The sum of the taps of the cell that holds `inside`, for a point that has been moved by `bias` spacings. Probes
// count as far as `behind` spacings behind its surface.
vec4 probe_cell(ProbeQuery q, vec3 position, vec3 bias, vec3 inside, float behind) {
    vec3 at = probe_coordinates(inside);
    ivec3 cell = ivec3(at);
    q.share = at - vec3(cell);
    q.first = cell.x + int(probe_grid.x) * (cell.y + int(probe_grid.y) * cell.z);
    vec2 x = texelFetch(probe_planes, ivec2(cell.x, 0), 0).xy, y = texelFetch(probe_planes, ivec2(cell.y, 1), 0).xy,
         z = texelFetch(probe_planes, ivec2(cell.z, 2), 0).xy;
    q.from_low = (position - vec3(x.x, y.x, z.x)) / probe_spacing + bias;
    q.from_high = (position - vec3(x.y, y.y, z.y)) / probe_spacing + bias;
    q.lift = dot(bias, q.face) + behind;
    return probe_tap(q, ivec3(0, 0, 0)) + probe_tap(q, ivec3(1, 0, 0)) + probe_tap(q, ivec3(0, 1, 0)) +
           probe_tap(q, ivec3(1, 1, 0)) + probe_tap(q, ivec3(0, 0, 1)) + probe_tap(q, ivec3(1, 0, 1)) +
           probe_tap(q, ivec3(0, 1, 1)) + probe_tap(q, ivec3(1, 1, 1));
}

// What a white matte surface would show.
vec3 probe_lookup(Point p, int term) {
    ProbeQuery q;
    vec3 size = abs(p.normal);
    size *= 2.0 / max(size.x + size.y + size.z, 1e-9);
    vec3 at_axis = vec3(greaterThan(size, vec3(1)));
    float triangle = max(3.0 - dot(at_axis, vec3(3, 2, 1)), 0.0);
    q.blend = triangle == 3.0 ? 1.0 - size : size - at_axis;
    q.triangle = int(triangle + dot(vec3(lessThan(p.normal, vec3(0))), vec3(4, 8, 16)));
    q.term = term;
    q.face = p.face;
    // The way to the eye crosses no wall. A point in a nook that its own probes hardly see goes further along it.
    float farthest = 0.9 * p.depth / probe_spacing, further = 0.0;
    vec3 lift = p.face * PROBE_NORMAL_BIAS;
    vec4 sum = vec4(0);
    for (int i = 0; i < 3 && sum.w < 0.99 * PROBE_ENOUGH; i++) {
        vec4 found = probe_cell(q, p.position, lift + p.eye * min(PROBE_VIEW_BIAS + further, farthest),
                                p.position + (lift + p.eye * min(further, farthest)) * probe_spacing, further);
        sum += found * min((PROBE_ENOUGH - sum.w) / max(found.w, 1e-20), 1.0);
        further = 2.0 * further + 0.5;
        lift *= 0.1; // in a narrow gap it may have crossed the other side
    }
    return sum.rgb / max(sum.w, 1e-14);
}
#endif

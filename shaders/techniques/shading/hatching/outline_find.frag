// Marks the pixels on silhouettes and creases with the weight of their line.
uniform sampler2D shapes; // see hatch.frag; no surface is a zero normal, very far away
uniform vec2 pixel_size;  // in the world: at depth 0, and for each unit of depth
uniform float crease_cosine;
uniform int reach; // the pixels between those that are compared, and so the width of a mark

out float result;

// Chosen by eye.
const float LEAST_STEP = 4.0;    // in pixels' widths: a smaller change of depth is no silhouette
const float STEP_RATIO = 2.0;    // a silhouette's step in depth is this many times the one before it,
const float BEND_RATIO = 3.0;    // and a crease's change of normal this many times
const float CREASE_WEIGHT = 0.9; // of its line, where a silhouette's is 1
const float BACKGROUND = 1e29;   // pixels with no surface are further than this

vec4 shape_at(ivec2 offset) {
    return texelFetch(shapes, clamp(ivec2(gl_FragCoord.xy) + offset, ivec2(0), textureSize(shapes, 0) - 1), 0);
}

float bend(vec4 a, vec4 b) {
    return 1.0 - dot(a.xyz, b.xyz) * inversesqrt(max(dot(a.xyz, a.xyz) * dot(b.xyz, b.xyz), 1e-12));
}

// A step counts only if it is much greater than the step before, or a steep or tightly curved surface would be all
// edge. Of the two pixels at an edge, the nearer is marked.
float edge(vec4 before, vec4 here, vec4 after, float pixel, bool forward) {
    float drop = after.w - here.w, slope = before.w > BACKGROUND ? 0.0 : abs(here.w - before.w);
    float silhouette = smoothstep(1.0, 2.0, drop / (STEP_RATIO * slope + LEAST_STEP * pixel));
    float sharp = bend(here, after);
    bool crease = sharp > 1.0 - crease_cosine && sharp > BEND_RATIO * bend(before, here) &&
                  (abs(drop) < LEAST_STEP * pixel ? forward : drop > 0.0);
    return max(silhouette, crease ? CREASE_WEIGHT : 0.0);
}

void main() {
    vec4 here = shape_at(ivec2(0)), left = shape_at(ivec2(-reach, 0)), right = shape_at(ivec2(reach, 0));
    vec4 below = shape_at(ivec2(0, -reach)), above = shape_at(ivec2(0, reach));
    float pixel = (pixel_size.x + pixel_size.y * here.w) * float(reach);
    result = length(here.xyz) * max(max(edge(left, here, right, pixel, true), edge(right, here, left, pixel, false)),
                                    max(edge(below, here, above, pixel, true), edge(above, here, below, pixel, false)));
}

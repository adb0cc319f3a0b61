// Marks the pixels on silhouettes and creases with the weight of their line.
uniform sampler2D shapes; // see hatch.frag; no surface is a zero normal, very far away
uniform vec2 pixel_size;  // in the world: at depth 0, and for each unit of depth
uniform float crease_cosine;
uniform int reach; // the pixels between those that are compared, and so the width of a mark

out float result;

vec4 shape_at(ivec2 offset) {
    return texelFetch(shapes, clamp(ivec2(gl_FragCoord.xy) + offset, ivec2(0), textureSize(shapes, 0) - 1), 0);
}

float bend(vec4 a, vec4 b) {
    return 1.0 - dot(a.xyz, b.xyz) * inversesqrt(max(dot(a.xyz, a.xyz) * dot(b.xyz, b.xyz), 1e-12));
}

// A step counts only if it is much greater than the step before, or a steep or tightly curved surface would be all
// edge. Of the two pixels at an edge, the nearer is marked.
float edge(vec4 before, vec4 here, vec4 after, float pixel, bool forward) {
    float drop = after.w - here.w, slope = before.w > 1e29 ? 0.0 : abs(here.w - before.w);
    float silhouette = smoothstep(1.0, 2.0, drop / (2.0 * slope + 4.0 * pixel));
    float sharp = bend(here, after);
    bool crease = sharp > 1.0 - crease_cosine && sharp > 3.0 * bend(before, here) &&
                  (abs(drop) < 4.0 * pixel ? forward : drop > 0.0);
    return max(silhouette, crease ? 0.9 : 0.0);
}

void main() {
    vec4 here = shape_at(ivec2(0)), left = shape_at(ivec2(-reach, 0)), right = shape_at(ivec2(reach, 0));
    vec4 below = shape_at(ivec2(0, -reach)), above = shape_at(ivec2(0, reach));
    float pixel = (pixel_size.x + pixel_size.y * here.w) * float(reach);
    result = length(here.xyz) * max(max(edge(left, here, right, pixel, true), edge(right, here, left, pixel, false)),
                                    max(edge(below, here, above, pixel, true), edge(above, here, below, pixel, false)));
}

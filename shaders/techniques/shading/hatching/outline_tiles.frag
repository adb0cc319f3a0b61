// For each square tile of the picture, 0 if outline_find.frag can mark none of its pixels, and else 1. A tile is clear
// if all of it is background, or if it is nearly flat: then it has neither a crease nor a step in depth.
uniform sampler2D shapes; // see hatch.frag
uniform vec2 pixel_size;  // in the world: at depth 0, and for each unit of depth
uniform float half_crease_cosine;
uniform int reach, tile_side;

out float result;

const float LEEWAY = 0.5;     // in pixels' widths; a silhouette's step is eight times as much
const float MOST_RANGE = 1.3; // within this ratio of depths, no step along a plane is twice the one before it

vec4 shape_at(ivec2 pixel) { return texelFetch(shapes, clamp(pixel, ivec2(0), textureSize(shapes, 0) - 1), 0); }

// What changes evenly from pixel to pixel on a plane. It is its own inverse.
float even(float depth) { return pixel_size.y > 0.0 ? 1.0 / depth : depth; }

void main() {
    int last = tile_side + 2 * reach - 1;
    ivec2 corner = ivec2(gl_FragCoord.xy) * tile_side - reach;
    vec4 first = shape_at(corner);
    vec2 others = vec2(shape_at(corner + ivec2(last, 0)).w, shape_at(corner + ivec2(0, last)).w);
    float start = even(first.w), nearest = first.w, farthest = first.w, off_plane = 0.0, bent = 0.0, surfaces = 0.0;
    vec2 slope = (vec2(even(others.x), even(others.y)) - start) / float(last);
    vec3 normal = first.xyz * inversesqrt(max(dot(first.xyz, first.xyz), 1e-12));
    for (int y = 0; y <= last; y++) {
        for (int x = 0; x <= last; x++) {
            vec4 shape = shape_at(corner + ivec2(x, y));
            float weight = length(shape.xyz);
            surfaces += weight;
            bent = max(bent, weight * half_crease_cosine - dot(shape.xyz, normal));
            off_plane = max(off_plane, abs(shape.w - even(start + dot(slope, vec2(x, y)))));
            nearest = min(nearest, shape.w);
            farthest = max(farthest, shape.w);
        }
    }
    bool is_flat = bent == 0.0 && farthest < MOST_RANGE * nearest &&
                   off_plane < LEEWAY * (pixel_size.x + pixel_size.y * nearest) * float(reach);
    result = surfaces == 0.0 || is_flat ? 0.0 : 1.0;
}

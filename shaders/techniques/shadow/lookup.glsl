// Where a point falls in a shadow map, with the bias. Every filter starts from here.
#include "render/light_data.glsl"

struct Lookup {
    vec2 at;     // in texels
    float depth; // of the receiver, biased
    vec2 slope;  // how that changes from texel to texel
    float texel; // the side of one, as a texture coordinate
    bool inside; // else nothing shadows the point
    int tile;
};

bool tile_holds(TileData tile, vec4 p) {
    return all(greaterThan(vec4(p.xy, tile.rectangle.zw * p.w), vec4(tile.rectangle.xy * p.w, p.xy)));
}

vec4 map_point(int i, int tile, vec3 position, vec3 toward_light) {
    return lights[i].tiles[tile].map_from_world * vec4(position + toward_light * lights[i].bias.x, 1);
}

vec2 map_slope(int i, int tile, vec3 position, vec3 face, vec3 toward_light) {
    // A face that is edge-on to the light would ask for endless bias, so it is taken as tilted a little toward it.
    vec3 normal = face + toward_light * max(0.05 - dot(face, toward_light), 0.0);
    vec4 plane = vec4(normal, -dot(normal, position));
    vec3 tilt = vec3(dot(plane, lights[i].tiles[tile].plane_rows[0]), dot(plane, lights[i].tiles[tile].plane_rows[1]),
                     dot(plane, lights[i].tiles[tile].plane_rows[2]));
    return tilt.xy * (-lights[i].bias.z * lights[i].texel.y / tilt.z);
}

Lookup lookup_in(int i, int tile, Point p, Light light) {
    vec4 mapped = map_point(i, tile, p.position, light.direction);
    vec3 at = mapped.xyz / mapped.w;
    return Lookup(at.xy * lights[i].texel.x, min(at.z, 1.0) - lights[i].bias.y,
                  map_slope(i, tile, p.position, p.face, light.direction), lights[i].texel.y,
                  tile_holds(lights[i].tiles[tile], mapped), tile);
}

// Of the tiles that hold the point, the one with the finest texels there. A tile reaches past the receivers that it was
// fitted to, where its range of depth may not serve; so one whose range holds the point comes before any other.
int finest_tile(int i, int tiles, vec3 position) {
    int best = 0;
    float least = 3e38;
    bool best_in_range = false;
    for (int t = 0; t < tiles && tiles > 1; t++) {
        vec4 mapped = lights[i].tiles[t].map_from_world * vec4(position, 1);
        float area = lights[i].tiles[t].choice.x * mapped.w * mapped.w * mapped.w;
        bool in_range = mapped.z > 0.0 && mapped.z < mapped.w;
        bool better = (in_range == best_in_range ? area < least : in_range) && tile_holds(lights[i].tiles[t], mapped);
        best = better ? t : best;
        least = better ? area : least;
        best_in_range = better ? in_range : best_in_range;
    }
    return best;
}

// The cascade at a depth in view; its fraction is how far the next has taken over.
float cascade_at(int i, int tiles, float depth) {
    float cascade = 0.0;
    for (int t = 0; t < tiles - 1; t++) {
        vec2 fade = lights[i].tiles[t].choice.yz;
        cascade += clamp((depth - fade.x) / (fade.y - fade.x), 0.0, 1.0);
    }
    return cascade;
}

// The depth to test a tap against. It follows the receiver's plane only toward the light: away from it the surface may
// bend up, and would shadow its own extension.
float tap_depth(Lookup lookup, vec2 tap) { return lookup.depth + min(dot(lookup.slope, tap - lookup.at), 0.0); }

float tap_test(sampler2DShadow map, Lookup lookup, vec2 tap) {
    return textureLod(map, vec3(tap * lookup.texel, tap_depth(lookup, tap)), 0.0);
}

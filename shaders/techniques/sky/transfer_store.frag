// Gives one side of a vertex four coefficients of its point. A point inside a solid takes the mean of its neighbours
// outside, as bake_fill_buried does in C.
#include "techniques/sky/coefficients.glsl"
#include "techniques/sky/table_draw.glsl"

uniform sampler2D points;      // from hemicube_turn.frag
uniform usampler2D side_lists; // from bake_list_sides
uniform int quads;
uniform float buried_below; // a first coefficient
out vec4 result;

const int MOST_NEIGHBOURS = 4096; // drivers cut long loops short

vec4 quad_of(int point, int quad) { return transfer_texel(points, point * (quads + 1) + quad); }

bool is_buried(int point) { return quad_of(point, 0).x < buried_below && quad_of(point, quads).x > 0.0; }

void main() {
    int index = drawn_index(), quad = index % quads, list = transfer_word(side_lists, index / quads);
    vec4 transfer = vec4(0);
    if (list > 0) {
        int point = transfer_word(side_lists, list), taken = 0;
        int neighbours = is_buried(point) ? min(transfer_word(side_lists, list + 1), MOST_NEIGHBOURS) : 0;
        for (int i = 0; i < neighbours; i++) {
            int neighbour = transfer_word(side_lists, list + 2 + i);
            if (is_buried(neighbour)) continue;
            transfer += quad_of(neighbour, quad);
            taken++;
        }
        transfer = taken > 0 ? transfer / float(taken) : quad_of(point, quad);
    }
    result = coefficients_packed(transfer);
}

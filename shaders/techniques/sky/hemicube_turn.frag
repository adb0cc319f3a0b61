// Turns each hemicube's harmonics from its own frame into the world's, as harmonics_rotate does in C. A point gets one
// texel for each four harmonics, and a last one that is 1 if its normal points at the back of a surface.
#include "techniques/sky/table_draw.glsl"

uniform sampler2D hemicubes; // the nearness of fronts and backs
uniform sampler2D sums;      // from hemicube_project.frag
uniform sampler2D frames;    // three axes for each hemicube; w is 0 if nothing was drawn on it
uniform sampler2D nodes;     // a row for each node of a quadrature: its direction and weight, then its harmonics
uniform int side, columns, bands;
uniform float cosine_factors[8]; // what Lambert's cosine does to each band
out vec4 result;

int band_of(int index) { return int(sqrt(float(index) + 0.5)); }

// One real harmonic, by the recurrences of engine/base/harmonics.c. Those past the last band are 0.
float harmonic(int index, vec3 direction) {
    int band = band_of(index), signed_order = index - band * (band + 1), order = abs(signed_order);
    float value = order > 0 ? 0.39894228 : 0.28209479, before = 0.0;
    vec2 around = vec2(1, 0); // the parts of (x + iy)^order
    for (int m = 1; m <= order; m++) {
        value *= -sqrt(float(2 * m + 1) / float(2 * m));
        around = vec2(around.x * direction.x - around.y * direction.y, around.y * direction.x + around.x * direction.y);
    }
    for (int l = order + 1; l <= band; l++) {
        float up = sqrt(float(4 * l * l - 1) / float(l * l - order * order));
        float down = sqrt(float((l - 1) * (l - 1) - order * order) / abs(float(4 * (l - 1) * (l - 1) - 1)));
        float next = up * (direction.z * value - down * before);
        before = value;
        value = next;
    }
    return band < bands ? value * (signed_order < 0 ? around.y : around.x) : 0.0;
}

vec4 four_harmonics(int quad, vec3 direction) {
    vec4 values;
    for (int k = 0; k < 4; k++) values[k] = harmonic(4 * quad + k, direction);
    return values;
}

vec4 turned(int slot, int quad, int quads, mat3 world_from_point) {
    vec4 sum = vec4(0);
    for (int node = 0; node < 2 * bands * bands; node++) {
        float value = 0.0;
        for (int q = 0; q < quads; q++)
            value += dot(texelFetch(sums, ivec2(slot, q), 0), texelFetch(nodes, ivec2(q + 1, node), 0));
        vec4 place = texelFetch(nodes, ivec2(0, node), 0);
        sum += value * place.w * four_harmonics(quad, world_from_point * place.xyz);
    }
    return sum;
}

void main() {
    int quads = (bands * bands + 3) / 4, index = drawn_index(), slot = index / (quads + 1), quad = index % (quads + 1);
    vec4 normal = texelFetch(frames, ivec2(2, slot), 0);
    if (quad == quads) {
        vec2 above = texelFetch(hemicubes, side * ivec2(slot % columns, 3 * (slot / columns)) + side / 2, 0).xy;
        result = vec4(above.y > above.x);
    } else if (normal.w > 0.0) {
        vec3 x = texelFetch(frames, ivec2(0, slot), 0).xyz, y = texelFetch(frames, ivec2(1, slot), 0).xyz;
        result = turned(slot, quad, quads, mat3(x, y, normal.xyz));
    } else { // an open surface has a closed form
        result = four_harmonics(quad, normal.xyz);
        for (int k = 0; k < 4; k++) result[k] *= cosine_factors[band_of(4 * quad + k)];
    }
}

// Lights one side of a vertex: the dot product of its coefficients with the sky's, as vertex_light.c takes it in C.
#include "techniques/sky/coefficients.glsl"
#include "techniques/sky/table_draw.glsl"

uniform sampler2D coefficients; // by side, four to a texel
uniform int first_side, quads;
uniform int swap;                 // 1 if front and back change places
uniform vec4 even[64], spots[64]; // the two parts of the sky
uniform vec3 least;               // times the first coefficient, the light under the sky's darkest radiance
out vec4 result;

void main() {
    int first = (first_side + (drawn_index() ^ swap)) * quads;
    vec4 from_even = vec4(0), from_spots = vec4(0);
    for (int q = 0; q < quads; q++) {
        vec4 four = coefficients_unpacked(transfer_texel(coefficients, first + q));
        from_even += mat4(even[4 * q], even[4 * q + 1], even[4 * q + 2], even[4 * q + 3]) * four;
        from_spots += mat4(spots[4 * q], spots[4 * q + 1], spots[4 * q + 2], spots[4 * q + 3]) * four;
    }
    vec3 floor_light = least * coefficients_unpacked(transfer_texel(coefficients, first)).x;
    result = vec4(max(from_even.rgb, floor_light) + max(from_spots.rgb, 0.0), 0);
}

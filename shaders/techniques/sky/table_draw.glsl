// For fragment shaders that table_draw runs on a range of a table's texels.
#include "techniques/sky/table.glsl"

uniform int drawn_width, drawn_first, drawn_last;

// Counts from the start of the range, and discards a fragment outside it.
int drawn_index() {
    int index = int(gl_FragCoord.y) * drawn_width + int(gl_FragCoord.x);
    if (index < drawn_first || index > drawn_last) discard;
    return clamp(index, drawn_first, drawn_last) - drawn_first;
}

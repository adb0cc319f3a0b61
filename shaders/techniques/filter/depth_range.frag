// Makes the finest level of the pyramid from a map, or all its levels from the finest.
// Checked with: ALL_LEVELS
#include "techniques/filter/depth_range.glsl"

uniform sampler2D source;

out vec4 result;

void main() {
    ivec2 cell = ivec2(gl_FragCoord.xy), last = textureSize(source, 0) - 1;
#ifdef ALL_LEVELS
    int level = 0;
    while (level < RANGE_LEVELS - 1 && cell.x >= range_start(level + 1)) level++;
    ivec2 first = ivec2(cell.x - range_start(level), cell.y) << level, end = min(first + (2 << level), last + 1);
#else
    ivec2 first = min(cell * range_cell(last.x + 1), last), end = min(first + range_cell(last.x + 1), last + 1);
#endif
    vec2 range = vec2(1, 0);
    for (int y = first.y; y < end.y; y++) {
        for (int x = first.x; x < end.x; x++) {
#ifdef ALL_LEVELS
            vec2 texel = texelFetch(source, ivec2(x, y), 0).xy;
#else
            vec2 texel = texelFetch(source, ivec2(x, y), 0).xx;
#endif
            range = vec2(min(range.x, texel.x), max(range.y, texel.y));
        }
    }
    result = vec4(range, 0, 0);
}

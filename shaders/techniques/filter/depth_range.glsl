// A pyramid of the least and the greatest depths of a map, with its levels side by side. Each texel holds those of its
// own cell and the three to its right and above, so one fetch bounds any square that is no wider than a cell.
const int RANGE_CELLS = 128, RANGE_LEVELS = 8;

int range_cell(int map_side) { return (map_side + RANGE_CELLS - 1) / RANGE_CELLS; }
int range_start(int level) { return 2 * RANGE_CELLS - (2 * RANGE_CELLS >> level); }

// Of the texels within `reach` of a point, both in texels.
vec2 depth_range(sampler2D pyramid, float map_side, vec2 at, float reach) {
    float cell = float(range_cell(int(map_side)));
    int level = clamp(int(ceil(log2(2.0 * reach / cell))), 0, RANGE_LEVELS - 1);
    ivec2 first = ivec2(clamp(at - reach, 0.0, map_side - 1.0) / cell) >> level;
    return texelFetch(pyramid, ivec2(range_start(level) + first.x, first.y), 0).xy;
}

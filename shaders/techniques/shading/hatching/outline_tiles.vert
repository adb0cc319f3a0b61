// Two triangles over each tile that outline_tiles.frag has not cleared, and with WITH_NEIGHBOURS over those beside it.
// Checked with: WITH_NEIGHBOURS
uniform sampler2D tiles;
uniform vec2 tile_in_clip; // a tile's sides

#ifdef WITH_NEIGHBOURS
const int AROUND = 1;
#else
const int AROUND = 0;
#endif

void main() {
    ivec2 count = textureSize(tiles, 0), tile = ivec2(gl_VertexID / 6 % count.x, gl_VertexID / 6 / count.x);
    float wanted = 0.0;
    for (int y = -AROUND; y <= AROUND; y++)
        for (int x = -AROUND; x <= AROUND; x++)
            wanted = max(wanted, texelFetch(tiles, clamp(tile + ivec2(x, y), ivec2(0), count - 1), 0).x);
    int corner = gl_VertexID % 3 + gl_VertexID / 3 % 2;
    gl_Position = vec4((vec2(tile) + wanted * vec2(corner & 1, corner >> 1)) * tile_in_clip - 1.0, 1, 1);
}

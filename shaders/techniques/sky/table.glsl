// Lists that lie row by row in a texture; see engine/techniques/sky/texel_table.h.
vec4 transfer_texel(sampler2D table, int index) {
    int width = textureSize(table, 0).x, row = index / width;
    return texelFetch(table, ivec2(index - row * width, row), 0);
}

int transfer_word(usampler2D table, int index) {
    int width = textureSize(table, 0).x, row = index / width;
    return int(texelFetch(table, ivec2(index - row * width, row), 0).x);
}

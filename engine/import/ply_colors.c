#include "import/ply_colors.h"

PlyColors ply_colors_of(const Ply *ply, const PlyElement *element) {
    static const char *const names[] = {"red diffuse_red r ambient_red grey gray",
                                        "green diffuse_green g ambient_green grey gray",
                                        "blue diffuse_blue b ambient_blue grey gray", "alpha diffuse_alpha opacity a"};
    PlyColors colors = {0};
    for (size_t c = 0; c < 4; c++) colors.channels[c] = ply_find(ply, element, names[c], false);
    if (colors.channels[0] && colors.channels[1] && colors.channels[2]) return colors;
    colors = (PlyColors){.list = ply_find(ply, element, "color colors rgb rgba", true)};
    if (colors.list) return colors;
    colors.packed = ply_find(ply, element, "rgba rgb", false);
    if (!colors.packed) colors.channels[3] = ply_find(ply, element, "alpha diffuse_alpha opacity", false);
    return colors;
}

/* A signed byte or short holds the bits of an unsigned one. */
static float channel(const Ply *ply, const PlyProperty *property, size_t place) {
    double value = ply_value(ply, property, place);
    if (value < 0 && property->type->kind == PLY_SIGNED) value += ldexp(1, 8 * property->type->size);
    return (float)value;
}

static vec4s unpack(const Ply *ply, const PlyProperty *property) {
    double value = ply_value(ply, property, 0);
    uint32_t bits = fabs(value) <= UINT32_MAX ? (uint32_t)(int64_t)value : 0;
    if (property->type->kind == PLY_FLOAT && !(ply->encoding == PLY_TEXT && value >= 1 && value <= UINT32_MAX))
        memcpy(&bits, &(float){(float)value}, sizeof bits);
    return VEC4(bits >> 16U & 255U, bits >> 8U & 255U, bits & 255U, property->name[3] ? (float)(bits >> 24U) : NAN);
}

/* Until they are scaled, NaN stands for a channel that is not given. */
bool ply_add_colors(const Ply *ply, PlyColors *colors, size_t corners, Error *error) {
    if (colors->packed) return ARRAY_PUSH(colors->items, unpack(ply, colors->packed), error);
    size_t given = colors->list ? colors->list->count : 0;
    size_t count = corners && (given == 3 * corners || given == 4 * corners) ? corners : 1, width = given / count;
    if (width != 0 && width != 3 && width != 4)
        return FAIL(error, "its list of colours has %zu numbers, not three or four for each corner", given);
    for (size_t i = 0; i < count; i++) {
        vec4s color = VEC4(NAN, NAN, NAN, NAN);
        for (size_t c = 0; c < 4; c++) {
            if (c < width) color.raw[c] = channel(ply, colors->list, i * width + c);
            else if (colors->channels[c]) color.raw[c] = channel(ply, colors->channels[c], 0);
        }
        if (!ARRAY_PUSH(colors->items, color, error)) return false;
    }
    return true;
}

/* The value that stands for full strength. Floats a little above 1 are taken for bright colours, not dark bytes. */
static float full_scale(const PlyColors *colors, int first, int end) {
    const PlyProperty *property = colors->list ? colors->list : colors->channels[first];
    if (!property) return UINT8_MAX;
    float most = 0;
    for (size_t i = 0; i < colors->items.count; i++)
        for (int c = first; c < end; c++) most = fmaxf(most, colors->items.items[i].raw[c]);
    if (property->type->kind == PLY_FLOAT && most <= 2) return 1;
    if (property->type->size == 1 || most <= UINT8_MAX + 1) return UINT8_MAX;
    return most <= UINT16_MAX ? UINT16_MAX : (float)UINT32_MAX;
}

void ply_scale_colors(PlyColors *colors) {
    float full = full_scale(colors, 0, 3), full_alpha = full_scale(colors, 3, 4), most_alpha = 0;
    for (size_t i = 0; i < colors->items.count; i++) most_alpha = fmaxf(most_alpha, colors->items.items[i].w);
    if (most_alpha == 1) full_alpha = 1; /* no model is meant to be invisible all over */
    colors->srgb = full > 1;
    for (size_t i = 0; i < colors->items.count; i++) {
        float *color = colors->items.items[i].raw;
        for (int c = 0; c < 4; c++) color[c] = isnan(color[c]) ? 1 : color[c] / (c < 3 ? full : full_alpha);
    }
}

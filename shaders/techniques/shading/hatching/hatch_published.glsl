// Hatching as in Kim and Kim, "Shadow Techniques in Real-time Hatching Rendering": six tones are blended by weights
// from the vertices, and shadows are strokes of one tone laid over them. hatch.frag says what it needs from this file.
#include "techniques/shading/hatching/hatch_charts.glsl"

// The tile has a fixed size on the surface, and the art map's levels keep the strokes' width in the picture.
vec4 three_tones(Chart chart, float tiles, float layer) {
    float per_pixel = max(dot(chart.per_column, chart.per_column), dot(chart.per_row, chart.per_row));
    float level = 0.5 * log2(max(per_pixel * pow(tiles * art_size * pen_size, 2.0), 1.0));
    return textureLod(art_map, vec3(in_art_map(chart.at) * tiles, layer), level);
}

// The weighted sum of the tones. It skips a layer with no weight, which nearly every pixel has.
float six_way_blend(Chart chart, float tiles, mat2x4 weights) {
    float left = 0.0;
    for (float layer = weights[0] == vec4(0) ? 1.0 : 0.0;; layer++) {
        left += dot(three_tones(chart, tiles, layer), layer == 0.0 ? weights[0] : weights[1]);
        if (layer > 0.0 || weights[1] == vec4(0)) break;
    }
    return left;
}

// The paper's all-or-nothing test, which makes the edges of its shadows ragged.
// Its strokes fall wherever the projected texture is set, on surfaces that face away from the light too. A depth map
// would call every such surface shadowed, so under one they keep their own tone.
float shadow_strength(float facing, float visibility) {
    return (facing > 0.0 || SELF_SHADOWING_LIGHTS == 0u) && visibility == 0.0 ? 1.0 : 0.0;
}

// The paper has one light. Several share the shadow by their brightness, or equally where none shines.
float light_share(float power, float total) {
    return total > 0.0 ? min(power / total, 1.0) : 1.0 / max(float(LIGHT_COUNT), 1.0);
}

float shadowable_share(float surrounding, float unshadowed) { return 1.0; }

float surface_strokes(Point p, float bright, float surrounding, float unshadowed) {
    mat2x4 weights = dot(surface_normal, p.face) < 0.0 ? back_weights : front_weights;
    SurfaceCharts charts = surface_charts();
    float left = 1.0;
    for (int i = 0; i < MOST_CHARTS; i++) {
        float share;
        Chart chart = take_chart(charts, share);
        left -= share * (1.0 - six_way_blend(chart, fixed_tiles(stroke_unit, art_size), weights));
        if (charts.shares == vec3(0)) break;
    }
    // The vertices' weights leave out bounce light and the sky, so those fade the strokes instead.
    float added = surrounding - brightness(p.color * ambient + p.emission);
    return mix(left, 1.0, clamp(added / max(1.0 - unshadowed + added, 1e-6), 0.0, 1.0));
}

// Shadows have one tone, two thirds of the way from paper to ink.
float cast_strokes(Chart chart, float shade) {
    float tone = float((2 * HATCH_TONES + 2) / 3), layer = floor((tone - 1.0) / 3.0);
    float ink = 1.0 - dot(three_tones(chart, fixed_tiles(caster_radius, art_size), layer), tone_weights(tone, layer));
    return 1.0 - darkness * shade * ink;
}

#include "techniques/indirect/vpl/patch.h"

PatchShape moments_shape(const Moments *m, vec3s origin) {
    double scale = 1 / m->weight, spread = 0, thickness = 0, agreement = 0, depth = m->depth * scale;
    PatchShape shape = {.normal = unit_of(m->normal[0], m->normal[1], m->normal[2]), .weight = m->weight};
    for (int i = 0; i < 3; i++) {
        int j = (i + 1) % 3;
        double mean = m->position[i] * scale, variance = m->products[i] * scale - mean * mean,
               covariance = (m->products[3 + i] - mean * m->position[j]) * scale;
        shape.centre.raw[i] = origin.raw[i] + (float)mean;
        spread += variance;
        thickness += shape.normal.raw[i] * (variance * shape.normal.raw[i] + 2 * covariance * shape.normal.raw[j]);
        agreement += m->normal[i] * scale * m->normal[i] * scale;
    }
    shape.spread = (float)MAX(spread, 0);
    shape.thickness = (float)MAX(thickness, 0);
    shape.normal_variance = (float)MAX(1 - agreement, 0);
    shape.variance = shape.normal_variance + (float)MAX(m->depth_squared * scale - depth * depth, 0);
    return shape;
}

Patch patch_partition(Texel *all, Patch *patch, int by, float limit) {
    Texel *texels = all + patch->first;
    uint32_t low = 0, high = patch->count;
    for (;;) {
        while (low < high && texel_coordinate(&texels[low], by) < limit) low++;
        while (low < high && texel_coordinate(&texels[high - 1], by) >= limit) high--;
        if (low + 1 >= high) break;
        Texel swapped = texels[low];
        texels[low++] = texels[--high];
        texels[high] = swapped;
    }
    Patch rest = *patch;
    rest.first += low;
    rest.count -= low;
    patch->count = low;
    return rest;
}

Vpl patch_vpl(const Texel *all, const Patch *patch, uint32_t centre, double *area) {
    double flux[3] = {0};
    *area = 0;
    for (const Texel *texel = all + patch->first; texel < all + patch->first + patch->count; texel++) {
        for (int c = 0; c < 3; c++) flux[c] += texel->flux.raw[c];
        *area += texel->area;
    }
    return (Vpl){.position = all[centre].position,
                 .normal = all[centre].normal,
                 .flux = vec3_from(flux),
                 .radius = (float)sqrt(*area / GLM_PI),
                 .lit = 1,
                 .first = patch->first,
                 .count = patch->count,
                 .centre = centre};
}

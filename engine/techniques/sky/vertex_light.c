#include "techniques/sky/vertex_light.h"

#include "techniques/sky/texel_table.h"

/* One part of the sky in a bake's frame, scaled for its stored coefficients. */
typedef struct {
    vec4s at[MOST_HARMONICS];
} Factors;

static Factors factors_of(const Harmonics *radiance, const PlacedBake *placed) {
    Harmonics turned = harmonics_rotate(radiance, placed->bake->bands, glms_mat3_transpose(placed->world_from_bake));
    Factors factors;
    for (int i = 0; i < MOST_HARMONICS; i++)
        factors.at[i] = glms_vec4(glms_vec3_divs(turned.at[i], COEFFICIENT_UNIT), 0);
    return factors;
}

static vec3s least_factor(const SkyLight *light) { return glms_vec3_divs(light->least, HARMONIC_0 * COEFFICIENT_UNIT); }

/* A mirror reverses the normal that the shader takes for the front. */
static bool swaps_sides(const PlacedBake *placed) { return glms_mat3_det(placed->world_from_bake) < 0; }

/* `step` leads from one channel to the next, and is 0 if there is only one. */
static inline vec4s coefficient_at(const int16_t *first, size_t step) {
    return step ? VEC4(first[0], first[step], first[2 * step], 0) : glms_vec4_broadcast(first[0]);
}

static vec4s dot_product(const int16_t *coefficients, size_t count, size_t step, const Factors *factors) {
    vec4s sum = VEC4(0, 0, 0, 0);
    for (size_t i = 0; i < count; i++)
        sum = glms_vec4_muladd(factors->at[i], coefficient_at(coefficients + i, step), sum);
    return sum;
}

/* Two clamps remove the ringing of the harmonics: the sky's bright spots never subtract light, and no side gets less
 * than it would if all the sky were as dark as its darkest part. */
void vertex_light_on_cpu(vec4s *texels, const PlacedBake *placed, const SkyLight *light) {
    const Bake *bake = placed->bake;
    bool spotted = !glms_vec3_eq(light->spots.at[0], 0);
    Factors even = factors_of(&light->even, placed), spots = factors_of(&light->spots, placed);
    vec4s least = glms_vec4(least_factor(light), 0);
    size_t count = (size_t)bake->bands * (size_t)bake->bands, step = bake->channels == 3 ? count : 0;
    size_t swap = swaps_sides(placed);
    for (size_t side = 0; side < 2 * placed->object->mesh->vertices.count; side++) {
        const int16_t *coefficients = placed->object->coefficients + side * bake_side_size(bake);
        vec4s sum = glms_vec4_mul(least, coefficient_at(coefficients, step));
        if (coefficients[0] || step) {
            sum = glms_vec4_maxv(sum, dot_product(coefficients, count, step, &even));
            if (spotted) sum = glms_vec4_maxv(sum, glms_vec4_add(sum, dot_product(coefficients, count, step, &spots)));
        }
        texels[side ^ swap] = sum;
    }
}

bool vertex_light_on_gpu(Frame *frame, const Texture *table, size_t start, const PlacedBake *placed,
                         const SkyLight *light, Error *error) {
    Factors even = factors_of(&light->even, placed), spots = factors_of(&light->spots, placed);
    Inputs inputs = {0};
    input_texture(&inputs, "coefficients", placed->bake->on_gpu.id, SAMPLE_NEAREST);
    input_floats(&inputs, "even", (const float *)even.at, 4 * MOST_HARMONICS);
    input_floats(&inputs, "spots", (const float *)spots.at, 4 * MOST_HARMONICS);
    input_vec3(&inputs, "least", least_factor(light));
    input_float(&inputs, "quads", coefficient_quads(placed->bake->bands));
    input_float(&inputs, "swap", swaps_sides(placed));
    if (!target_bind(COLORS(table), NULL, error) ||
        !program_use(&frame->programs, "render/screen.vert", "techniques/sky/transfer_light.frag", &inputs, error))
        return false;
    program_set_integer("first_side", (int)placed->object->first_side);
    table_draw(table, start, start + 2 * placed->object->mesh->vertices.count);
    return true;
}

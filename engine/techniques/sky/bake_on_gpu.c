#include "techniques/sky/bake_on_gpu.h"

#include "techniques/sky/bake_points.h"
#include "techniques/sky/hemicube.h"
#include "techniques/sky/texel_table.h"

enum { COEFFICIENT_ZERO = 32768 }; /* as in shaders/techniques/sky/coefficients.glsl */

static size_t sides_of(const BakedObject *object) { return 2 * object->mesh->vertices.count; }

/* Makes the table, gives each object its place there, and counts their sides. */
static bool lay_out(Bake *bake, size_t *sides, Error *error) {
    *sides = 0;
    for (size_t i = 0; i < bake->objects.count; i++) {
        bake->objects.items[i].first_side = *sides;
        *sides += sides_of(&bake->objects.items[i]);
    }
    return table_resize(&bake->on_gpu, *sides * (size_t)coefficient_quads(bake->bands), GL_RGBA16, error);
}

static bool upload_side_lists(const BakeState *state, size_t sides, Texture *table, Error *error) {
    SideLists lists = {0};
    bool ok = bake_list_sides(state, sides, &lists, error) && table_resize(table, lists.count, GL_R32UI, error);
    if (ok) table_write(table, lists.items, 0, lists.count);
    free(lists.items);
    return ok;
}

static bool store(Bake *bake, Frame *frame, const Texture *points, const Texture *side_lists, size_t sides,
                  Error *error) {
    int quads = coefficient_quads(bake->bands);
    Inputs inputs = {0};
    input_texture(&inputs, "points", points->id, SAMPLE_NEAREST);
    input_texture(&inputs, "side_lists", side_lists->id, SAMPLE_NEAREST);
    input_float(&inputs, "quads", quads);
    input_float(&inputs, "buried_below", BURIED * HARMONIC_0);
    if (!target_bind(COLORS(&bake->on_gpu), NULL, error) ||
        !program_use(&frame->programs, "render/screen.vert", "techniques/sky/transfer_store.frag", &inputs, error))
        return false;
    table_draw(&bake->on_gpu, 0, sides * (size_t)quads);
    return gpu_check("storing the transfer", error);
}

bool bake_on_gpu(Bake *bake, BakeState *state, double share, Error *error) {
    HemicubeJob job = {state->points.items, state->points.count, state->settings->samples, bake->bands, share};
    Texture points = {0}, side_lists = {0};
    size_t sides;
    bool ok = lay_out(bake, &sides, error) && upload_side_lists(state, sides, &side_lists, error) &&
              hemicube_to_table(state, &job, &points, error) &&
              store(bake, state->frame, &points, &side_lists, sides, error);
    texture_free(&points);
    texture_free(&side_lists);
    return ok;
}

bool bake_move_to_gpu(Bake *bake, Error *error) {
    size_t sides, n = bake_side_size(bake), quads = (size_t)coefficient_quads(bake->bands);
    uint16_t *words = lay_out(bake, &sides, error) ? allocate(sides, 4 * quads * sizeof *words, error) : NULL;
    if (!words) return false;
    uint16_t *word = words;
    for (size_t i = 0; i < bake->objects.count; i++) {
        const BakedObject *object = &bake->objects.items[i];
        for (size_t side = 0; side < sides_of(object); side++)
            for (size_t k = 0; k < 4 * quads; k++)
                *word++ = (uint16_t)(COEFFICIENT_ZERO + (k < n ? object->coefficients[side * n + k] : 0));
    }
    table_write(&bake->on_gpu, words, 0, sides * quads);
    free(words);
    bake_drop_copy(bake);
    return gpu_check("loading the transfer", error);
}

bool bake_copy_from_gpu(Bake *bake, Error *error) {
    size_t n = bake_side_size(bake), stride = 4 * (size_t)coefficient_quads(bake->bands);
    uint16_t *words = table_read(&bake->on_gpu, error);
    bool ok = words != NULL;
    for (size_t i = 0; ok && i < bake->objects.count; i++) {
        BakedObject *object = &bake->objects.items[i];
        ok = (object->coefficients = allocate(sides_of(object), n * sizeof(int16_t), error)) != NULL;
        for (size_t side = 0; ok && side < sides_of(object); side++)
            for (size_t k = 0; k < n; k++)
                object->coefficients[side * n + k] =
                    (int16_t)(words[(object->first_side + side) * stride + k] - COEFFICIENT_ZERO);
    }
    free(words);
    return ok;
}

void bake_drop_copy(Bake *bake) {
    for (size_t i = 0; i < bake->objects.count; i++) {
        free(bake->objects.items[i].coefficients);
        bake->objects.items[i].coefficients = NULL;
    }
}

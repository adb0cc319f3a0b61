/* The reader of transfer files, on damaged input. */
#include "base/random.h"
#include "techniques/sky/transfer_file.h"

#include "../fuzz/fuzz.h"
#include "scratch.h"
#include "unit.h"

#include <zlib.h>

enum { KEY = 7, SIZES_AT = 20, STREAM_AT = 36, SHAPE_AND_SPLITS = 40 };

typedef struct {
    Object object;
    Instance instance;
    Bake bake;
    Bytes file;
} Sample;

static void start_bake(Bake *bake, Sample *sample) {
    Error error;
    const Snapshot group = {.instances = {&sample->instance, 1, 1}};
    assert_ok(bake_start(bake, KEY, &group, &(Transfer){.bands = 2}, &error), error);
}

/* A triangle, split three times. */
static void make_sample(Sample *sample) {
    Error error;
    Mesh *mesh = mesh_draft(&error);
    assert_ok(mesh, error);
    for (uint32_t i = 0; i < 3; i++)
        assert_ok(ARRAY_PUSH(mesh->vertices, ((Vertex){.position = VEC3(i == 1, i == 2, 0)}), &error) &&
                      ARRAY_PUSH(mesh->indices, i, &error),
                  error);
    assert_ok(mesh_end_part(mesh, &SURFACE_DEFAULT, &error) && mesh_finish(mesh, 0, &error), error);
    *sample = (Sample){.instance = {.object = &sample->object, .mesh = mesh, .baked = true}};
    start_bake(&sample->bake, sample);
    shared_release(mesh);
    BakedObject *object = sample->bake.objects.items;
    const Split splits[] = {{1, 2}, {0, 3}, {4, 3}};
    for (size_t i = 0; i < COUNT_OF(splits); i++) assert_ok(ARRAY_PUSH(object->splits, splits[i], &error), error);
    assert_ok(object->mesh = mesh_subdivided(mesh, &object->splits, &error), error);
    assert_ok(object->coefficients = allocate(48, sizeof(int16_t), &error), error);
    for (int i = 0; i < 48; i++) object->coefficients[i] = (int16_t)(i * i * 13 - 9000);
    assert_ok(transfer_file_add(&sample->file, &sample->bake, &error), error);
    fuzz_keep_seed("transfer", sample->file.items, sample->file.count);
}

static void free_sample(Sample *sample) {
    bake_free(&sample->bake);
    shared_release(sample->instance.mesh);
    free(sample->file.items);
}

/* Whatever is accepted must be safe to draw, and if `exact`, what was written. */
static bool is_read(Sample *sample, const char *data, size_t size, bool exact) {
    Error error = {""};
    Bake bake;
    start_bake(&bake, sample);
    Bytes file = {0};
    assert_ok(bytes_append(&file, data, size, &error), error);
    bool ok = transfer_file_read(&file, &bake, &error);
    const BakedObject *object = bake.objects.items;
    if (!ok) assert_contains(error.message, "it ");
    for (size_t i = 0; ok && i < object->mesh->indices.count; i++)
        assert_true(object->mesh->indices.items[i] < object->mesh->vertices.count);
    if (ok) assert_int_equal(object->mesh->vertices.count, 6);
    if (ok && exact) {
        assert_int_equal(mesh_triangles(object->mesh), 6);
        assert_memory_equal(object->coefficients, sample->bake.objects.items->coefficients, 48 * sizeof(int16_t));
    }
    bake_free(&bake);
    free(file.items);
    return ok;
}

TEST(a_file_cut_anywhere_is_refused) {
    Sample sample;
    make_sample(&sample);
    for (size_t size = 0; size <= sample.file.count; size++)
        assert_int_equal(is_read(&sample, sample.file.items, size, true), size == sample.file.count);
    free_sample(&sample);
}

TEST(a_damaged_file_is_refused_or_gives_what_was_written) {
    Sample sample;
    make_sample(&sample);
    int refused = 0;
    for (uint64_t seed = 0; seed < 3000; seed++) {
        char data[512];
        memcpy(data, sample.file.items, sample.file.count);
        damage(data, sample.file.count, seed);
        refused += !is_read(&sample, data, sample.file.count, true);
    }
    assert_true(refused > 2900);
    free_sample(&sample);
}

TEST(damage_under_a_right_checksum_cannot_crash) {
    Sample sample;
    make_sample(&sample);
    int accepted = 0;
    for (uint64_t seed = 0; seed < 1000; seed++) {
        Bytef plain[512], data[512];
        uLongf size = sizeof plain, packed = sizeof data - STREAM_AT;
        assert_int_equal(
            uncompress(plain, &size, (Bytef *)sample.file.items + STREAM_AT, sample.file.count - STREAM_AT), Z_OK);
        if (seed == 0) fuzz_keep_seed("transfer", plain, size);
        /* Small numbers get past the range checks, to edges that are repeated, absent or a single point. */
        uint64_t random = seed;
        for (int i = 0; i < 2; i++)
            plain[4 * (int)(random_next(&random) * SHAPE_AND_SPLITS / 4)] = (Bytef)(random_next(&random) * 6);
        if (seed % 2) damage((char *)plain, size, seed);
        assert_int_equal(compress(data + STREAM_AT, &packed, plain, size), Z_OK);
        memcpy(data, sample.file.items, SIZES_AT);
        memcpy(data + SIZES_AT, (uint64_t[]){size, packed}, STREAM_AT - SIZES_AT);
        accepted += is_read(&sample, (char *)data, STREAM_AT + packed, false);
    }
    assert_in_range(accepted, 50, 950);
    free_sample(&sample);
}

SUITE(cmocka_unit_test(a_file_cut_anywhere_is_refused),
      cmocka_unit_test(a_damaged_file_is_refused_or_gives_what_was_written),
      cmocka_unit_test(damage_under_a_right_checksum_cannot_crash))

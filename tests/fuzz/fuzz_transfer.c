#include "fuzz.h"

#include "techniques/sky/transfer_file.h"

#include <zlib.h>

enum { KEY = 7, BANDS = 2 }; /* as in the tests that make the seeds */

static bool start_with_triangle(Bake *bake, Error *error) {
    Mesh *mesh = mesh_draft(error);
    bool ok = mesh != NULL;
    for (uint32_t i = 0; ok && i < 3; i++)
        ok = ARRAY_PUSH(mesh->vertices, ((Vertex){.position = VEC3(i == 1, i == 2, 0)}), error) &&
             ARRAY_PUSH(mesh->indices, i, error);
    Object object = {0};
    Instance instance = {.object = &object, .mesh = mesh, .baked = true};
    ok = ok && mesh_end_part(mesh, &SURFACE_DEFAULT, error) && mesh_finish(mesh, 0, error) &&
         bake_start(bake, KEY, &(Snapshot){.instances = {&instance, 1, 1}}, &(Transfer){.bands = BANDS}, error);
    shared_release(mesh);
    return ok;
}

static bool read_file(const Bytes *file, Error *fault) {
    Bake bake = {0};
    Error error = {""};
    bool ok = start_with_triangle(&bake, fault);
    if (ok && transfer_file_read(file, &bake, &error)) {
        const Mesh *mesh = bake.objects.items->mesh;
        for (size_t i = 0; ok && i < mesh->indices.count; i++)
            ok = mesh->indices.items[i] < mesh->vertices.count || FAIL(fault, "a triangle names no vertex");
    } else if (ok) {
        ok = error.message[0] || FAIL(fault, "the file was refused with no message");
    }
    bake_free(&bake);
    return ok;
}

/* A file whose one bake holds these bytes, under a right checksum. */
static bool pack(const uint8_t *data, size_t size, Bytes *file, Error *error) {
    uLongf packed_size = compressBound(size);
    Bytef *packed = allocate(packed_size, 1, error);
    bool ok = packed && (compress2(packed, &packed_size, data, size, 0) == Z_OK || FAIL(error, "out of memory")) &&
              bytes_append(file, "MOONPRT\n\1\0\0\0", 12, error) &&
              bytes_append(file, (uint64_t[]){KEY, size, packed_size}, 3 * sizeof(uint64_t), error) &&
              bytes_append(file, packed, packed_size, error);
    free(packed);
    return ok;
}

/* The bytes are tried as a file, and as a bake's contents, since a fuzzer cannot guess the checksum that guards those.
 */
bool fuzz_transfer(const uint8_t *data, size_t size, Error *fault) {
    Bytes file = {0};
    bool ok = read_file(&(Bytes){(char *)data, size, size}, fault) && pack(data, size, &file, fault) &&
              read_file(&file, fault);
    free(file.items);
    return ok;
}

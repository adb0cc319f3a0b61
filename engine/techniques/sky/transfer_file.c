#include "techniques/sky/transfer_file.h"

#include <zlib.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the transfer file is little-endian, and read as it lies");

#define MAGIC "MOONPRT\n"

enum { BEST_PACKING = 1040 }; /* deflate never shrinks data by more */

typedef struct {
    char magic[sizeof MAGIC - 1];
    uint32_t version;
} Header;

/* Before each zlib stream, whose checksum covers the rest. */
typedef struct {
    uint64_t key, size, packed_size;
} Record;

static size_t coefficient_bytes(const Bake *bake, const BakedObject *object) {
    return 2 * object->mesh->vertices.count * bake_side_size(bake) * sizeof *object->coefficients;
}

bool transfer_file_add(Bytes *file, const Bake *bake, Error *error) {
    const Header header = {MAGIC, TRANSFER_FILE_VERSION};
    const uint32_t shape[] = {(uint32_t)bake->bands, (uint32_t)bake->channels, (uint32_t)bake->objects.count};
    Bytes plain = {0};
    bool ok = (file->count || bytes_append(file, &header, sizeof header, error)) &&
              bytes_append(&plain, shape, sizeof shape, error);
    for (size_t i = 0; ok && i < bake->objects.count; i++) {
        const BakedObject *object = &bake->objects.items[i];
        uint32_t splits = (uint32_t)object->splits.count;
        ok = bytes_append(&plain, &splits, sizeof splits, error) &&
             bytes_append(&plain, object->splits.items, splits * sizeof(Split), error) &&
             bytes_append(&plain, object->coefficients, coefficient_bytes(bake, object), error);
    }
    uLongf size = compressBound(plain.count);
    Bytef *packed = ok ? allocate(size, 1, error) : NULL;
    ok = packed &&
         (compress2(packed, &size, (const Bytef *)plain.items, plain.count, Z_BEST_SPEED) == Z_OK ||
          FAIL(error, "out of memory")) &&
         bytes_append(file, &(Record){bake->key, plain.count, size}, sizeof(Record), error) &&
         bytes_append(file, packed, size, error);
    free(packed);
    free(plain.items);
    return ok;
}

typedef struct {
    const char *at;
    size_t left;
} Reader;

/* Passes over `size` bytes and returns their start, or NULL if the file ends first. */
static const char *skip(Reader *reader, size_t size, Error *error) {
    if (size > reader->left) {
        error_set(error, "it is cut short");
        return NULL;
    }
    reader->left -= size;
    return (reader->at += size) - size;
}

static bool take(Reader *reader, void *into, size_t size, Error *error) {
    const char *from = skip(reader, size, error);
    if (from) memcpy(into, from, size);
    return from != NULL;
}

static bool read_object(Reader *reader, const Bake *bake, BakedObject *object, Error *error) {
    uint32_t count;
    if (!take(reader, &count, sizeof count, error)) return false;
    for (Split split; object->splits.count < count;)
        if (!take(reader, &split, sizeof split, error) || !ARRAY_PUSH(object->splits, split, error)) return false;
    Mesh *fine = mesh_subdivided(object->mesh, &object->splits, error);
    if (!fine) return false;
    shared_release(object->mesh);
    object->mesh = fine;
    size_t size = coefficient_bytes(bake, object);
    const char *from = skip(reader, size, error);
    if (!from || !(object->coefficients = allocate(size, 1, error))) return false;
    memcpy(object->coefficients, from, size);
    return true;
}

static bool read_bake(Reader reader, Bake *bake, Error *error) {
    uint32_t shape[3];
    if (!take(&reader, shape, sizeof shape, error)) return false;
    if (shape[0] != (uint32_t)bake->bands || shape[1] != (uint32_t)bake->channels || shape[2] != bake->objects.count)
        return FAIL(error, "it is damaged");
    for (size_t i = 0; i < bake->objects.count; i++)
        if (!read_object(&reader, bake, &bake->objects.items[i], error)) return false;
    return reader.left == 0 || FAIL(error, "it is damaged");
}

static bool unpack(const Record *record, const char *packed, Bake *bake, Error *error) {
    if (record->size > record->packed_size * BEST_PACKING || record->size > 4ULL * MOST_COEFFICIENTS)
        return FAIL(error, "it is damaged");
    char *plain = allocate(record->size, 1, error);
    uLongf size = record->size, used = record->packed_size;
    bool ok = plain &&
              ((uncompress2((Bytef *)plain, &size, (const Bytef *)packed, &used) == Z_OK && size == record->size &&
                used == record->packed_size) ||
               FAIL(error, "it is damaged")) &&
              read_bake((Reader){plain, size}, bake, error);
    free(plain);
    return ok;
}

bool transfer_file_read(const Bytes *file, Bake *bake, Error *error) {
    Reader reader = {file->items, file->count};
    Header header;
    if (!take(&reader, &header, sizeof header, error)) return false;
    if (memcmp(header.magic, MAGIC, sizeof header.magic) != 0) return FAIL(error, "it is not a transfer file");
    if (header.version != TRANSFER_FILE_VERSION)
        return FAIL(error, "it has version %u, and this program reads version %d", header.version,
                    TRANSFER_FILE_VERSION);
    do {
        Record record;
        const char *packed =
            take(&reader, &record, sizeof record, error) ? skip(&reader, record.packed_size, error) : NULL;
        if (!packed) return false;
        if (record.key == bake->key) return unpack(&record, packed, bake, error);
    } while (reader.left);
    return FAIL(error, "it is for other geometry or settings");
}

#include "import/model_load.h"

#include "base/file.h"
#include "base/hash.h"
#include "base/image_file.h"
#include "base/isolate.h"
#include "import/model_import.h"

typedef struct {
    uint64_t key;
    Image *image;
} Known;

typedef struct {
    FILE *records;
    Mesh *draft;
    ARRAY(Known) images; /* holds a reference to each, so that parts share them */
} Loader;

static Image *recall(const Loader *loader, uint64_t key) {
    for (size_t i = 0; i < loader->images.count; i++)
        if (loader->images.items[i].key == key) return loader->images.items[i].image;
    return NULL;
}

/* Takes over the reference, and gives the image back, or NULL. */
static Image *remember(Loader *loader, uint64_t key, Image *image, Error *error) {
    if (image && ARRAY_PUSH(loader->images, ((Known){key, image}), error)) return image;
    shared_release(image);
    return NULL;
}

static Image *read_embedded(Loader *loader, const ModelTexture *texture, Error *error) {
    void *data = allocate(texture->size, 1, error);
    Image *image = NULL;
    if (data && isolate_read(loader->records, data, texture->size, error))
        image = image_decode(data, texture->size, true, error);
    free(data);
    if (!image) error_prefix(error, "%s", texture->name.text);
    return image;
}

/* The image stays the loader's. */
static bool read_texture(Loader *loader, Image **image, Error *error) {
    ModelTexture texture;
    *image = NULL;
    if (!isolate_read(loader->records, &texture, sizeof texture, error)) return false;
    if (!texture.name.text[0]) return true;
    uint64_t key = hash_text(texture.embedded, texture.name.text);
    if ((*image = recall(loader, key))) return true;
    Image *read =
        texture.embedded ? read_embedded(loader, &texture, error) : assets_image(texture.name.text, true, error);
    *image = remember(loader, key, read, error);
    return *image || FAIL_WITHIN(error, "a texture cannot be read (`textures = false` loads the model without any)");
}

/* The image at another size, by the nearest pixel, as 8-bit codes. */
static bool resample(const Image *image, Image *target, int first_channel, int channels, int to_channel, Error *error) {
    uint8_t *codes = allocate(image_area(image), 4, error);
    if (!codes) return false;
    image_for_display(image, codes);
    for (int y = 0; y < target->height; y++) {
        int row = (2 * y + 1) * image->height / (2 * target->height);
        for (int x = 0; x < target->width; x++) {
            size_t from = image_index(image, (2 * x + 1) * image->width / (2 * target->width), row);
            memcpy(&target->bytes[4 * image_index(target, x, y) + (size_t)to_channel],
                   &codes[4 * from + (size_t)first_channel], (size_t)channels);
        }
    }
    free(codes);
    return true;
}

/* The colours of one image, or white, with the mask as their alpha: its own alpha if it has any, else its grey. */
static Image *masked(const Image *color, const Image *mask, Error *error) {
    const Image *larger = color && image_area(color) > image_area(mask) ? color : mask;
    Image *image = image_new_bytes(larger->width, larger->height, IMAGE_COLOR, error);
    if (!image) return NULL;
    memset(image->bytes, UINT8_MAX, 4 * image_area(image));
    image->transparent = true;
    if ((!color || resample(color, image, 0, 3, 0, error)) &&
        resample(mask, image, mask->transparent ? 3 : 1, 1, 3, error))
        return image;
    shared_release(image);
    return NULL;
}

static bool read_part(Loader *loader, Surface surface, Error *error) {
    Image *color, *mask;
    if (!read_texture(loader, &color, error) || !read_texture(loader, &mask, error)) return false;
    surface.texture = color;
    /* Exporters name the colour texture again to say that its alpha counts. */
    if (mask && mask != color) {
        uint64_t key = hash_word(hash_word(0, mask->shared.id), color ? color->shared.id : 0);
        surface.texture = recall(loader, key);
        if (!surface.texture) surface.texture = remember(loader, key, masked(color, mask, error), error);
        if (!surface.texture) return false;
    }
    return mesh_end_part(loader->draft, &surface, error);
}

static bool read_triangles(Loader *loader, const ModelRecord *record, Error *error) {
    Mesh *draft = loader->draft;
    size_t first = draft->vertices.count, indices = 3 * record->triangles;
    if (!ARRAY_RESERVE(draft->vertices, first + record->vertices, error) ||
        !ARRAY_RESERVE(draft->indices, draft->indices.count + indices, error) ||
        !isolate_read(loader->records, draft->vertices.items + first, record->vertices * sizeof(Vertex), error) ||
        !isolate_read(loader->records, draft->indices.items + draft->indices.count, indices * sizeof(uint32_t), error))
        return false;
    draft->vertices.count += record->vertices;
    while (indices-- > 0) draft->indices.items[draft->indices.count++] += (uint32_t)first;
    return true;
}

static bool read_end(Loader *loader, const ModelRecord *record, Error *error) {
    Mesh *draft = loader->draft;
    draft->has_uvs = record->has_uvs;
    memcpy(draft->origin, record->origin, sizeof draft->origin);
    if (!ARRAY_RESERVE(draft->warnings, record->warnings_size + 1, error)) return false;
    draft->warnings.count = record->warnings_size;
    draft->warnings.items[draft->warnings.count] = 0;
    return isolate_read(loader->records, draft->warnings.items, draft->warnings.count, error);
}

static bool read_records(Loader *loader, Error *error) {
    for (ModelRecord record; isolate_read(loader->records, &record, sizeof record, error);) {
        if (record.kind == RECORD_END) return read_end(loader, &record, error);
        if (!(record.kind == RECORD_PART ? read_part(loader, record.surface, error)
                                         : read_triangles(loader, &record, error)))
            break;
    }
    return false;
}

Mesh *model_load(const char *path, const ModelOptions *options, Error *error) {
    Import request = {.path = path, .format = model_format(path), .textures = options->textures};
    if (!file_check_data(path, error)) return NULL;
    if (!request.format) {
        error_set(error, "%s is not a model: its name must end in .obj, .gltf, .glb, .ply, .stl, .fbx, .3ds or .dae",
                  path);
        return NULL;
    }
    Loader loader = {.records = isolate(model_import, &request, error)};
    if (!loader.records) {
        if (strncmp(error->message, path, strlen(path)) != 0) error_prefix(error, "%s", path);
        return NULL;
    }
    loader.draft = mesh_draft(error);
    bool ok = loader.draft && read_records(&loader, error);
    fclose(loader.records);
    for (size_t i = 0; i < loader.images.count; i++) shared_release(loader.images.items[i].image);
    free(loader.images.items);
    bool flat = request.format->facets && !thing_given(&options->thing, &options->smooth);
    if (ok && mesh_finish(loader.draft, flat ? 0 : options->smooth, error)) return loader.draft;
    error_prefix(error, "%s", path);
    shared_release(loader.draft);
    return NULL;
}

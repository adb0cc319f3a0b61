#include "import/model_maps.h"

#include "base/hash.h"
#include "base/image_file.h"
#include "base/isolate.h"
#include "import/assets.h"

static Image *recall(const MapLoader *loader, uint64_t key) {
    for (size_t i = 0; i < loader->images.count; i++)
        if (loader->images.items[i].key == key) return loader->images.items[i].image;
    return NULL;
}

/* Takes over the reference, and gives the image back, or NULL. */
static Image *remember(MapLoader *loader, uint64_t key, Image *image, Error *error) {
    if (image && ARRAY_PUSH(loader->images, ((KnownImage){key, image}), error)) return image;
    shared_release(image);
    return NULL;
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

static bool read_encoded(MapLoader *loader, const ModelTexture *texture, Error *error) {
    EncodedImage image = {hash_text(0, texture->name.text), allocate(texture->size, 1, error), texture->size};
    if (image.data && isolate_read(loader->records, image.data, image.size, error) &&
        ARRAY_PUSH(loader->encoded, image, error))
        return true;
    free(image.data);
    return false;
}

static Image *decode(const MapLoader *loader, const ModelTexture *texture, bool srgb, Error *error) {
    if (!texture->embedded) return assets_image(texture->name.text, srgb, error);
    Image *image = NULL;
    error_set(error, "it is damaged");
    for (size_t i = 0; !image && i < loader->encoded.count; i++) {
        const EncodedImage *encoded = &loader->encoded.items[i];
        if (encoded->key == hash_text(0, texture->name.text))
            image = image_decode(encoded->data, encoded->size, srgb, error);
    }
    if (!image) error_prefix(error, "%s", texture->name.text);
    return image;
}

/* A model is refused without its colours or holes, but only warned of without its other maps. */
static bool read_slot(MapLoader *loader, int slot, Surface *surface, Image **image, Error *error) {
    ModelTexture texture;
    if (!isolate_read(loader->records, &texture, sizeof texture, error) ||
        (texture.size && !read_encoded(loader, &texture, error)))
        return false;
    bool needed = slot == MAP_COLOR || slot == SLOT_MASK, srgb = needed || slot == MAP_EMISSION;
    uint64_t key = hash_text(texture.embedded + 2U * srgb, texture.name.text);
    if ((*image = recall(loader, key)) ||
        (*image = remember(loader, key, decode(loader, &texture, srgb, error), error)))
        return true;
    if (needed) return FAIL_WITHIN(error, "a texture cannot be read (`textures = false` loads the model without any)");
    model_drop_map(surface, slot);
    Error cause = *error;
    return (loader->warnings->count && strstr(loader->warnings->items, cause.message)) ||
           bytes_print(loader->warnings, error, "%s: a map is left out, since it cannot be read: %s\n", loader->path,
                       cause.message);
}

/* Two grey images, either of which may be NULL, as the green and blue of one. */
static Image *packed(const Image *roughness, const Image *metallic, Error *error) {
    const Image *larger =
        !metallic || (roughness && image_area(roughness) > image_area(metallic)) ? roughness : metallic;
    Image *image = larger ? image_new_bytes(larger->width, larger->height, IMAGE_DATA, error) : NULL;
    if (!image) return NULL;
    memset(image->bytes, UINT8_MAX, 4 * image_area(image));
    if ((!roughness || resample(roughness, image, 1, 1, 1, error)) &&
        (!metallic || resample(metallic, image, 2, 1, 2, error)))
        return image;
    shared_release(image);
    return NULL;
}

typedef Image *Merge(const Image *, const Image *, Error *);

static Image *merged(MapLoader *loader, Merge *merge, const Image *a, const Image *b, Error *error) {
    uint64_t key = hash_word(hash_word(0, a ? a->shared.id : 0), b ? b->shared.id : 0);
    Image *image = recall(loader, key);
    return image ? image : remember(loader, key, merge(a, b, error), error);
}

bool model_read_maps(MapLoader *loader, unsigned slots, Surface *surface, Error *error) {
    Image *images[SLOT_COUNT] = {0};
    for (int slot = 0; slot < SLOT_COUNT; slot++)
        if (slots >> (unsigned)slot & 1U && !read_slot(loader, slot, surface, &images[slot], error)) return false;
    memcpy(surface->maps, images, sizeof surface->maps);
    const Image *mask = images[SLOT_MASK], *roughness = images[SLOT_GREY_ROUGHNESS],
                *metallic = images[SLOT_GREY_METALLIC];
    /* Exporters name the colour texture again to say that its alpha counts. */
    if (mask && mask != surface->texture && !(surface->texture = merged(loader, masked, surface->texture, mask, error)))
        return false;
    return !(roughness || metallic) || (surface->roughness_map = merged(loader, packed, roughness, metallic, error));
}

void model_maps_free(MapLoader *loader) {
    for (size_t i = 0; i < loader->images.count; i++) shared_release(loader->images.items[i].image);
    for (size_t i = 0; i < loader->encoded.count; i++) free(loader->encoded.items[i].data);
    free(loader->images.items);
    free(loader->encoded.items);
}

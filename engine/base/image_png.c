/* PNG. stb_image decodes the pixels, but ignores checksums and ancillary chunks, so those are read here. */
#include "base/image_label.h"
#include "base/image_metadata.h"

#include <stb_image.h>
#include <zlib.h>

enum { SIGNATURE_SIZE = 8, LARGEST_PROFILE = 1 << 22, CICP_BT709 = 1, CICP_SRGB = 13 };

typedef struct {
    const uint8_t *data; /* NULL if the file has no such chunk */
    size_t size;
} Chunk;

typedef struct {
    Chunk header, label, srgb, profile, gamma, primaries, code_points;
} Chunks;

static bool is(const uint8_t *type, const char *name) { return memcmp(type, name, 4) == 0; }

static void note_chunk(ImageFile *file, const uint8_t *type, Chunk chunk, Chunks *chunks) {
    const size_t keyword = sizeof IMAGE_LABEL_KEYWORD;
    if (is(type, "IHDR") && chunk.size == 13) chunks->header = chunk;
    if (is(type, "sRGB")) chunks->srgb = chunk;
    if (is(type, "iCCP")) chunks->profile = chunk;
    if (is(type, "gAMA") && chunk.size == 4) chunks->gamma = chunk;
    if (is(type, "cHRM") && chunk.size == 32) chunks->primaries = chunk;
    if (is(type, "cICP") && chunk.size == 4) chunks->code_points = chunk;
    if (is(type, "eXIf")) image_check_exif(file, chunk.data, chunk.size);
    if (is(type, "acTL")) image_warn(file, "it is an animation (APNG), and only its first image is read");
    if (is(type, "tEXt") && chunk.size >= keyword && memcmp(chunk.data, IMAGE_LABEL_KEYWORD, keyword) == 0 &&
        !chunks->label.data)
        chunks->label = (Chunk){chunk.data + keyword, chunk.size - keyword};
}

static bool read_chunks(ImageFile *file, Chunks *chunks, Error *error) {
    for (file->at = SIGNATURE_SIZE;;) {
        size_t size = image_take_big(file, 4);
        const uint8_t *type = image_take(file, 4 + size), *label = chunks->label.data;
        uint32_t checksum = image_take_big(file, 4);
        if (!type || file->ran_out) return false;
        if (is(type, "CgBI"))
            return FAIL(error, "a PNG in Apple's CgBI form, as in iOS apps, cannot be read; save it as a standard PNG");
        note_chunk(file, type, (Chunk){type + 4, size}, chunks);
        bool changes_values = type[0] <= 'Z' || is(type, "tRNS") || chunks->label.data != label;
        if (changes_values && crc32(0, type, (uInt)size + 4) != checksum)
            return FAIL(error, "the PNG is damaged: a checksum is wrong");
        if (is(type, "IEND")) return true;
    }
}

/* The chunk holds a name, a zero, the method of compression and a zlib stream. */
static void check_profile(ImageFile *file, Chunk chunk) {
    size_t start = strnlen((const char *)chunk.data, chunk.size) + 2;
    uLongf size = LARGEST_PROFILE;
    uint8_t *icc = start < chunk.size ? malloc(size) : NULL;
    if (icc && uncompress(icc, &size, chunk.data + start, chunk.size - start) == Z_OK)
        image_check_profile(file, icc, size);
    else image_warn_of_color_space(file, "ICC colour profile");
    free(icc);
}

/* In the order of precedence that the specification gives. */
static void check_color_space(ImageFile *file, const Chunks *chunks) {
    if (chunks->code_points.data) {
        if (chunks->code_points.data[0] != CICP_BT709 || chunks->code_points.data[1] != CICP_SRGB)
            image_warn_of_color_space(file, "colour space (cICP)");
    } else if (chunks->profile.data) {
        check_profile(file, chunks->profile);
    } else if (!chunks->srgb.data) {
        uint64_t gamma = chunks->gamma.data ? big_endian(chunks->gamma.data, 4) : 0;
        if (gamma) image_check_gamma(file, 1e5 / (double)gamma);
        if (!chunks->primaries.data) return;
        double xy[6];
        for (size_t i = 0; i < 6; i++) xy[i] = (double)big_endian(chunks->primaries.data + 8 + 4 * i, 4) / 1e5;
        image_check_primaries(file, xy);
    }
}

static bool read_pixels(const ImageFile *file, const uint8_t *header, Image **image, Error *error) {
    bool wide = header[8] == 16;
    *image = image_for_codes(file, (long long)big_endian(header, 4), (long long)big_endian(header + 4, 4),
                             wide ? 65535 : 255, error);
    if (!*image) return false;
    int width, height, channels;
    void *pixels = wide ? (void *)stbi_load_16_from_memory(file->data, (int)file->size, &width, &height, &channels, 4)
                        : stbi_load_from_memory(file->data, (int)file->size, &width, &height, &channels, 4);
    if (!pixels) return FAIL(error, "the PNG is damaged (%s)", stbi_failure_reason());
    if (!wide) memcpy((*image)->bytes, pixels, 4 * image_area(*image));
    for (size_t i = 0; wide && i < image_area(*image); i++) {
        const uint16_t *codes = (const uint16_t *)pixels + 4 * i;
        image_set_codes(*image, i, (uint32_t[]){codes[0], codes[1], codes[2], codes[3]}, 65535);
    }
    stbi_image_free(pixels);
    return true;
}

/* Undoes what image_for_display does to normals and depths. It releases the codes. */
static Image *values_of(Image *codes, const ImageLabel *label, Error *error) {
    Image *image = image_new(codes->width, codes->height, label->kind, error);
    float scale = label->kind == IMAGE_NORMAL ? 2 : label->scale, offset = label->kind == IMAGE_NORMAL ? -1 : 0;
    for (size_t i = 0; image && i < image_area(image); i++) {
        vec4s code = image_at(codes, i);
        image->floats[i] = glms_vec4(glms_vec3_adds(glms_vec3_scale(glms_vec3(code), scale), offset), code.w);
    }
    shared_release(codes);
    return image;
}

bool png_read(ImageFile *file, Image **image, Error *error) {
    Chunks chunks = {0};
    ImageLabel label = {.kind = IMAGE_COLOR};
    if (!read_chunks(file, &chunks, error)) return false;
    if (!chunks.header.data) return FAIL(error, "the PNG is damaged: it has no header");
    if (chunks.label.data && !image_label_read((const char *)chunks.label.data, chunks.label.size, &label, error))
        return false;
    bool to_values = file->srgb;
    file->srgb = to_values && label.kind == IMAGE_COLOR;
    check_color_space(file, &chunks);
    if (!read_pixels(file, chunks.header.data, image, error)) return false;
    if (to_values && (label.kind == IMAGE_NORMAL || label.kind == IMAGE_DEPTH))
        *image = values_of(*image, &label, error);
    if (!*image || !chunks.label.data) return *image != NULL;
    (*image)->content = label.content;
    (*image)->content.undecoded = !to_values && label.kind != IMAGE_DATA;
    return true;
}

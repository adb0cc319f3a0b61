#include "base/image_file.h"

#include "base/exr.h"
#include "base/file.h"
#include "base/image_label.h"
#include "base/isolate.h"

#include <ctype.h>
#include <setjmp.h>
#include <stb_image.h>
#include <string.h>
#include <zlib.h>

typedef struct {
    const uint8_t *data;
    size_t size;
} Encoded;

typedef struct {
    int width, height, bits;
} Decoded;

static uint32_t big_endian(const uint8_t *p) {
    return (uint32_t)p[0] << 24U | (uint32_t)p[1] << 16U | (uint32_t)p[2] << 8U | p[3];
}

static Image *decode_pfm(Encoded file, Error *error) {
    char header[128] = "", *at = header + 2;
    memcpy(header, file.data, MIN(file.size, sizeof header - 1));
    long long width = strtoll(at, &at, 10), height = strtoll(at, &at, 10);
    /* Of the scale only the sign counts. strtod would want the locale's decimal mark. */
    const char *scale = at += strspn(at, " \t\r\n");
    at += strspn(at, "+-.0123456789eE");
    if (!isspace((unsigned char)*at) || scale + strcspn(scale, "123456789") >= at) {
        error_set(error, "the PFM header is damaged");
        return NULL;
    }
    if (!image_check_size(width, height, error)) return NULL;
    size_t channels = header[1] == 'F' ? 3 : 1, start = (size_t)(at - header) + 1,
           needed = (size_t)(width * height) * channels * 4;
    if (at[0] == '\r' && at[1] == '\n' && file.size - start > needed) start++;
    if (file.size - start < needed) {
        error_set(error, "the file is cut off: it has %zu of %zu bytes of pixels", file.size - start, needed);
        return NULL;
    }
    Image *image = image_new((int)width, (int)height, IMAGE_COLOR, error);
    if (!image) return NULL;
    for (size_t i = 0; i < image_area(image); i++) {
        image->floats[i].w = 1;
        for (size_t c = 0; c < 3; c++) {
            uint32_t bits = big_endian(file.data + start + 4 * (i * channels + c % channels));
            if (*scale == '-') bits = __builtin_bswap32(bits);
            memcpy(&image->floats[i].raw[c], &bits, sizeof bits);
        }
    }
    image_flip_rows(image);
    return image;
}

static bool is_png(Encoded file) { return file.size >= 8 && memcmp(file.data, "\x89PNG\r\n\x1A\n", 8) == 0; }

/* Sets `found` if the file is a PNG with our label. */
static bool find_label(Encoded file, ImageLabel *label, bool *found, Error *error) {
    static const char start[] = "tEXt" IMAGE_LABEL_KEYWORD;
    for (size_t at = 8; is_png(file) && file.size - at >= 12;) {
        uint32_t length = big_endian(file.data + at);
        const uint8_t *chunk = file.data + at + 4;
        if (length > file.size - at - 12) break;
        at += 12 + (size_t)length;
        if (length + 4 < sizeof start || memcmp(chunk, start, sizeof start) != 0) continue;
        *found = true;
        if (crc32(0, chunk, length + 4) != big_endian(chunk + 4 + length))
            return FAIL(error, "the PNG is damaged: a checksum is wrong");
        return image_label_read((const char *)chunk + sizeof start, length + 4 - sizeof start, label, error);
    }
    return true;
}

/* stb_image ignores a PNG's checksums, and would show a damaged file as a wrong picture. */
static bool check_png(Encoded file, Error *error) {
    if (!is_png(file)) return true;
    for (size_t at = 8; file.size - at >= 12;) {
        uint32_t length = big_endian(file.data + at);
        if (length > file.size - at - 12) break;
        const uint8_t *chunk = file.data + at + 4;
        if (isupper(chunk[0]) && crc32(0, chunk, length + 4) != big_endian(chunk + 4 + length))
            return FAIL(error, "the PNG is damaged: a checksum is wrong");
        if (memcmp(chunk, "IHDR", 4) == 0 && length >= 8 &&
            !image_check_size(big_endian(chunk + 4), big_endian(chunk + 8), error))
            return false;
        if (memcmp(chunk, "IEND", 4) == 0) return true;
        at += 12 + (size_t)length;
    }
    return FAIL(error, "the PNG is cut off");
}

/* stb_image takes the end of a file for endless zeros, and may read them for ever, so the reader jumps out there. */
typedef struct {
    Encoded file;
    size_t at;
    const char *buffer; /* the first place that it reads to, and the only one that it need not fill */
    jmp_buf ran_out;
} Reader;

static int read_some(void *user, char *data, int size) {
    Reader *reader = user;
    size_t count = MIN((size_t)size, reader->file.size - reader->at);
    memcpy(data, reader->file.data + reader->at, count);
    reader->at += count;
    if (!reader->buffer) reader->buffer = data;
    if (count < (data == reader->buffer ? 1 : (size_t)size)) longjmp(reader->ran_out, 1);
    return (int)count;
}

static void skip_some(void *user, int count) {
    Reader *reader = user;
    reader->at = MIN(reader->at + (size_t)MAX(count, 0), reader->file.size);
}

static int at_end(void *user) { return ((Reader *)user)->at >= ((Reader *)user)->file.size; }

static bool decode_with_stb(const void *input, FILE *output, Error *error) {
    Encoded file = *(const Encoded *)input;
    Decoded decoded;
    int channels, size = (int)file.size;
    if (!check_png(file, error)) return false;
    if (!stbi_info_from_memory(file.data, size, &decoded.width, &decoded.height, &channels))
        return FAIL(error, "it is damaged, or not a PNG, JPEG, EXR, HDR, PFM, TGA, BMP, GIF, PSD or PNM image");
    if (!image_check_size(decoded.width, llabs(decoded.height), error)) return false;
    isolate_allow(file.size + (size_t)decoded.width * (size_t)abs(decoded.height) / 8);
    decoded.bits = stbi_is_hdr_from_memory(file.data, size) ? 32 : stbi_is_16_bit_from_memory(file.data, size) ? 16 : 8;
    if (decoded.bits == 16 && file.data[0] == 'P') /* stb_image reads past the end of these */
        return FAIL(error, "a 16-bit PGM or PPM image cannot be read; save it as PNG or PFM");
    const stbi_io_callbacks io = {read_some, skip_some, at_end};
    Reader reader = {.file = file};
    if (setjmp(reader.ran_out)) return FAIL(error, "the image is cut off");
    void *pixels;
    if (decoded.bits == 32)
        pixels = stbi_loadf_from_callbacks(&io, &reader, &decoded.width, &decoded.height, &channels, 4);
    else if (decoded.bits == 16)
        pixels = stbi_load_16_from_callbacks(&io, &reader, &decoded.width, &decoded.height, &channels, 4);
    else pixels = stbi_load_from_callbacks(&io, &reader, &decoded.width, &decoded.height, &channels, 4);

    if (!pixels) return FAIL(error, "the image is damaged (%s)", stbi_failure_reason());
    fwrite(&decoded, sizeof decoded, 1, output);
    fwrite(pixels, (size_t)decoded.bits / 2, (size_t)decoded.width * (size_t)decoded.height, output);
    return true;
}

static bool read_pixels(FILE *stream, int bits, Image *image, Error *error) {
    size_t area = image_area(image);
    if (bits == 8) return isolate_read(stream, image->bytes, area * 4, error);
    if (bits == 32) return isolate_read(stream, image->floats, area * sizeof(vec4s), error);
    for (size_t i = 0; i < area; i++) {
        uint16_t codes[4];
        if (!isolate_read(stream, codes, sizeof codes, error)) return false;
        for (int c = 0; c < 4; c++) {
            float value = (float)codes[c] / 65535;
            image->floats[i].raw[c] = c < 3 && image->kind == IMAGE_COLOR ? linear_from_srgb(value) : value;
        }
    }
    return true;
}

static Image *decode_isolated(Encoded file, bool srgb, Error *error) {
    FILE *stream = isolate(decode_with_stb, &file, error);
    if (!stream) return NULL;
    Decoded decoded;
    Image *image = NULL;
    if (isolate_read(stream, &decoded, sizeof decoded, error)) {
        ImageKind kind = srgb || decoded.bits == 32 ? IMAGE_COLOR : IMAGE_DATA;
        image = (decoded.bits == 8 ? image_new_bytes : image_new)(decoded.width, decoded.height, kind, error);
    }
    if (image && !read_pixels(stream, decoded.bits, image, error)) {
        shared_release(image);
        image = NULL;
    }
    fclose(stream);
    for (size_t i = 0; image && i < image_area(image) && !image->transparent; i++)
        image->transparent = image->bytes ? image->bytes[4 * i + 3] < 255 : image->floats[i].w < 1;
    return image;
}

/* Undoes what image_for_display does to normals and depths. It releases the codes. */
static Image *values_of(Image *codes, const ImageLabel *label, Error *error) {
    Image *image = image_new(codes->width, codes->height, label->kind, error);
    float scale = label->kind == IMAGE_NORMAL ? 2 : label->scale, offset = label->kind == IMAGE_NORMAL ? -1 : 0;
    for (size_t i = 0; image && i < image_area(image); i++) {
        vec4s code = image_at(codes, i);
        image->floats[i] = glms_vec4(glms_vec3_adds(glms_vec3_scale(glms_vec3(code), scale), offset), code.w);
    }
    if (image) image->transparent = codes->transparent;
    shared_release(codes);
    return image;
}

Image *image_decode(const void *data, size_t size, bool srgb, Error *error) {
    Encoded file = {data, size};
    if (size > 2 && file.data[0] == 'P' && toupper(file.data[1]) == 'F') return decode_pfm(file, error);
    if (exr_is_file(data, size)) return exr_decode(data, size, error);
    ImageLabel label = {.kind = IMAGE_COLOR};
    bool labelled = false;
    if (!find_label(file, &label, &labelled, error)) return NULL;
    Image *image = decode_isolated(file, srgb && label.kind == IMAGE_COLOR, error);
    if (image && srgb && (label.kind == IMAGE_NORMAL || label.kind == IMAGE_DEPTH))
        image = values_of(image, &label, error);
    if (!image || !labelled) return image;
    image->content = label.content;
    image->content.undecoded = !srgb && label.kind != IMAGE_DATA;
    return image;
}

Image *image_load(const char *path, bool srgb, Error *error) {
    Bytes file = {0};
    Image *image = NULL;
    if (file_check_data(path, error) && file_read(path, &file, error)) {
        image = image_decode(file.items, file.count, srgb, error);
        if (!image) error_prefix(error, "%s", path);
    }
    free(file.items);
    return image;
}

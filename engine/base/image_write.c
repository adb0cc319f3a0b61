#include "base/image_file.h"

#include "base/exr.h"
#include "base/file.h"
#include "base/image_label.h"
#include "base/path.h"

#include <stb_image_write.h>
#include <zlib.h>

typedef struct {
    Bytes bytes;
    bool ok;
    Error *error;
} Sink;

static void collect(void *context, void *data, int size) {
    Sink *sink = context;
    sink->ok = sink->ok && bytes_append(&sink->bytes, data, (size_t)size, sink->error);
}

static void collect_word(Sink *sink, uLong word) {
    collect(sink, (uint8_t[]){(uint8_t)(word >> 24U), (uint8_t)(word >> 16U), (uint8_t)(word >> 8U), (uint8_t)word}, 4);
}

static void collect_chunk(Sink *sink, char *name, uint8_t *data, uLong size) {
    collect_word(sink, size);
    collect(sink, name, 4);
    collect(sink, data, (int)size);
    collect_word(sink, crc32(crc32(0, (const Bytef *)name, 4), data, (uInt)size));
}

static void collect_label(Sink *sink, const Image *image) {
    Bytes text = {0};
    sink->ok = sink->ok && bytes_append(&text, IMAGE_LABEL_KEYWORD, sizeof IMAGE_LABEL_KEYWORD, sink->error) &&
               image_label_write(image, &text, sink->error);
    if (sink->ok) collect_chunk(sink, "tEXt", (uint8_t *)text.items, text.count);
    free(text.items);
}

/* Each row starts with the number of PNG's filter "up", and holds its differences from the row above. */
static void filter_rows(const Image *image, const uint8_t *rgba, size_t channels, uint8_t *rows) {
    size_t pitch = 4 * (size_t)image->width;
    for (int y = 0; y < image->height; y++) {
        *rows++ = 2;
        for (int x = 0; x < image->width; x++, rgba += 4)
            for (size_t c = 0; c < channels; c++) *rows++ = (uint8_t)(rgba[c] - (y ? (rgba - pitch)[c] : 0));
    }
}

/* Through zlib, since stb's own compressor takes as long as drawing the frame does. */
static bool encode_png(const Image *image, Sink *sink) {
    size_t channels = image->transparent ? 4 : 3, size = image_area(image) * channels + (size_t)image->height;
    uLong packed = compressBound(size);
    uint8_t *rows = allocate(size, 1, sink->error),
            *room = rows ? allocate(MAX(packed, 4 * image_area(image)), 1, sink->error) : NULL;
    bool ok = room != NULL;
    if (ok) {
        image_for_display(image, room);
        filter_rows(image, room, channels, rows);
        ok = compress2(room, &packed, rows, size, 3) == Z_OK || FAIL(sink->error, "out of memory");
    }
    if (ok) {
        unsigned width = (unsigned)image->width, height = (unsigned)image->height;
        uint8_t header[13] = {
            [2] = (uint8_t)(width >> 8U), (uint8_t)width, [6] = (uint8_t)(height >> 8U), (uint8_t)height, 8,
            image->transparent ? 6 : 2};
        collect(sink, "\x89PNG\r\n\x1a\n", 8);
        collect_chunk(sink, "IHDR", header, sizeof header);
        collect_label(sink, image);
        collect_chunk(sink, "IDAT", room, packed);
        collect_chunk(sink, "IEND", room, 0);
    }
    free(rows);
    free(room);
    return ok;
}

bool image_encode_png(const Image *image, Bytes *file, Error *error) {
    Sink sink = {.ok = true, .error = error};
    bool ok = encode_png(image, &sink) && sink.ok;
    *file = sink.bytes;
    return ok;
}

static bool encode_hdr(const Image *image, Sink *sink) {
    vec3s *pixels = allocate(image_area(image), sizeof *pixels, sink->error);
    if (!pixels) return false;
    for (size_t i = 0; i < image_area(image); i++)
        pixels[i] = glms_vec3_maxv(glms_vec3(image_at(image, i)), VEC3(0, 0, 0));
    bool ok = stbi_write_hdr_to_func(collect, sink, image->width, image->height, 3, pixels->raw);
    free(pixels);
    return ok || FAIL(sink->error, "out of memory");
}

static bool encode_pfm(const Image *image, Sink *sink) {
    const char *order = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "-1.0" : "1.0";
    if (!bytes_print(&sink->bytes, sink->error, "PF\n%d %d\n%s\n", image->width, image->height, order)) return false;
    for (int y = image->height - 1; y >= 0; y--) {
        for (int x = 0; x < image->width; x++) {
            vec4s pixel = image_at(image, image_index(image, x, y));
            collect(sink, &pixel, sizeof(vec3s));
        }
    }
    return true;
}

static bool encode_exr(const Image *image, Sink *sink) { return exr_encode(image, &sink->bytes, sink->error); }

typedef bool Encoder(const Image *, Sink *);

static Encoder *encoder_for(const char *path, Error *error) {
    if (path_has_extension(path, ".png")) return encode_png;
    if (path_has_extension(path, ".exr")) return encode_exr;
    if (path_has_extension(path, ".pfm")) return encode_pfm;
    if (path_has_extension(path, ".hdr")) return encode_hdr;
    error_set(error, "cannot write %s: the name must end in .exr, .png, .pfm or .hdr", path);
    return NULL;
}

bool image_check_format(const char *path, Error *error) { return encoder_for(path, error) != NULL; }

static bool has_negative(const Image *image) {
    for (size_t i = 0; image->floats && i < image_area(image); i++)
        if (glms_vec3_min(glms_vec3(image->floats[i])) < 0) return true;
    return false;
}

/* No message names the file, so that a sequence of frames gives one warning. */
void image_warn_of_losses(const Image *image, const char *path) {
    if (image_has_unscored(image) && !path_has_extension(path, ".exr"))
        warn_once("a traced shadow is saved without its scored pixels, which PNG, PFM and HDR cannot hold, so a "
                  "comparison with the file counts every pixel and gives another error; save it as .exr, since EXR "
                  "keeps them");
    if (path_has_extension(path, ".hdr") && has_negative(image))
        warn_once("an .hdr file cannot hold negative values, so they are saved as 0; use .exr or .pfm");
}

bool image_save(const Image *image, const char *path, Error *error) {
    Encoder *encode = encoder_for(path, error);
    Sink sink = {.ok = true, .error = error};
    bool ok = encode && encode(image, &sink) && sink.ok && file_write(path, sink.bytes.items, sink.bytes.count, error);
    free(sink.bytes.items);
    return ok;
}

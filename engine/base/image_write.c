#include "base/image_file.h"

#include "base/file.h"
#include "base/path.h"

#include <stb_image_write.h>
#include <string.h>

typedef struct {
    Bytes bytes;
    bool ok;
    Error *error;
} Sink;

static void collect(void *context, void *data, int size) {
    Sink *sink = context;
    sink->ok = sink->ok && bytes_append(&sink->bytes, data, (size_t)size, sink->error);
}

static bool encode_png(const Image *image, Sink *sink) {
    uint8_t *pixels = allocate(image_area(image), 4, sink->error);
    if (!pixels) return false;
    image_for_display(image, pixels);
    int channels = image->transparent ? 4 : 3;
    for (size_t i = 0; channels == 3 && i < image_area(image); i++) memmove(pixels + 3 * i, pixels + 4 * i, 3);
    /* One good filter and a short search: a third of the time, for files a tenth larger. */
    stbi_write_force_png_filter = 2;
    stbi_write_png_compression_level = 5;
    bool ok = stbi_write_png_to_func(collect, sink, image->width, image->height, channels, pixels, 0);
    free(pixels);
    return ok || FAIL(sink->error, "out of memory");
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

typedef bool Encoder(const Image *, Sink *);

static Encoder *encoder_for(const char *path, Error *error) {
    if (path_has_extension(path, ".png")) return encode_png;
    if (path_has_extension(path, ".pfm")) return encode_pfm;
    if (path_has_extension(path, ".hdr")) return encode_hdr;
    error_set(error, "cannot write %s: the name must end in .png, .pfm or .hdr", path);
    return NULL;
}

bool image_check_format(const char *path, Error *error) { return encoder_for(path, error) != NULL; }

bool image_save(const Image *image, const char *path, Error *error) {
    Encoder *encode = encoder_for(path, error);
    Sink sink = {.ok = true, .error = error};
    bool ok = encode && encode(image, &sink) && sink.ok && file_write(path, sink.bytes.items, sink.bytes.count, error);
    free(sink.bytes.items);
    return ok;
}

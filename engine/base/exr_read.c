#include "base/exr.h"

#include "base/exr_attributes.h"
#include "base/image_format.h"
#include "base/isolate.h"

#include <string.h>
#include <strings.h>

typedef struct {
    const uint8_t *data;
    size_t size;
} Encoded;

/* What the child process sends before the pixels, and then the scored pixels. */
typedef struct {
    int width, height;
    ImageKind kind;
    float noise;
    ImageContent content;
    bool has_scored, other_primaries;
} Decoded;

typedef struct {
    exr_context_t context;
    Image *image;
    int channels[4]; /* the file's channel for red, green, blue and alpha, or -1 */
    int left, top;   /* of the chunk being read, in the image */
} Reader;

bool exr_is_file(const void *data, size_t size) { return size >= 4 && memcmp(data, "\x76\x2F\x31\x01", 4) == 0; }

static int64_t read_at(exr_const_context_t context, void *user, void *data, uint64_t size, uint64_t offset,
                       exr_stream_error_func_ptr_t report) {
    (void)context, (void)report;
    const Encoded *file = user;
    if (offset >= file->size) return 0;
    size = MIN(size, file->size - offset);
    memcpy(data, file->data + offset, size);
    return (int64_t)size;
}

static int64_t size_of(exr_const_context_t context, void *user) {
    (void)context;
    return (int64_t)((const Encoded *)user)->size;
}

static bool check(exr_result_t result, Error *error) {
    return exr_check(result, error) || FAIL_WITHIN(error, "the EXR is damaged or cut off");
}

/* The length of the layer's part of a channel's name, with its last dot. */
static size_t layer_length(const char *name) {
    const char *dot = strrchr(name, '.');
    return dot ? (size_t)(dot + 1 - name) : 0;
}

/* Finds a channel in the layer of the channel named `sibling`, or gives -1. */
static int find_channel(const exr_attr_chlist_t *list, const char *sibling, const char *wanted) {
    size_t length = layer_length(sibling);
    for (int i = 0; i < list->num_channels; i++) {
        const char *name = list->entries[i].name.str;
        if (strncmp(name, sibling, length) == 0 && strcasecmp(name + length, wanted) == 0) return i;
    }
    return -1;
}

static bool take_color_layer(const exr_attr_chlist_t *list, const char *sibling, int channels[4]) {
    static const char *const names[] = {"R", "G", "B", "A"};
    for (int c = 0; c < 4; c++) channels[c] = find_channel(list, sibling, names[c]);
    return channels[0] >= 0 && channels[1] >= 0 && channels[2] >= 0;
}

/* Whether exactly one layer with this in its name has colour. */
static bool take_only_layer(const exr_attr_chlist_t *list, const char *text, int channels[4]) {
    const char *found = NULL;
    for (int i = 0; i < list->num_channels; i++) {
        const char *name = list->entries[i].name.str;
        if (strcasecmp(name + layer_length(name), "R") != 0 || !strstr(name, text) ||
            !take_color_layer(list, name, channels))
            continue;
        if (found) return false;
        found = name;
    }
    return found && take_color_layer(list, found, channels);
}

/* Blender names the layer of the finished picture "Combined". */
static bool choose_channels(const exr_attr_chlist_t *list, int channels[4], Error *error) {
    for (int i = 0; i < list->num_channels; i++)
        if (list->entries[i].x_sampling != 1 || list->entries[i].y_sampling != 1)
            return FAIL(error,
                        "an EXR with subsampled channels, as luminance and chroma are, cannot be read; save it as RGB");
    if (take_color_layer(list, "", channels) || take_only_layer(list, "Combined.", channels) ||
        take_only_layer(list, "", channels))
        return true;
    bool has_chroma = find_channel(list, "", "RY") >= 0, has_x = find_channel(list, "", "X") >= 0;
    int grey = list->num_channels == 1 ? 0 : has_chroma || has_x ? -1 : find_channel(list, "", "Y");
    channels[0] = channels[1] = channels[2] = grey;
    channels[3] = list->num_channels == 1 ? -1 : find_channel(list, "", "A");
    return grey >= 0 || FAIL(error, "the EXR has no channels R, G and B, no Y, and no single layer of colour; save the "
                                    "layer that you want by itself");
}

static float value_at(const uint8_t *p, int type) {
    uint32_t bits = p[0] | (uint32_t)p[1] << 8U;
    if (type == EXR_PIXEL_HALF) return float_from_half(bits);
    bits |= (uint32_t)p[2] << 16U | (uint32_t)p[3] << 24U;
    float value = (float)bits;
    if (type == EXR_PIXEL_FLOAT) memcpy(&value, &bits, sizeof value);
    return value;
}

/* A decompressed chunk holds each row's channels one after another. One channel may fill several of a pixel's values,
 * and a chunk must be checked against the image, so this stands in for the library's routines. */
static exr_result_t unpack(exr_decode_pipeline_t *decoder) {
    const Reader *reader = decoder->decoding_user_data;
    const exr_chunk_info_t *chunk = &decoder->chunk;
    const uint8_t *from = decoder->unpacked_buffer;
    size_t width = (size_t)chunk->width, pixel_size = 0;
    for (int i = 0; i < decoder->channel_count; i++) pixel_size += (size_t)decoder->channels[i].bytes_per_element;
    if (!from || chunk->unpacked_size != pixel_size * width * (size_t)chunk->height) return EXR_ERR_CORRUPT_CHUNK;
    for (int y = 0; y < chunk->height; y++) {
        vec4s *row = reader->image->floats + image_index(reader->image, reader->left, reader->top + y);
        for (int i = 0; i < decoder->channel_count; i++) {
            size_t size = (size_t)decoder->channels[i].bytes_per_element;
            for (int c = 0; c < 4; c++)
                for (size_t x = 0; reader->channels[c] == i && x < width; x++)
                    row[x].raw[c] = value_at(from + x * size, decoder->channels[i].data_type);
            from += width * size;
        }
    }
    return EXR_ERR_SUCCESS;
}

static bool read_chunk(Reader *reader, const exr_chunk_info_t *chunk, int width, int height, Error *error) {
    if (chunk->width != MIN(width, reader->image->width - reader->left) ||
        chunk->height != MIN(height, reader->image->height - reader->top) || chunk->packed_size == 0 ||
        (chunk->compression == EXR_COMPRESSION_NONE && chunk->packed_size != chunk->unpacked_size))
        return FAIL(error, "the EXR is damaged: a block of pixels has the wrong size");
    exr_decode_pipeline_t decoder = EXR_DECODE_PIPELINE_INITIALIZER;
    bool ok = check(exr_decoding_initialize(reader->context, 0, chunk, &decoder), error) &&
              check(exr_decoding_choose_default_routines(reader->context, 0, &decoder), error);
    decoder.decoding_user_data = reader;
    decoder.unpack_and_convert_fn = unpack;
    /* A chunk that would not shrink is stored as it is, whatever the compression. */
    if (chunk->packed_size == chunk->unpacked_size) decoder.decompress_fn = NULL;
    ok = ok && check(exr_decoding_run(reader->context, 0, &decoder), error);
    exr_decoding_destroy(reader->context, &decoder);
    return ok;
}

/* Of a tiled file, only the finest level is read. */
static bool read_chunks(Reader *reader, bool tiled, int first_row, Error *error) {
    exr_context_t context = reader->context;
    int32_t width = reader->image->width, height = 0;
    if (!check(tiled ? exr_get_tile_sizes(context, 0, 0, 0, &width, &height)
                     : exr_get_scanlines_per_chunk(context, 0, &height),
               error))
        return false;
    if (width < 1 || height < 1) return FAIL(error, "the EXR is damaged: its blocks of pixels are empty");
    width = MIN(width, reader->image->width);
    height = MIN(height, reader->image->height);
    for (reader->top = 0; reader->top < reader->image->height; reader->top += height) {
        for (reader->left = 0; reader->left < reader->image->width; reader->left += width) {
            exr_chunk_info_t chunk;
            exr_result_t found =
                tiled ? exr_read_tile_chunk_info(context, 0, reader->left / width, reader->top / height, 0, 0, &chunk)
                      : exr_read_scanline_chunk_info(context, 0, first_row + reader->top, &chunk);
            if (!check(found, error) || !read_chunk(reader, &chunk, width, height, error)) return false;
        }
    }
    return true;
}

static bool check_supported(exr_storage_t storage, exr_compression_t compression, Error *error) {
    if (storage != EXR_STORAGE_SCANLINE && storage != EXR_STORAGE_TILED)
        return FAIL(error, "a deep EXR cannot be read; flatten it first");
    if (compression == EXR_COMPRESSION_DWAA || compression == EXR_COMPRESSION_DWAB)
        return FAIL(error, "an EXR in %s compression cannot be read; save it with ZIP or PIZ",
                    compression == EXR_COMPRESSION_DWAA ? "DWAA" : "DWAB");
    return true;
}

/* Whether the file names primaries other than those of sRGB. */
static bool has_other_primaries(exr_const_context_t context) {
    static const float srgb[] = {0.64f, 0.33f, 0.3f, 0.6f, 0.15f, 0.06f}, tolerance = 0.02f;
    exr_attr_chromaticities_t named;
    if (exr_attr_get_chromaticities(context, 0, "chromaticities", &named) != EXR_ERR_SUCCESS) return false;
    const float given[] = {named.red_x, named.red_y, named.green_x, named.green_y, named.blue_x, named.blue_y};
    for (size_t i = 0; i < COUNT_OF(srgb); i++)
        if (fabsf(given[i] - srgb[i]) > tolerance) return true;
    return false;
}

/* The context and the image are left to the end of the child process. */
static bool decode_in_child(const void *input, FILE *output, Error *error) {
    Encoded file = *(const Encoded *)input;
    isolate_allow(file.size);
    exr_context_initializer_t settings = exr_quiet_settings(&file);
    settings.read_fn = read_at;
    settings.size_fn = size_of;
    settings.flags = EXR_CONTEXT_FLAG_DISABLE_CHUNK_RECONSTRUCTION;
    Reader reader = {0};
    exr_storage_t storage;
    exr_compression_t compression;
    exr_attr_box2i_t window;
    const exr_attr_chlist_t *channels;
    if (!check(exr_start_read(&reader.context, "memory", &settings), error) ||
        !check(exr_get_storage(reader.context, 0, &storage), error) ||
        !check(exr_get_compression(reader.context, 0, &compression), error) ||
        !check(exr_get_data_window(reader.context, 0, &window), error) ||
        !check(exr_get_channels(reader.context, 0, &channels), error))
        return false;
    long long width = 1LL + window.max.x - window.min.x, height = 1LL + window.max.y - window.min.y;
    if (!image_check_size(width, height, error) || !check_supported(storage, compression, error) ||
        !choose_channels(channels, reader.channels, error))
        return false;
    isolate_allow((size_t)(width * height) / 8);
    Image *image = reader.image = image_new((int)width, (int)height, IMAGE_COLOR, error);
    if (!image || !read_chunks(&reader, storage == EXR_STORAGE_TILED, window.min.y, error) ||
        !exr_read_attributes(reader.context, image, error))
        return false;
    for (size_t i = 0; reader.channels[3] < 0 && i < image_area(image); i++) image->floats[i].w = 1;
    Decoded decoded = {image->width,
                       image->height,
                       image->kind,
                       image->noise,
                       image->content,
                       image->scored != NULL,
                       has_other_primaries(reader.context)};
    fwrite(&decoded, sizeof decoded, 1, output);
    fwrite(image->floats, sizeof(vec4s), image_area(image), output);
    if (image->scored) fwrite(image->scored, 1, image_area(image), output);
    return true;
}

static bool receive(FILE *stream, const Decoded *decoded, Image *image, Error *error) {
    size_t area = image_area(image);
    image->noise = decoded->noise;
    image->content = decoded->content;
    if (!isolate_read(stream, image->floats, area * sizeof(vec4s), error)) return false;
    for (size_t i = 0; i < area && !image->transparent; i++) image->transparent = image->floats[i].w < 1;
    if (decoded->other_primaries)
        warn_once("an EXR names primaries other than those of sRGB, and is read as linear sRGB all the same; convert "
                  "it to linear sRGB (Rec. 709) for the right colours");
    if (!decoded->has_scored) return true;
    image->scored = allocate(area, 1, error);
    return image->scored && isolate_read(stream, image->scored, area, error);
}

Image *exr_decode(const void *data, size_t size, Error *error) {
    FILE *stream = isolate(decode_in_child, &(Encoded){data, size}, error);
    if (!stream) return NULL;
    Decoded decoded;
    Image *image = NULL;
    if (isolate_read(stream, &decoded, sizeof decoded, error))
        image = image_new(decoded.width, decoded.height, decoded.kind, error);
    if (image && !receive(stream, &decoded, image, error)) {
        shared_release(image);
        image = NULL;
    }
    fclose(stream);
    return image;
}

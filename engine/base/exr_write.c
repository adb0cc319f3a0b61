#include "base/exr.h"

#include "base/exr_attributes.h"

#include <string.h>

/* In the order of a pixel's values. */
static const char *const channel_names[] = {"R", "G", "B", "A"};

/* The library goes back to fill in the table of chunks, so the file is written at offsets. */
static int64_t write_at(exr_const_context_t context, void *user, const void *data, uint64_t size, uint64_t offset,
                        exr_stream_error_func_ptr_t report) {
    Bytes *file = user;
    Error error;
    size_t end = offset + size;
    if (!ARRAY_RESERVE(*file, end + 1, &error)) {
        report(context, EXR_ERR_OUT_OF_MEMORY, "%s", error.message);
        return -1;
    }
    if (end > file->count) {
        memset(file->items + file->count, 0, end + 1 - file->count);
        file->count = end;
    }
    if (size) memcpy(file->items + offset, data, size);
    return (int64_t)size;
}

static bool write_header(exr_context_t context, const Image *image, Error *error) {
    int part;
    bool ok =
        exr_check(exr_add_part(context, NULL, EXR_STORAGE_SCANLINE, &part), error) &&
        exr_check(exr_initialize_required_attr_simple(context, 0, image->width, image->height, EXR_COMPRESSION_ZIP),
                  error);
    for (int c = 0; ok && c < (image->transparent ? 4 : 3); c++)
        ok = exr_check(
            exr_add_channel(context, 0, channel_names[c], EXR_PIXEL_FLOAT, EXR_PERCEPTUALLY_LOGARITHMIC, 1, 1), error);
    return ok && exr_write_attributes(context, image, error) && exr_check(exr_write_header(context), error);
}

/* `rows` has room for the chunk's pixels. */
static bool write_chunk(exr_context_t context, const Image *image, int top, vec4s *rows, Error *error) {
    exr_chunk_info_t chunk;
    exr_encode_pipeline_t encoder = EXR_ENCODE_PIPELINE_INITIALIZER;
    if (!exr_check(exr_write_scanline_chunk_info(context, 0, top, &chunk), error) ||
        !exr_check(exr_encoding_initialize(context, 0, &chunk, &encoder), error))
        return false;
    for (size_t i = 0; i < (size_t)chunk.height * (size_t)image->width; i++)
        rows[i] = image_at(image, image_index(image, 0, top) + i);
    for (int i = 0; i < encoder.channel_count; i++) {
        exr_coding_channel_info_t *channel = &encoder.channels[i];
        for (size_t c = 0; c < COUNT_OF(channel_names); c++)
            if (strcmp(channel->channel_name, channel_names[c]) == 0)
                channel->encode_from_ptr = (const uint8_t *)&rows->raw[c];
        channel->user_data_type = EXR_PIXEL_FLOAT;
        channel->user_bytes_per_element = sizeof(float);
        channel->user_pixel_stride = sizeof *rows;
        channel->user_line_stride = image->width * (int)sizeof *rows;
    }
    bool ok = exr_check(exr_encoding_choose_default_routines(context, 0, &encoder), error) &&
              exr_check(exr_encoding_run(context, 0, &encoder), error);
    exr_encoding_destroy(context, &encoder);
    return ok;
}

bool exr_encode(const Image *image, Bytes *file, Error *error) {
    exr_context_initializer_t settings = exr_quiet_settings(file);
    settings.write_fn = write_at;
    exr_context_t context = NULL;
    int32_t chunk_rows = 0;
    bool ok = exr_check(exr_start_write(&context, "memory", EXR_WRITE_FILE_DIRECTLY, &settings), error) &&
              write_header(context, image, error) &&
              exr_check(exr_get_scanlines_per_chunk(context, 0, &chunk_rows), error);
    vec4s *rows = ok ? allocate((size_t)chunk_rows * (size_t)image->width, sizeof *rows, error) : NULL;
    ok = rows != NULL;
    for (int top = 0; ok && top < image->height; top += chunk_rows) ok = write_chunk(context, image, top, rows, error);
    free(rows);
    exr_result_t finished = exr_finish(&context);
    return (ok && exr_check(finished, error)) || FAIL_WITHIN(error, "cannot encode the EXR");
}

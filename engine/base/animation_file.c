#include "base/animation_file.h"

#include "base/file.h"
#include "base/image_file.h"
#include "base/palette.h"
#include "base/path.h"

#include <cgif.h>
#include <zlib.h>

enum { MOST_BYTES = 1 << 30, PNG_SIGNATURE = 8, CHUNK_HEAD = 8, CHUNK_SUM = 4 };

/* A GIF counts hundredths of a second, and viewers stretch a frame of under two of them. */
#define MOST_GIF_FPS 50
#define LEAST_FPS 0.01

/* A GIF keeps its palette, so that still parts stay the same, until the error has grown by this factor and this sum. */
#define ERROR_GROWTH 1.5
#define ERROR_SLACK 2

struct AnimationFile {
    Shared shared;
    char *path;
    int frames, added, width, height;
    double fps;
    Bytes bytes;
    uint32_t sequence; /* of a PNG's next chunk of animation */
    CGIF *gif;
    Palette *palette;
    double chosen_error; /* of the palette, on the frame that it was chosen for */
    bool palette_is_first;
};

static void destroy(Shared *shared) {
    AnimationFile *file = (AnimationFile *)shared;
    if (file->gif) cgif_close(file->gif);
    free(file->path);
    free(file->bytes.items);
    free(file->palette);
    free(file);
}

static uint8_t *put_number(uint8_t *at, uint32_t number, unsigned size) {
    while (size-- > 0) *at++ = (uint8_t)(number >> (8 * size));
    return at;
}

/* The chunk holds `head` and then `body`. */
static bool add_chunk(Bytes *bytes, const char *name, Bytes head, Bytes body, Error *error) {
    uint8_t word[4];
    put_number(word, (uint32_t)(head.count + body.count), 4);
    size_t start = bytes->count + sizeof word;
    if (!bytes_append(bytes, word, 4, error) || !bytes_append(bytes, name, 4, error) ||
        !bytes_append(bytes, head.items, head.count, error) ||
        (body.count && !bytes_append(bytes, body.items, body.count, error)))
        return false;
    put_number(word, (uint32_t)crc32(0, (const Bytef *)bytes->items + start, (uInt)(bytes->count - start)), 4);
    return bytes_append(bytes, word, 4, error);
}

static bool add_png_control(AnimationFile *file, Error *error) {
    uint8_t whole[8] = {0}, frame[26] = {0};
    put_number(whole, (uint32_t)file->frames, 4);
    put_number(put_number(put_number(frame, file->sequence++, 4), (uint32_t)file->width, 4), (uint32_t)file->height, 4);
    /* The delay is a fraction of two 16-bit numbers. */
    double above = file->fps == floor(file->fps) ? 1 : floor(UINT16_MAX / MAX(file->fps, 1));
    put_number(put_number(frame + 20, (uint32_t)above, 2), (uint32_t)lrint(above * file->fps), 2);
    return (file->added > 0 || add_chunk(&file->bytes, "acTL", (Bytes){(char *)whole, 8, 0}, (Bytes){0}, error)) &&
           add_chunk(&file->bytes, "fcTL", (Bytes){(char *)frame, sizeof frame, 0}, (Bytes){0}, error);
}

/* Takes the chunks of a still PNG, which has one IDAT. The first frame brings the header, and the last the end. */
static bool add_png_chunks(AnimationFile *file, const Bytes *png, Error *error) {
    bool first = file->added == 0, ok = !first || bytes_append(&file->bytes, png->items, PNG_SIGNATURE, error);
    for (size_t at = PNG_SIGNATURE, size; ok && at < png->count; at += CHUNK_HEAD + size + CHUNK_SUM) {
        char *chunk = png->items + at;
        size = 0;
        for (int i = 0; i < 4; i++) size = size << 8U | (uint8_t)chunk[i];
        bool pixels = memcmp(chunk + 4, "IDAT", 4) == 0, end = memcmp(chunk + 4, "IEND", 4) == 0;
        ok = !pixels || add_png_control(file, error);
        if (ok && pixels && !first) {
            uint8_t number[4];
            put_number(number, file->sequence++, 4);
            ok = add_chunk(&file->bytes, "fdAT", (Bytes){(char *)number, 4, 0}, (Bytes){chunk + CHUNK_HEAD, size, 0},
                           error);
        } else if (ok && (end ? file->added == file->frames - 1 : first)) {
            ok = bytes_append(&file->bytes, chunk, CHUNK_HEAD + size + CHUNK_SUM, error);
        }
    }
    return ok;
}

static bool add_png_frame(AnimationFile *file, const Image *image, Error *error) {
    Bytes png = {0};
    Image opaque = *image;
    opaque.transparent = false;
    bool ok = image_encode_png(&opaque, &png, error) && add_png_chunks(file, &png, error);
    free(png.items);
    return ok;
}

static int collect_gif(void *context, const uint8_t *data, size_t size) {
    return bytes_append(context, data, size, &(Error){0}) ? 0 : -1;
}

static bool fit_palette(AnimationFile *file, const uint8_t *pixels, size_t count, Error *error) {
    if (file->added > 0 &&
        palette_error(file->palette, pixels, count) <= ERROR_GROWTH * file->chosen_error + ERROR_SLACK)
        return true;
    if (!palette_choose(file->palette, pixels, count, error)) return false;
    file->chosen_error = palette_error(file->palette, pixels, count);
    file->palette_is_first = file->added == 0;
    return true;
}

static bool add_gif_indices(AnimationFile *file, uint8_t *indices) {
    Palette *palette = file->palette;
    if (!file->gif)
        file->gif = cgif_newgif(&(CGIF_Config){.pGlobalPalette = palette->colors[0],
                                               .numGlobalPaletteEntries = (uint16_t)palette->count,
                                               .attrFlags = file->frames > 1 ? CGIF_ATTR_IS_ANIMATED : 0,
                                               .width = (uint16_t)file->width,
                                               .height = (uint16_t)file->height,
                                               .pWriteFn = collect_gif,
                                               .pContext = &file->bytes});
    /* Each frame ends at the hundredth that is nearest to its true end, so rounding does not add up. */
    CGIF_FrameConfig frame = {
        .delay = (uint16_t)(llround(100 * (file->added + 1.0) / file->fps) - llround(100.0 * file->added / file->fps))};
    frame.pImageData = indices;
    if (file->palette_is_first) {
        frame.genFlags = CGIF_FRAME_GEN_USE_TRANSPARENCY | CGIF_FRAME_GEN_USE_DIFF_WINDOW;
    } else {
        frame.attrFlags = CGIF_FRAME_ATTR_USE_LOCAL_TABLE;
        frame.pLocalPalette = palette->colors[0];
        frame.numLocalPaletteEntries = (uint16_t)palette->count;
    }
    if (!file->gif || cgif_addframe(file->gif, &frame) != CGIF_OK) return false;
    if (file->added < file->frames - 1) return true;
    CGIF *gif = file->gif;
    file->gif = NULL;
    return cgif_close(gif) == CGIF_OK;
}

static bool add_gif_frame(AnimationFile *file, const Image *image, Error *error) {
    size_t count = image_area(image);
    uint8_t *pixels = allocate(count, 5, error); /* the last fifth is for the indices */
    if (pixels) image_for_display(image, pixels);
    bool ok = pixels && fit_palette(file, pixels, count, error);
    if (ok) palette_dither(file->palette, pixels, image->width, image->height, pixels + 4 * count);
    ok = ok && (add_gif_indices(file, pixels + 4 * count) || FAIL(error, "out of memory"));
    free(pixels);
    return ok;
}

AnimationFile *animation_start(const char *path, int frames, double fps, Error *error) {
    bool is_gif = path_has_extension(path, ".gif");
    double most = is_gif ? MOST_GIF_FPS : UINT16_MAX;
    if (fps < LEAST_FPS || fps > most) {
        error_set(error, "cannot write %s: %s holds from %g to %g frames a second, not %g", path,
                  is_gif ? "a GIF" : "an animated PNG", LEAST_FPS, most, fps);
        return NULL;
    }
    AnimationFile *file = allocate(1, sizeof *file, error);
    if (!file) return NULL;
    shared_start(&file->shared, sizeof *file, destroy);
    file->frames = frames, file->fps = fps;
    if ((file->path = allocate(strlen(path) + 1, 1, error))) memcpy(file->path, path, strlen(path) + 1);
    if (file->path && (!is_gif || (file->palette = allocate(1, sizeof *file->palette, error)))) return file;
    shared_release(file);
    return NULL;
}

bool animation_add(AnimationFile *file, const Image *image, Error *error) {
    if (file->added == 0) file->width = image->width, file->height = image->height;
    if (image->width != file->width || image->height != file->height)
        return FAIL(error, "cannot write %s: its frames differ in size", file->path);
    if (!(file->palette ? add_gif_frame : add_png_frame)(file, image, error)) return false;
    if (file->bytes.count > MOST_BYTES)
        return FAIL(error, "cannot write %s: an animation is limited to 1 GB; write numbered pictures", file->path);
    return ++file->added < file->frames || file_write(file->path, file->bytes.items, file->bytes.count, error);
}

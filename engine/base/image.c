#include "base/image.h"

#include "base/limits.h"

#include <pthread.h>
#include <string.h>

enum { ENCODE_STEPS = 4096 };

static float decoded[256];
static float rounds_up_at[256];              /* the linear value half-way from a code to the next */
static uint8_t code_below[ENCODE_STEPS + 1]; /* at most one short of the right code */

float linear_from_srgb(float value) {
    return value <= 0.04045f ? value / 12.92f : powf((value + 0.055f) / 1.055f, 2.4f);
}

float srgb_from_linear(float value) {
    return value <= 0.0031308f ? 12.92f * value : 1.055f * powf(value, 1 / 2.4f) - 0.055f;
}

static void fill_tables(void) {
    for (int code = 0; code < 256; code++) {
        decoded[code] = linear_from_srgb((float)code / 255);
        rounds_up_at[code] = linear_from_srgb(((float)code + 0.5f) / 255);
    }
    for (int step = 0, code = 0; step <= ENCODE_STEPS; step++) {
        while ((float)step / ENCODE_STEPS >= rounds_up_at[code]) code++;
        code_below[step] = (uint8_t)code;
    }
}

static void destroy(Shared *shared) {
    Image *image = (Image *)shared;
    free(image->floats);
    free(image->bytes);
    free(image->scored);
    free(image);
}

bool image_check_size(long long width, long long height, Error *error) {
    if (width >= 1 && height >= 1 && width <= LIMIT_IMAGE_SIDE && height <= LIMIT_IMAGE_SIDE &&
        width * height <= LIMIT_IMAGE_PIXELS)
        return true;
    return FAIL(error, "an image of %lld x %lld is past the limit of 1 to %d pixels a side and %d in all", width,
                height, LIMIT_IMAGE_SIDE, LIMIT_IMAGE_PIXELS);
}

static Image *make(int width, int height, ImageKind kind, size_t pixel_size, Error *error) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_tables);
    Image *image = image_check_size(width, height, error) ? allocate(1, sizeof *image, error) : NULL;
    if (!image) return NULL;
    *image = (Image){.width = width, .height = height, .kind = kind, .noise = -1};
    void *pixels = allocate(image_area(image), pixel_size, error);
    if (!pixels) {
        free(image);
        return NULL;
    }
    if (pixel_size == sizeof(vec4s)) image->floats = pixels;
    else image->bytes = pixels;
    shared_start(&image->shared, image_area(image) * pixel_size, destroy);
    return image;
}

Image *image_new(int width, int height, ImageKind kind, Error *error) {
    return make(width, height, kind, sizeof(vec4s), error);
}

Image *image_new_bytes(int width, int height, ImageKind kind, Error *error) {
    return make(width, height, kind, 4, error);
}

vec4s image_at(const Image *image, size_t index) {
    if (image->floats) return image->floats[index];
    const uint8_t *p = image->bytes + 4 * index;
    if (image->kind == IMAGE_COLOR) return VEC4(decoded[p[0]], decoded[p[1]], decoded[p[2]], p[3] / 255.0);
    return VEC4(p[0] / 255.0, p[1] / 255.0, p[2] / 255.0, p[3] / 255.0);
}

static int wrapped(double position, int size, Wrap wrap) {
    if (position >= 0 && position < size) return (int)position;
    if (wrap == WRAP_CLAMP || !isfinite(position)) return position < 0 ? 0 : size - 1;
    int period = wrap == WRAP_MIRROR ? 2 * size : size;
    int at = ((int)fmod(position, period) + period) % period;
    return at < size ? at : period - 1 - at;
}

static inline vec4s texel_at(const Image *image, int x, int y, bool premultiplied) {
    vec4s texel = image_at(image, image_index(image, x, y));
    return premultiplied ? glms_vec4(glms_vec3_scale(glms_vec3(texel), texel.w), texel.w) : texel;
}

static inline vec4s bilinear(const Image *image, vec2s uv, const Wrap wrap[2], bool premultiplied) {
    double x = (double)uv.x * image->width - 0.5, y = (1.0 - uv.y) * image->height - 0.5;
    double left = floor(x), top = floor(y);
    int x0 = wrapped(left, image->width, wrap[0]), x1 = wrapped(left + 1, image->width, wrap[0]);
    vec4s rows[2];
    for (int i = 0; i < 2; i++) {
        int row = wrapped(top + i, image->height, wrap[1]);
        rows[i] = glms_vec4_lerp(texel_at(image, x0, row, premultiplied), texel_at(image, x1, row, premultiplied),
                                 (float)(x - left));
    }
    return glms_vec4_lerp(rows[0], rows[1], (float)(y - top));
}

vec4s image_sample(const Image *image, vec2s uv, const Wrap wrap[2]) { return bilinear(image, uv, wrap, false); }

vec4s image_sample_premultiplied(const Image *image, vec2s uv, const Wrap wrap[2]) {
    return bilinear(image, uv, wrap, true);
}

bool image_has_unscored(const Image *image) { return image->scored && memchr(image->scored, 0, image_area(image)); }

float image_greatest(const Image *image) {
    float greatest = FLT_MIN;
    for (size_t i = 0; i < image_area(image); i++) {
        float value = image->floats[i].x;
        if (isfinite(value)) greatest = MAX(greatest, value);
    }
    return greatest;
}

uint8_t image_code(float value, bool srgb) {
    value = value > 0 ? MIN(value, 1) : 0;
    if (!srgb) return (uint8_t)lrintf(value * 255);
    uint8_t code = code_below[(int)(value * ENCODE_STEPS)];
    return (uint8_t)(code + (value >= rounds_up_at[code]));
}

void image_for_display(const Image *image, uint8_t *rgba) {
    size_t area = image_area(image);
    if (image->bytes) {
        memcpy(rgba, image->bytes, area * 4);
        return;
    }
    float scale = 1, offset = 0;
    if (image->kind == IMAGE_NORMAL) scale = offset = 0.5f;
    if (image->kind == IMAGE_DEPTH) scale = 1 / image_greatest(image);
    for (size_t i = 0; i < area; i++) {
        for (size_t c = 0; c < 3; c++)
            rgba[4 * i + c] = image_code(image->floats[i].raw[c] * scale + offset, image->kind == IMAGE_COLOR);
        rgba[4 * i + 3] = image_code(image->floats[i].w, false);
    }
}

void image_flip_rows(Image *image) {
    uint8_t *pixels = image->floats ? (uint8_t *)image->floats : image->bytes, held[1024];
    size_t row = (size_t)image->width * (image->floats ? sizeof(vec4s) : 4);
    for (size_t top = 0, bottom = (size_t)image->height - 1; top < bottom; top++, bottom--) {
        for (size_t at = 0; at < row; at += sizeof held) {
            size_t size = MIN(sizeof held, row - at);
            memcpy(held, pixels + top * row + at, size);
            memcpy(pixels + top * row + at, pixels + bottom * row + at, size);
            memcpy(pixels + bottom * row + at, held, size);
        }
    }
}

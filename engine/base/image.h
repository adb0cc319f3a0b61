/* Images in memory: RGBA, top row first, never changed once made. */
#pragma once

#include "base/maths.h"
#include "base/memory.h"

/* What the values mean, which decides how an 8-bit file or the window shows them. */
typedef enum {
    IMAGE_COLOR,  /* in sRGB */
    IMAGE_DATA,   /* as they are */
    IMAGE_NORMAL, /* -1..1 as 0..1 */
    IMAGE_DEPTH,  /* over the greatest */
} ImageKind;

typedef struct {
    Shared shared;
    int width, height;
    ImageKind kind;
    bool transparent; /* some alpha is below 1 */
    vec4s *floats;    /* linear values; or NULL, and then */
    uint8_t *bytes;   /* four a pixel, in sRGB if the kind is IMAGE_COLOR */
    uint8_t *scored;  /* NULL, or for each pixel whether a comparison counts it */
} Image;

typedef enum { WRAP_REPEAT, WRAP_CLAMP, WRAP_MIRROR } Wrap;

bool image_check_size(long long width, long long height, Error *error);
Image *image_new(int width, int height, ImageKind kind, Error *error);
Image *image_new_bytes(int width, int height, ImageKind kind, Error *error);

static inline size_t image_area(const Image *image) { return (size_t)image->width * (size_t)image->height; }
static inline size_t image_index(const Image *image, int x, int y) {
    return (size_t)y * (size_t)image->width + (size_t)x;
}

/* Linear values. */
vec4s image_at(const Image *image, size_t index);

/* Bilinear, with v = 0 at the bottom. */
vec4s image_sample(const Image *image, vec2s uv, const Wrap wrap[2]);

/* Fills four bytes a pixel with the image as a screen should show it. */
void image_for_display(const Image *image, uint8_t *rgba);

void image_flip_rows(Image *image);

float linear_from_srgb(float value);
float srgb_from_linear(float value);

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

typedef enum { SOURCE_UNKNOWN, SOURCE_RENDERED, SOURCE_TRACED } ImageSource;

/* What an image is a picture of, so that a comparison of unlike things can be noticed. All zero if it is not known. */
typedef struct {
    char output[32]; /* its name */
    ImageSource source;
    bool scored_lost;                  /* it had scored pixels, and has been through a file that cannot hold them */
    bool undecoded;                    /* it holds its file's codes, which are not the output's values */
    bool animated;                     /* its scene has an update */
    double time;                       /* of its scene */
    uint64_t camera_hash, lights_hash; /* of where they stood; files do not keep these three */
} ImageContent;

typedef struct {
    Shared shared;
    int width, height;
    ImageKind kind;
    bool transparent; /* some alpha is below 1 */
    vec4s *floats;    /* linear values; or NULL, and then */
    uint8_t *bytes;   /* four a pixel, in sRGB if the kind is IMAGE_COLOR */
    uint8_t *scored;  /* NULL, or for each pixel whether a comparison counts it */
    float noise;      /* of a trace: its estimated relative error against the converged one; negative if unknown */
    ImageContent content;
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

/* The same with each texel's colour times its alpha. Dividing by the result's alpha leaves out the colour under holes.
 */
vec4s image_sample_premultiplied(const Image *image, vec2s uv, const Wrap wrap[2]);

/* Whether a comparison would leave some pixel out. */
bool image_has_unscored(const Image *image);

/* The greatest finite value of the first channel of an image of floats, and at least FLT_MIN. */
float image_greatest(const Image *image);

/* The 8-bit code that shows a value, which is clamped to 0..1. */
uint8_t image_code(float value, bool srgb);

/* Fills four bytes a pixel with the image as a screen should show it. */
void image_for_display(const Image *image, uint8_t *rgba);

void image_flip_rows(Image *image);

float linear_from_srgb(float value);
float srgb_from_linear(float value);

/* What the readers of image formats share. Each format has a file, and a row in image_read.c. */
#pragma once

#include "base/image.h"

/* A file in memory, and a place in it. Reading past its end gives zeros and sets `ran_out`. */
typedef struct {
    const uint8_t *data;
    size_t size, at;
    bool ran_out;
    bool srgb;           /* whole-number codes are colours in sRGB, and not data */
    char warnings[1024]; /* a line each */
} ImageFile;

/* Sets `*image` as soon as there is one. The caller releases it after a failure, and sets `transparent`. */
typedef bool ImageReader(ImageFile *file, Image **image, Error *error);

ImageReader bmp_read, gif_read, jpeg_read, pfm_read, png_read, pnm_read, psd_read, radiance_read, tga_read, webp_read;

/* TGA has no signature, so this judges whether the header makes sense. */
bool tga_is_file(const uint8_t *data, size_t size);

/* Unsigned numbers of up to eight bytes. */
uint64_t little_endian(const uint8_t *bytes, size_t size);
uint64_t big_endian(const uint8_t *bytes, size_t size);
uint32_t image_take_little(ImageFile *file, size_t size);
uint32_t image_take_big(ImageFile *file, size_t size);

/* Passes over bytes and gives their start, or NULL if the file ends first. */
const uint8_t *image_take(ImageFile *file, size_t size);

/* The next word of a text header, past blanks and comments. It is empty at the file's end, and a long one is cut. */
typedef struct {
    char text[64];
} ImageWord;
ImageWord image_take_word(ImageFile *file);

/* Passes the end of a text header's last line, and checks that this many bytes follow. */
bool image_start_raster(ImageFile *file, size_t size, Error *error);

/* strtod, whatever the locale. */
double image_parse_number(const char *text, char **end);

/* An image for codes from 0 to `maximum`: of bytes if they hold such codes exactly, and else of floats. */
Image *image_for_codes(const ImageFile *file, long long width, long long height, uint32_t maximum, Error *error);
void image_set_codes(Image *image, size_t index, const uint32_t rgba[4], uint32_t maximum);

/* Makes an image opaque if its alpha is 0 everywhere, as programs leave a channel that they do not use. */
void image_drop_unused_alpha(Image *image);

float float_from_half(unsigned bits);

void image_warn(ImageFile *file, const char *format, ...) PRINTF_LIKE(2);
void image_warn_of_frames(ImageFile *file);

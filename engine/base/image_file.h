/* Image files: those of docs/images.md in; PNG, EXR, PFM and HDR out. */
#pragma once

#include "base/image.h"

/* With `srgb`, 8- and 16-bit values are decoded: as its label says if the file is a PNG of ours, and else from sRGB. */
Image *image_load(const char *path, bool srgb, Error *error);
Image *image_decode(const void *data, size_t size, bool srgb, Error *error);

/* Whether the path's extension names a format that can be written. */
bool image_check_format(const char *path, Error *error);
bool image_encode_png(const Image *image, Bytes *file, Error *error); /* the caller frees it, also after a failure */
bool image_save(const Image *image, const char *path, Error *error);

/* Warns of what the path's format cannot hold, where that would change a later comparison. */
void image_warn_of_losses(const Image *image, const char *path);

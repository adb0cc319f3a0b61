/* OpenEXR files, through OpenEXRCore. docs/truth.md describes the attributes that Moonshadow adds. */
#pragma once

#include "base/image.h"

bool exr_is_file(const void *data, size_t size);

/* Decodes the data window of the first part, in a child process. */
Image *exr_decode(const void *data, size_t size, Error *error);

/* Fills `file`, which starts empty, with 32-bit floats in ZIP compression. */
bool exr_encode(const Image *image, Bytes *file, Error *error);

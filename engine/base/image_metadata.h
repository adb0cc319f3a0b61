/* Warnings of what a file says about its pixels and we do not apply: colour spaces, and EXIF's orientation.
 * glTF requires that such colour information be ignored, and modelling programs lay UVs on the pixels as stored. */
#pragma once

#include "base/image_format.h"

/* Each warns only if the file is read as colour, and differs from sRGB. */
void image_check_profile(ImageFile *file, const uint8_t *icc, size_t size);
void image_check_gamma(ImageFile *file, double exponent);        /* from codes to light: near 2.2 for sRGB */
void image_check_primaries(ImageFile *file, const double xy[6]); /* of red, green and blue */
void image_warn_of_color_space(ImageFile *file, const char *what);

void image_check_exif(ImageFile *file, const uint8_t *exif, size_t size);

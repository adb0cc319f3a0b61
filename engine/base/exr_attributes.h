/* What reading and writing EXR share: the library's errors, and the attributes that say what an image holds. */
#pragma once

#include "base/image.h"

#include <OpenEXR/openexr.h>

/* Settings for a context whose errors are kept for exr_check, and not printed. */
exr_context_initializer_t exr_quiet_settings(void *user_data);

/* Turns a result into an error that holds the library's own words. */
bool exr_check(exr_result_t result, Error *error);

bool exr_write_attributes(exr_context_t context, const Image *image, Error *error);

/* Sets the kind, content, noise and scored pixels, if the file has our attributes. A later version is an error. */
bool exr_read_attributes(exr_const_context_t context, Image *image, Error *error);

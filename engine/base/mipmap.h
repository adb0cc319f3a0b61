/* An image at every half size, for filtering it over an area. */
#pragma once

#include "base/image.h"

/* Makes all of its levels, which last as long as the image. Call it before any thread samples them. */
bool mipmap_make(Image *image, Error *error);

/* Trilinear, as OpenGL filters a texture. `level` is the log2 of a pixel's footprint in texels, and above 0. */
vec4s mipmap_sample(const Image *image, vec2s uv, const Wrap wrap[2], float level);

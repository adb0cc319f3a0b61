/* An image at every half size, for filtering it over an area. As a `cutout`, each texel counts by its alpha, so that
 * the colour under its holes never shows. */
#pragma once

#include "base/image.h"

/* Makes all of its levels, which last as long as the image. Call it before any thread samples them. */
bool mipmap_make(Image *image, bool cutout, Error *error);

/* Trilinear, as OpenGL filters a texture. `level` is the log2 of a pixel's footprint in texels; at 0 it needs no
 * levels. */
vec4s mipmap_sample(const Image *image, bool cutout, vec2s uv, const Wrap wrap[2], float level);

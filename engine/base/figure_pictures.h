/* The pictures that a figure makes from its images. An error map is the `map` or `flip_map` of a comparison. */
#pragma once

#include "base/image.h"

typedef struct {
    int x, y, width, height;
} PixelBox;

/* The bytes that a screen would show of a part of the image, with each pixel repeated `zoom` times each way. */
Image *picture_of(const Image *image, PixelBox part, int zoom, Error *error);

/* The colour ramp of each pixel's error over `scale`. An error that is not a number takes the top colour. */
Image *error_map_in_colors(const Image *map, double scale, Error *error);

/* The greatest finite error, and the one that 99% of those above zero stay within. Both are 0 if there is none. */
bool error_map_range(const Image *map, double *usual, double *greatest, Error *error);

/* The mean error of each square of this side, as a smaller image. */
Image *error_map_blocks(const Image *map, int side, Error *error);

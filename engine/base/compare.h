/* How far an image is from a reference. */
#pragma once

#include "base/image.h"

typedef struct {
    Image *mask; /* NULL, or an image whose black pixels are not scored */
    bool flip;
} CompareOptions;

/* All are over the scored pixels and the three colour channels, and NaN if there are none. */
typedef struct {
    double mae, rmse;
    double relative; /* sum |image - reference| / sum |reference|; NaN if the reference is black */
    double edge;     /* sum |image - reference| / sum |gradient of the reference|; NaN if the reference is flat */
    double psnr;     /* in dB, for a peak of 1 */
    double ssim;     /* of luminance, in 7 x 7 windows */
    double flip;     /* NaN unless it was asked for */
    size_t scored;   /* how many pixels */
    size_t masked;   /* how many more would be scored without the mask */
    double clamped;  /* the share of the error that lies above 1, where the other image has 8 bits and is white */
    Image *map;      /* |image - reference|, and 0 where unscored; the caller releases it */
    Image *flip_map; /* NULL unless it was asked for; the caller releases it */
} Comparison;

bool image_compare(const Image *image, const Image *reference, CompareOptions options, Comparison *result,
                   Error *error);

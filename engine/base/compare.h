/* How far an image is from a reference. */
#pragma once

#include "base/image.h"

/* All are over the scored pixels and the three colour channels. */
typedef struct {
    double mae, rmse;
    double relative; /* sum |image - reference| / sum |reference| */
    double psnr;     /* in dB, for a peak of 1 */
    double ssim;     /* of luminance, in 7 x 7 windows */
    Image *map;      /* |image - reference|, and 0 where unscored; the caller releases it */
} Comparison;

bool image_compare(const Image *image, const Image *reference, Comparison *result, Error *error);

/* The ways in which an image may hold the whole sky. All are converted to the equirectangular one. */
#pragma once

#include "base/image.h"

typedef enum {
    LAYOUT_AUTO,
    LAYOUT_EQUIRECTANGULAR,
    LAYOUT_ANGULAR,
    LAYOUT_MIRROR_BALL,
    LAYOUT_HORIZONTAL_CROSS,
    LAYOUT_VERTICAL_CROSS,
    LAYOUT_HORIZONTAL_STRIP,
    LAYOUT_VERTICAL_STRIP,
    LAYOUT_COUNT
} SkyLayout;

/* Ends with NULL. */
extern const char *const sky_layout_names[];

/* The image itself, or a conversion that is made once and lives as long as it does.
 * LAYOUT_AUTO judges by the image, and warns if that leaves a doubt. */
Image *sky_equirectangular(Image *image, SkyLayout layout, Error *error);

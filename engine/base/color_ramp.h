/* False colour for maps of errors. */
#pragma once

#include "base/image.h"

/* Shows the first channel from black at 0, through purple, red and orange, to pale yellow at 1 and above. */
Image *image_in_color_ramp(const Image *values, Error *error);

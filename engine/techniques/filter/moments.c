/* "moments": four moments of the depths. */
#include "techniques/filter/prefiltered.h"

const Filter moments_filter = {PREFILTERED, .store_glsl = "techniques/filter/moments.glsl", .format = GL_RGBA32F};

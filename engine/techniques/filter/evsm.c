/* "evsm": the means and variances of two exponentials of the depth. */
#include "techniques/filter/prefiltered.h"

const Filter evsm_filter = {PREFILTERED, .store_glsl = "techniques/filter/evsm.glsl", .format = GL_RGBA32F};

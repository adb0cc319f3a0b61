/* "vsm": the mean and variance of the depths. */
#include "techniques/filter/prefiltered.h"

const Filter vsm_filter = {PREFILTERED, .store_glsl = "techniques/filter/vsm.glsl", .format = GL_RG32F};

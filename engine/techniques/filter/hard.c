/* "hard": one tap. */
#include "techniques/filter/filter.h"

const Filter hard_filter = {
    .glsl = "techniques/filter/hard.glsl",
    .macro = "hard",
    .samplers = 1,
    .sampling = SAMPLE_COMPARE,
    .reach = 0.5f,
    .caster_slope = 0.5f,
    .two_valued = true,
    .takes_silhouettes = true,
    .takes_short_depths = true,
};

/* "pcf": the mean of the depth test over a square of texels. */
#include "techniques/shadow/shadow.h"

static void adapt(Filter *filter, const Shadow *shadow) {
    filter->kernel = shadow->kernel;
    filter->reach = (float)MAX(shadow->kernel, 2) / 2;
    /* A bilinear tap tests four texels against one depth. They lie up to a texel away along each axis. */
    filter->caster_slope = MAX(2.05f, filter->reach);
    if (shadow->kernel != 3) return;
    /* Nine plain taps are faster, and each is tested against the receiver's depth at its own texel. */
    filter->macro = "nine";
    filter->sampling = SAMPLE_COMPARE;
    filter->caster_slope = 0.5f;
    filter->takes_short_depths = true;
}

static void as_published(Filter *filter) {
    filter->macro = "taps";
    filter->sampling = SAMPLE_COMPARE;
    filter->takes_short_depths = false;
}

const Filter pcf_filter = {
    .glsl = "techniques/filter/pcf.glsl",
    .macro = "pcf",
    .samplers = 1,
    .sampling = SAMPLE_COMPARE_LINEAR,
    .takes_silhouettes = true,
    .adapt = adapt,
    .as_published = as_published,
};

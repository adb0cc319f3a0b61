/* "pcss": after Fernando, "Percentage-Closer Soft Shadows". */
#include "techniques/shadow/shadow.h"

static bool add_inputs(const ShadowMap *map, Inputs *inputs, Error *error) {
    (void)error;
    filter_add_texture(map, inputs, "shadow_depth_", map->depth.id, SAMPLE_NEAREST);
    return true;
}

const Filter pcss_filter = {
    .glsl = "techniques/filter/pcss.glsl",
    .macro = "pcss",
    .samplers = 2,
    .sampling = SAMPLE_COMPARE_LINEAR,
    .reach = 1.5f,
    .caster_slope = 1,
    .has_penumbra = true,
    .add_inputs = add_inputs,
};

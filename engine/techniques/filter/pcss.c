/* "pcss": after Fernando, "Percentage-Closer Soft Shadows". */
#include "techniques/shadow/shadow.h"

enum { CELLS = 128 };     /* a side of the pyramid's finest level; mirrors shaders/techniques/filter/depth_range.glsl */
enum { MOST_LIGHTS = 2 }; /* with more, the pyramids' samplers could be more than the driver has */

/* The least and the greatest depth in each cell of the map: the finest level, and all levels side by side. */
typedef struct {
    Texture finest, levels;
    bool fresh;
} Pyramid;

static void release(void *state) {
    texture_free(&((Pyramid *)state)->finest);
    texture_free(&((Pyramid *)state)->levels);
}

static bool reduce(Frame *frame, const Texture *source, Texture *target, bool levels, Error *error) {
    Inputs inputs = {0};
    if (levels) input_define(&inputs, "ALL_LEVELS");
    input_texture(&inputs, "source", source->id, SAMPLE_NEAREST);
    if (!texture_resize(target, levels ? 2 * CELLS : CELLS, CELLS, GL_RG32F, error) ||
        !target_bind(COLORS(target), NULL, error) ||
        !program_use(&frame->programs, "render/screen.vert", "techniques/filter/depth_range.frag", &inputs, error))
        return false;
    target_cover();
    return true;
}

static bool finish(Frame *frame, ShadowMap *map, bool redrawn, Error *error) {
    Pyramid *pyramid = map->filter_state;
    pyramid->fresh &= !redrawn;
    /* The GLSL takes `kernel` as 0 for a light with no size, 1 for one with a size, and 2 if there is a pyramid too. */
    map->filter.kernel = map->lamp->radius == 0 ? 0 : frame->scene->lamp_count > MOST_LIGHTS ? 1 : 2;
    if (map->filter.kernel < 2 || pyramid->fresh) return true;
    return pyramid->fresh = reduce(frame, &map->depth, &pyramid->finest, false, error) &&
                            reduce(frame, &pyramid->finest, &pyramid->levels, true, error);
}

static bool add_inputs(const ShadowMap *map, Inputs *inputs, Error *error) {
    (void)error;
    const Pyramid *pyramid = map->filter_state;
    filter_add_texture(map, inputs, "shadow_depth_", map->depth.id, SAMPLE_NEAREST);
    if (map->filter.kernel == 2) filter_add_texture(map, inputs, "shadow_range_", pyramid->levels.id, SAMPLE_NEAREST);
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
    .finish = finish,
    .add_inputs = add_inputs,
    .state_size = sizeof(Pyramid),
    .release = release,
};

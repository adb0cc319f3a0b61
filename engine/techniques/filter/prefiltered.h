/* What filters share that keep a function of the linear depth, so that the map can be blurred before it is looked up.
 * Depths are drawn and cached as for any filter. A pass then makes them linear, calls the filter's `store`, and blurs
 * each tile on its own. */
#pragma once

#include "techniques/shadow/shadow.h"

typedef struct {
    Texture stored, half_blurred;
    vec4s depth_rows[MOST_TILES][2]; /* see shaders/techniques/filter/linear_depth.glsl */
    uint64_t uniforms_hash;          /* of the user's uniforms when `stored` was made */
} Prefiltered;

/* The members of a row that are the same for all such filters. It adds `store_glsl`, `format` and `adapt`. */
#define PREFILTERED_COMMON                                                                                             \
    .glsl = "techniques/filter/prefiltered.glsl", .macro = "prefiltered", .samplers = 1,                               \
    .state_size = sizeof(Prefiltered), .release = prefiltered_release

/* The same with the hooks of a shipped filter, whose blur is set by `kernel`. */
#define PREFILTERED                                                                                                    \
    PREFILTERED_COMMON, .adapt = prefiltered_adapt, .finish = prefiltered_finish, .add_inputs = prefiltered_add_inputs

void prefiltered_adapt(Filter *filter, const Shadow *shadow);
bool prefiltered_finish(Frame *frame, ShadowMap *map, bool redrawn, Error *error);
bool prefiltered_add_inputs(const ShadowMap *map, Inputs *inputs, Error *error);
void prefiltered_release(void *state);

/* Sets the blur's radius, and the reach and bias that follow from it. */
void prefiltered_set_blur(Filter *filter, float radius);

/* What the names that a light's `store_glsl` declares start with in a shader, given the light's index. */
#define PREFILTERED_PREFIX "filter%d_"

/* Includes a file of `store` and `visibility` for this light. */
void prefiltered_include(Inputs *inputs, const char *store_glsl, int light);

/* Makes `stored` from the map's depths. The inputs are those that the filter's own file needs, or NULL. */
bool prefiltered_store(Frame *frame, ShadowMap *map, const Inputs *own, Error *error);

#include "techniques/sky/bake_direct.h"

#include "techniques/sky/hemicube.h"

/* Minor points get this many times fewer directions than others, though not fewer than the least. */
enum { MINOR_DIVISOR = 10, LEAST_DIRECTIONS = 1000 };

typedef struct {
    const BakeState *state;
    size_t first;
    Directions directions;
} Tracing;

static void trace_point(void *context, size_t step) {
    const Tracing *tracing = context;
    const BakeState *state = tracing->state;
    size_t index = tracing->first + step;
    transfer_by_rays(&state->occluders, &tracing->directions, state->points.items[index],
                     state->transfer + index * state->settings->bands * state->settings->bands);
}

static bool trace_points(BakeState *state, size_t first, size_t end, int samples, double share, Error *error) {
    Tracing tracing = {state, first, {0}};
    bool jittered = state->variant.jittered;
    bool ok = first == end || (directions_make(&tracing.directions, samples, state->settings->bands, jittered, error) &&
                               bake_loop(state, share, end - first, samples / 2, trace_point, &tracing, error));
    directions_free(&tracing.directions);
    return ok;
}

bool bake_directly(BakeState *state, double share, Error *error) {
    const Transfer *settings = state->settings;
    size_t count = state->points.count, major = state->first_minor;
    state->transfer = allocate(count * settings->bands * settings->bands, sizeof(float), error);
    if (!state->transfer) return false;
    if (count == 0) return true;
    if (transfer_by_hemicube(settings)) {
        HemicubeJob job = {state->points.items, count, settings->samples, settings->bands, share};
        return hemicube_to_memory(state, &job, state->transfer, error);
    }
    int more = settings->samples, fewer = MAX(more / MINOR_DIVISOR, MIN(more, LEAST_DIRECTIONS));
    double major_rays = (double)major * more, major_share = major_rays / (major_rays + (double)(count - major) * fewer);
    return trace_points(state, 0, major, more, major_share * share, error) &&
           trace_points(state, major, count, fewer, (1 - major_share) * share, error);
}

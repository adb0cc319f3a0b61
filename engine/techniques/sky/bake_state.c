#include "techniques/sky/bake_state.h"

#include "base/progress.h"

enum { RAYS_BETWEEN_REPORTS = 1000000 }; /* on each core */

enum { STEP_OVERHEAD = 16 }; /* the cost of a step beside its rays, in rays */

/* Reports of exactly 0 and 1 mean the start and the end, so those between stay clear of both. */
#define JUST_STARTED 1e-6
#define NEARLY_DONE 0.999

bool bake_report(double fraction, Error *error) { return progress_report("baking the transfer", fraction, error); }

bool bake_progress(const BakeState *state, double share, double fraction, Error *error) {
    return bake_report(fmin(fmax(state->done + share * fraction, JUST_STARTED), NEARLY_DONE), error);
}

typedef struct {
    ParallelBody *body;
    void *context;
    size_t first;
} Chunk;

static void run_step(void *context, size_t index) {
    const Chunk *chunk = context;
    chunk->body(chunk->context, chunk->first + index);
}

bool bake_loop(BakeState *state, double share, size_t count, int rays, ParallelBody *body, void *context,
               Error *error) {
    size_t steps = (size_t)parallel_threads() * (size_t)(1 + RAYS_BETWEEN_REPORTS / (rays + STEP_OVERHEAD));
    for (Chunk chunk = {body, context, 0}; chunk.first < count; chunk.first += steps) {
        if (!bake_progress(state, share, (double)chunk.first / (double)count, error)) return false;
        parallel_for(MIN(steps, count - chunk.first), run_step, &chunk);
    }
    state->done += share;
    return true;
}

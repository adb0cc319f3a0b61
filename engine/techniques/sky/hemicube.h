/* Finding what points see of the sky by drawing, in place of rays. */
#pragma once

#include "techniques/sky/bake_state.h"

typedef struct {
    const SamplePoint *points;
    size_t count;
    int samples, bands; /* a hemicube has about `samples` / 2 pixels */
    double share;       /* of the bake, for its report of progress */
} HemicubeJob;

/* Leaves the transfer in a table on the GPU, laid out as shaders/techniques/sky/hemicube_turn.frag says. */
bool hemicube_to_table(BakeState *state, const HemicubeJob *job, Texture *table, Error *error);

/* Reads it back instead, for the stages that run on the CPU: bands^2 numbers for each point. */
bool hemicube_to_memory(BakeState *state, const HemicubeJob *job, float *transfer, Error *error);

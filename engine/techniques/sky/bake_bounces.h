/* The stages of a bake with interreflection, after its meshes are subdivided. */
#pragma once

#include "techniques/sky/bake_state.h"

/* Chooses the points, and gives them three channels of transfer. */
bool bake_with_bounces(BakeState *state, double share, Error *error);

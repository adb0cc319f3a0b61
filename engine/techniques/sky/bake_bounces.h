/* The stages of a bake with interreflection, after its meshes are subdivided. */
#pragma once

#include "render/frame.h"
#include "techniques/sky/bake_state.h"

/* Chooses the points, and gives them three channels of transfer. */
bool bake_with_bounces(BakeState *state, Frame *frame, double share, Error *error);

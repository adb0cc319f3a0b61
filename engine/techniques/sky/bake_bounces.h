/* The stage of a bake that adds interreflection. */
#pragma once

#include "techniques/sky/bake_state.h"

/* Replaces one channel of transfer with three. */
bool bake_bounces(BakeState *state, double share, Error *error);

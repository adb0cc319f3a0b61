/* The stage of a bake that subdivides meshes where the transfer changes quickly. */
#pragma once

#include "techniques/sky/bake_data.h"
#include "techniques/sky/bake_state.h"

/* Gives the bake's objects their splits and meshes. */
bool bake_refine(BakeState *state, Bake *bake, double share, Error *error);

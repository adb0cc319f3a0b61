/* The stage of a bake that finds the sky that each point sees. */
#pragma once

#include "techniques/sky/bake_state.h"

/* Gives each point one channel of transfer. With rays, those from `first_minor` on get fewer directions. */
bool bake_directly(BakeState *state, double share, Error *error);

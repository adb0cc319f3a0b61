/* The stage of a bake that finds visibility by drawing, in place of rays. */
#pragma once

#include "render/frame.h"
#include "techniques/sky/bake_state.h"

/* Fills one channel of the transfer. */
bool bake_by_hemicube(BakeState *state, Frame *frame, double share, Error *error);

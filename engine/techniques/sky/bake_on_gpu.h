/* A bake whose coefficients are made and kept on the GPU, which Kim's paper leaves as future work. They cross to or
 * from the CPU only for a transfer file. */
#pragma once

#include "techniques/sky/bake_state.h"

/* Draws the hemicubes of the state's points, and fills the bake's `on_gpu`. */
bool bake_on_gpu(Bake *bake, BakeState *state, double share, Error *error);

/* Moves the coefficients of a bake with one channel, as read from a file, to the GPU. */
bool bake_move_to_gpu(Bake *bake, Error *error);

/* Copies them back for writing a file. Call bake_drop_copy afterwards, after a failure too. */
bool bake_copy_from_gpu(Bake *bake, Error *error);
void bake_drop_copy(Bake *bake);

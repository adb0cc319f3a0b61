/* The stages of a bake that choose its points, and mend those that lie inside solids. */
#pragma once

#include "techniques/sky/bake_state.h"

/* Chooses the points: the front of each vertex, and its back if light may reach it. */
bool bake_place_points(BakeState *state, double share, Error *error);

/* Gives both sides of every vertex a point and counts them, but leaves `points` empty. */
bool bake_number_all_sides(BakeState *state, size_t *count, Error *error);

/* Gives points inside a solid the transfer of their neighbours outside, or their darkness would seep out. */
bool bake_fill_buried(BakeState *state, int size, Error *error);

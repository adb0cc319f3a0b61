/* The stages of a bake that choose its points, and mend those that lie inside solids. */
#pragma once

#include "techniques/sky/bake_state.h"

#define BURIED 0.002f /* of an even sky: a point that gets less may be inside a solid */

/* Chooses the points: the front of each vertex, and its back if light may reach it. */
bool bake_place_points(BakeState *state, double share, Error *error);

/* Gives both sides of every vertex a point and counts them, but leaves `points` empty. */
bool bake_number_all_sides(BakeState *state, size_t *count, Error *error);

/* Gives points inside a solid the transfer of their neighbours outside, or their darkness would seep out. */
bool bake_fill_buried(BakeState *state, int size, Error *error);

typedef ARRAY(uint32_t) SideLists;

/* What the GPU needs to do that, and to hand each point's transfer to its vertices. There is one word for each of
 * `sides` sides: 0 if it has no point, and else the index of a list further on. A list holds the point, the count of
 * its neighbours, and then those neighbours; a variant that leaves buried points as they are lists none. */
bool bake_list_sides(const BakeState *state, size_t sides, SideLists *lists, Error *error);

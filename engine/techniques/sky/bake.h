/* Baking the transfer of a group of objects that shade one another. */
#pragma once

#include "render/frame.h"
#include "scene/environment.h"
#include "techniques/sky/bake_data.h"

/* The most numbers that a bake may hold, counting the two sides of every vertex. */
#define MOST_COEFFICIENTS 500000000

/* Makes a bake whose objects have their own meshes and no coefficients. Of a group, only the instances are read. */
bool bake_start(Bake *bake, uint64_t key, const Snapshot *group, const Transfer *settings, Error *error);

/* Fills it. Free it after a failure of either. */
bool bake_run(Bake *bake, Frame *frame, const Snapshot *group, const Transfer *settings, Error *error);
void bake_free(Bake *bake);

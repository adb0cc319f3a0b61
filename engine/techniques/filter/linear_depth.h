/* A map's depths are not linear under a lamp or a warp. This gives what makes them so. */
#pragma once

#include "techniques/shadow/shadow.h"

/* For a point m = (x, y, depth, 1) of the map, with x and y in texels, (rows[0] . m) / (rows[1] . m) is its distance
 * along the axis of the light's view: 0 at the tile's nearest caster, and 1 at its farthest receiver. */
void linear_depth_rows(const Snapshot *scene, const ShadowMap *map, const Tile *tile, vec4s rows[2]);

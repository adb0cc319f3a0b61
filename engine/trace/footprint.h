/* Textures as the camera sees them: filtered over a pixel, as a mipmapped texture is. Later bounces need no filter,
 * since their rays average the texture by themselves. */
#pragma once

#include "rays/rays.h"

/* Makes the mipmaps of the scene's textures. */
bool footprint_prepare(const Snapshot *snapshot, Error *error);

/* Gives the hit of the camera's ray through `at` the maps of its whole pixel. */
void footprint_filter(const View *view, vec2s at, Hit *hit);

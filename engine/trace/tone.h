/* The scene's tone map: its exposure, which the renderer shares, and its curve for traced images. */
#pragma once

#include "scene/snapshot.h"

/* 1 without a tone map. An automatic one comes from a small trace with all bounces, so it is the same whatever the
 * techniques, the size of the picture, or who asks. */
bool tone_exposure(const Snapshot *snapshot, float *exposure, Error *error);

/* Maps a new image of the "color" output in place. */
bool tone_map_image(const Snapshot *snapshot, Image *image, Error *error);

/* Rays for the pixels of which a shadow map is not sure. */
#pragma once

#include "render/frame.h"

/* `mask` has a byte for each pixel, from the bottom row: 0 for shadow, 255 for light, and anything else where rays are
 * to find the visibility of a lamp. Adds the number of those pixels to `traced`. */
bool shadow_rays_settle(const Frame *frame, const Lamp *lamp, uint8_t *mask, int64_t *traced, Error *error);

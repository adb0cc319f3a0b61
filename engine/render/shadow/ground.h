/* The ground: a scene's widest surface that cannot shadow itself. Every shadow lies in line with something else, so a
 * map need not cover the rest of it; and often it need not be drawn, which spares most of a map's texels. */
#pragma once

#include "render/shadow/shadow.h"

/* Sets the map's `ground`, `ground_instance` and `ground_shadows_nothing`. */
void ground_find(const Frame *frame, ShadowMap *map);

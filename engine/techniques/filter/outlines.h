/* For the "geometric" filter: the outline and plane, in a map's texels, of each triangle drawn into it. */
#pragma once

#include "techniques/shadow/shadow.h"

void outlines_start(ShadowMap *map);

/* A TriangleNumbers for the map's tile `drawing`. */
uint32_t outlines_add(void *map, const Instance *instance, const Part *part, uint32_t first, uint32_t count,
                      int culled);

bool outlines_finish(Frame *frame, ShadowMap *map, Error *error);

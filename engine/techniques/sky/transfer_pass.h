/* Lighting the baked vertices. */
#pragma once

#include "render/frame.h"
#include "techniques/sky/sky_harmonics.h"

/* Adds the inputs of shaders/techniques/sky/transfer_vertex.glsl, and gives the baked instances their subdivided
 * meshes. */
bool transfer_prepare(Frame *frame, const Transfer *settings, const SkyLight *light, Error *error);

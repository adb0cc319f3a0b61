/* Lighting the baked vertices. */
#pragma once

#include "render/frame.h"
#include "render/prt/sky_harmonics.h"

/* Adds the inputs of shaders/transfer_vertex.glsl, and gives the baked instances their subdivided meshes. */
bool transfer_prepare(Frame *frame, const Transfer *settings, const SkyLight *light, Error *error);

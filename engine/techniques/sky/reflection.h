/* The sky as glTF's surfaces mirror it. */
#pragma once

#include "render/frame.h"
#include "scene/environment.h"

/* How many samplers it adds to the shading. */
enum { REFLECTION_SAMPLERS = 2 };

bool reflection_is_needed(const Snapshot *scene);

/* Adds the inputs of shaders/techniques/sky/reflection.glsl. */
bool reflection_prepare(Frame *frame, const Sky *sky, Error *error);

/* Reads a model file, and the textures that it names, into a mesh. */
#pragma once

#include "scene/assets.h"

Mesh *model_load(const char *path, const ModelOptions *options, Error *error);

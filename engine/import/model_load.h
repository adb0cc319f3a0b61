/* Reads a model file, and the textures that it names, into a mesh. */
#pragma once

#include "import/assets.h"

Mesh *model_load(const char *path, const ModelOptions *options, Error *error);

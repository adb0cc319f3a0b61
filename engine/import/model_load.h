/* Reads a model file, and the textures that it names. */
#pragma once

#include "import/assets.h"

/* Unless it is the whole scene, the model has one mesh and nothing else. */
Model *model_load(const char *path, const ModelOptions *options, bool whole_scene, Error *error);

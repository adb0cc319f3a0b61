/* Models and images by path. A file is read again only if it, or a file that it names, has changed. */
#pragma once

#include "base/field.h"
#include "scene/model.h"

typedef struct {
    Thing thing;
    double smooth;
    bool textures, lights;
} ModelOptions;

extern const Type model_options_type, import_options_type;

/* Each gives a new reference, and notes every file behind it as a dependency, whether or not it was read again. */
Mesh *assets_model(const char *path, const ModelOptions *options, Error *error);
Model *assets_scene(const char *path, const ModelOptions *options, Error *error);
Image *assets_image(const char *path, bool srgb, Error *error);

/* Whether the path's extension is that of a model. */
bool assets_is_model(const char *path);

/* Drops the cache's own references. */
void assets_forget(void);

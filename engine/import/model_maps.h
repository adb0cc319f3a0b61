/* Reads the images that follow a part's record, and makes its surface's maps of them. */
#pragma once

#include "import/model_import.h"

typedef struct {
    uint64_t key;
    Image *image;
} KnownImage;

typedef struct {
    uint64_t key;
    void *data;
    size_t size;
} EncodedImage;

typedef struct {
    const char *path; /* of the model */
    FILE *records;
    Bytes *warnings;
    ARRAY(KnownImage) images;    /* holds a reference to each, so that parts share them */
    ARRAY(EncodedImage) encoded; /* the embedded ones, which may be wanted both as colours and as data */
} MapLoader;

/* The maps stay the loader's. */
bool model_read_maps(MapLoader *loader, unsigned slots, Surface *surface, Error *error);
void model_maps_free(MapLoader *loader);

/* Writing pictures of one size as a GIF or an animated PNG that loops. Only the compressed file is held in memory. */
#pragma once

#include "base/image.h"

typedef struct AnimationFile AnimationFile;

/* The path ends in .gif or .apng. Free the result with shared_release. */
AnimationFile *animation_start(const char *path, int frames, double fps, Error *error);

/* With the last of the frames, it writes the file. */
bool animation_add(AnimationFile *file, const Image *image, Error *error);

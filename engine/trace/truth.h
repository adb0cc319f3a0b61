/* A whole reference image: traced until it has the samples or the noise that is asked for, or read from the cache. */
#pragma once

#include "scene/snapshot.h"

/* It adds a line to `warnings` for whatever makes the image less than it seems. */
Image *truth_image(Snapshot *snapshot, const Request *request, int antialias, Bytes *warnings, Error *error);

/* Reference images. The tracer shares no lighting code with the renderer, so that each can judge the other. */
#pragma once

#include "scene/snapshot.h"

/* A seed other than 0 gives another image with noise of its own, to average with the first. */
Image *trace_image(const Snapshot *snapshot, Output output, int antialias, int samples, uint64_t seed, Error *error);

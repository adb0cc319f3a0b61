/* Finished traces, in the user's cache folder. A file is named by a hash of all that its image depends on, and that
 * includes the program itself, so no other build ever reads it. */
#pragma once

#include "base/path.h"
#include "trace/tracer.h"

typedef struct {
    double noise;     /* stop below this; NaN for never */
    int most_samples; /* at each place of anti-aliasing */
} TruthGoal;

typedef struct {
    Image *image;
    int samples; /* in each pixel */
    bool gave_up;
} Truth;

/* With an empty folder it holds nothing and keeps nothing. */
typedef struct {
    Path folder;
    uint64_t key;
    int lock; /* a file, or -1 */
} TruthCache;

/* Waits while another process traces the same image. It fails only if the user stops that wait. */
bool truth_cache_open(TruthCache *cache, const Tracer *tracer, const TruthGoal *goal, Error *error);
void truth_cache_close(TruthCache *cache);

/* Leaves the image NULL if there is no file, and also fails if there is a damaged one. */
bool truth_cache_read(const TruthCache *cache, const Tracer *tracer, Truth *truth, Error *error);
bool truth_cache_write(const TruthCache *cache, const Truth *truth, Error *error);

/* Flicker: how much rendered frames change at points of surfaces, beyond what the truth does. */
#pragma once

#include "scene/snapshot.h"

typedef struct FlickerFrame FlickerFrame;

/* It starts zeroed but for the first three members. */
typedef struct {
    Output output;
    int antialias;
    bool expects_change; /* of objects or lights; the truth must then be traced for every frame */
    bool must_restart;   /* such a change came unexpected: free this, and give the frames again with `expects_change` */
    double sum;
    size_t points;
    FlickerFrame *last;
} Flicker;

/* The last frame's view, if this snapshot is to be rendered through it as well as through its own; or else NULL. */
const View *flicker_earlier_view(const Flicker *flicker, const Snapshot *snapshot);

/* Adds the next frame, with its picture through that view if there is one. It keeps a reference to `rendered`. */
bool flicker_add(Flicker *flicker, Snapshot *snapshot, Image *rendered, const Image *from_before, Error *error);

/* NaN if no point was seen in two frames in a row. */
static inline double flicker_mean(const Flicker *flicker) {
    return flicker->points ? flicker->sum / (double)flicker->points : NAN;
}

void flicker_free(Flicker *flicker);

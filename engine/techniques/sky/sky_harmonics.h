/* The sky as spherical harmonics. */
#pragma once

#include "base/harmonics.h"
#include "scene/environment.h"

/* An image in its own frame. Bright spots are what rings, so they are kept apart from the rest. */
typedef struct {
    uint64_t image;
    Harmonics even, spots;
    vec3s least; /* radiance in any direction */
} SkyProjection;

/* In the world. */
typedef struct {
    Harmonics even, spots; /* the second with the discs, and damped */
    vec3s least;
} SkyLight;

/* Starts zeroed, and does nothing if it holds this image already. NULL is white. */
bool sky_project(SkyProjection *projection, const Image *image, Error *error);

/* With a `smoothing` of NaN, the spots and discs are damped just enough to darken no open surface by much. */
SkyLight sky_light(const SkyProjection *projection, const Sky *sky, int bands, double smoothing);

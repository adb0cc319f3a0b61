/* The environment's light, by rays. */
#pragma once

#include "scene/environment.h"
#include "trace/rays.h"

typedef struct {
    Sky sky;
    mat3s sky_from_world;
    int bounces;
    float *row_sums, *texel_sums; /* running sums of how far texels exceed the mean: of all rows, and within each */
    float bright_share;           /* of the sky's light that is such excess */
} TracedSky;

bool traced_sky_start(TracedSky *traced, const Scene *scene, Error *error);
void traced_sky_free(TracedSky *traced);

/* What the camera sees toward a unit vector. */
vec3s traced_sky_background(const TracedSky *traced, vec3s direction);

/* The radiance that a point sends back, of the sky and of as many bounces of it as the scene's transfer asks for. */
vec3s traced_sky_light(const TracedSky *traced, const Rays *rays, const Hit *hit, int samples, uint64_t *random);

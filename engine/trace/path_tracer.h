/* Following light back from a point that the camera sees. */
#pragma once

#include "trace/emitter_light.h"
#include "trace/lit_points.h"
#include "trace/sky_light.h"

/* A path that is still bright after this many bounces is given up, and reported. */
enum { PATH_LONGEST = 4096 };

/* At how many of a path's points, from the first, each kind of light is taken. */
typedef struct {
    int lamps, sky, emitters;
    bool matte; /* only the matte part of a surface scatters, but that a glTF surface also mirrors the sky */
} PathReach;

typedef struct {
    const Rays *rays;
    LampLight lamps;
    SkyLight sky;
    EmitterLight emitters;
    PathReach reach;
} PathTracer;

/* The dimensions of a sampler that a path leaves to its caller. */
enum { PATH_FIRST_DIMENSION = LIMIT_LIGHTS };

/* An estimate of the radiance that a point sends toward `outgoing`, but for the light that comes to it straight from
 * the lamps. It sets `gave_up` if the path reached PATH_LONGEST. */
vec3s path_radiance(const PathTracer *tracer, const LitPoints *lit, const Hit *first, vec3s outgoing, Sampler sampler,
                    bool *gave_up);

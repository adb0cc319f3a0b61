/* The sky as the probes gather it. Their own rays find its radiance up to a cap. What exceeds the cap, such as a sun,
 * and the environment's discs, are turned into beams, at which further rays are aimed. */
#pragma once

#include "scene/environment.h"
#include "techniques/indirect/probes/surfels.h"

/* Starts zeroed, and may be made again and again. */
typedef struct {
    Sky sky;
    mat3s sky_from_world;
    float cap;         /* of an untinted texel's luminance */
    ARRAY(Beam) beams; /* whose sum is the light above the cap */
} ProbeSky;

/* Points it at this frame's sky. */
void probe_sky_take(ProbeSky *sky, const Scene *scene);

/* Finds the cap and about `count` beams, or none in an even sky. */
bool probe_sky_make_beams(ProbeSky *sky, int count, Error *error);

/* The radiance from a direction, up to the cap. */
vec3s probe_sky_found(const ProbeSky *sky, vec3s way);

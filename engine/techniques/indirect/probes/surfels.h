/* Surfels: many points on the surfaces that send out light, which are those that the lamps strike, or the emitters.
 *
 * A probe's own rays seldom find a patch of sun or a small emitter, so it also aims rays at surfels. Each surface's
 * light is split between the two kinds of ray by Veach's power heuristic, so that the sum counts it once. The path
 * tracer has its own code for all of this, since it is the judge of the probes. */
#pragma once

#include "base/sampler.h"
#include "rays/rays.h"

/* Light that reaches a point from one direction: an estimate of radiance, summed over the sphere. */
typedef struct {
    vec3s direction, light;
} Beam;

typedef struct {
    vec3s position, face;
    vec3s flux; /* that it sends out, as a matte surface */
    float area; /* the inverse of the density of surfels there, as the heuristic counts it */
} Surfel;

/* Starts zeroed, and may be made again and again. */
typedef struct {
    ARRAY(Surfel) points;
    double spread; /* a surfel's area times the brightness by which it was placed */
} Surfels;

/* The lamps, as points. It serves while its snapshot does. */
typedef struct {
    const Snapshot *scene;
    const Rays *rays;
    Contacts contacts[LIMIT_LIGHTS];
} Lamps;

void lamps_start(Lamps *lamps, const Snapshot *scene, const Rays *rays);

/* Each probe will aim `aimed` rays at them. */
bool surfels_from_lamps(Surfels *surfels, const Lamps *lamps, size_t rays, int aimed, Error *error);
bool surfels_on_emitters(Surfels *surfels, const Snapshot *scene, const Rays *rays, int aimed, Error *error);

/* The surfels' share of the light, by one ray. With no `normal` it is for a point in space, whose own rays go evenly in
 * all directions; with one, for a point whose rays follow the cosine. */
Beam surfels_aim(const Surfels *surfels, const Rays *rays, vec3s position, const vec3s *normal, vec2s square);

/* The rest of the radiance, at the hit of a ray whose direction had this density. */
vec3s lamps_found(const Surfels *surfels, const Lamps *lamps, const Hit *hit, vec3s way, float density, vec2s square);
vec3s emitters_found(const Surfels *surfels, const Hit *hit, vec3s way, float density);

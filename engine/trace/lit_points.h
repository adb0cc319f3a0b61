/* The first step of paths that start at the lamps: points where their light lands.
 *
 * In a room with a patch of sunlight, or a bulb close under the ceiling, few rays from the camera's side find the
 * bright spot that lights all else. So each point of a path is also joined to one of these, as in bidirectional path
 * tracing. That covers the light that both points scatter as matte surfaces, times a weight by Veach's power heuristic.
 * The path's own next point gives all the rest, so the sum is unbiased. */
#pragma once

#include "trace/lamp_light.h"

enum { LIT_BLOCK = 32 };

/* Laid out so that the compiler can weigh several at once. */
typedef struct {
    float position[3][LIT_BLOCK], face[3][LIT_BLOCK];
    float brightness[LIT_BLOCK]; /* of the flux that it sends on; 0 in an empty place */
    float area[LIT_BLOCK];       /* the inverse of the density of such points there, as the heuristic counts it */
} LitBlock;

/* Starts zeroed, and may be made again and again. */
typedef struct {
    ARRAY(LitBlock) blocks;
    ARRAY(vec3s) tints; /* for each point, its flux over its brightness */
    double worth;       /* how many samples the heuristic counts a block as */
    double landed;      /* an estimate of the flux that lands, from other random numbers than the points' */
} LitPoints;

/* Sends out this many rays from the lamps, on all cores. The points are to serve `paths` paths of each pixel. */
bool lit_points_make(LitPoints *points, const LampLight *lamps, size_t rays, int paths, uint64_t seed, Error *error);
void lit_points_free(LitPoints *points);

/* An estimate of what a white matte surface would show at a hit, of the light that these points cover. */
vec3s lit_points_sample(const LitPoints *points, const Rays *rays, const Hit *hit, vec2s square);

/* How a path came to a point. */
typedef struct {
    vec3s weight;       /* of the light that the point sends back */
    vec3s matte_weight; /* the same if the point before were matte */
    float density;      /* with which a matte point before would have found it, for each unit of area */
} Arrival;

/* An estimate of what the lamps add to a path by way of its point `hit`, less what the lit points have covered. It uses
 * this dimension and the next. */
vec3s lit_points_rest(const LitPoints *points, const LampLight *lamps, const Hit *hit, const Bsdf *bsdf,
                      const Arrival *arrival, Sampler sampler, uint32_t dimension);

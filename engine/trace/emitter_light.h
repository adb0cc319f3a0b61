/* The light of emissive triangles, from both of their sides. Points are chosen on them by power, and Veach's power
 * heuristic joins those with the rays that follow the BSDF. */
#pragma once

#include "base/sampler.h"
#include "trace/bsdf.h"

/* Starts zeroed, and is then dark. */
typedef struct {
    ARRAY(TriangleId) triangles;
    ARRAY(double) sums; /* running, of area times brightness */
} EmitterLight;

bool emitter_light_start(EmitterLight *light, const Snapshot *snapshot, Error *error);
void emitter_light_free(EmitterLight *light);

/* What a ray that a BSDF chose with this density finds at a hit, with its weight against the chosen points. */
vec3s emitter_light_found(const EmitterLight *light, const Hit *emitter, vec3s direction, float bsdf_density);

/* The radiance that a point sends out, by one point on one emitter. It uses this dimension and the next. */
vec3s emitter_light_sample(const EmitterLight *light, const Rays *rays, const Hit *hit, const Bsdf *bsdf,
                           Sampler sampler, uint32_t dimension);

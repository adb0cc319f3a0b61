/* The environment's light. Rays that follow the BSDF find most of it, and others are aimed at what is brighter than the
 * sky's mean. Veach's balance heuristic joins the two. */
#pragma once

#include "base/sampler.h"
#include "scene/environment.h"
#include "trace/bsdf.h"

typedef struct SkySums SkySums;

typedef struct {
    Sky sky;
    mat3s sky_from_world;
    const SkySums *sums;
    float aimed_share; /* of the points, at which a ray is aimed */
} SkyLight;

bool sky_light_start(SkyLight *light, const Scene *scene, Error *error);

/* What the camera sees toward a unit vector. */
vec3s sky_light_background(const SkyLight *light, vec3s direction);

/* What a ray that a BSDF chose with this density finds, with its weight against the aimed rays. */
vec3s sky_light_found(const SkyLight *light, vec3s direction, float bsdf_density);

/* The radiance that a point sends out, by a ray aimed at the sky and one at each of its discs. */
vec3s sky_light_sample(const SkyLight *light, const Rays *rays, const Hit *hit, const Bsdf *bsdf, Sampler sampler,
                       uint32_t dimension);

/* How a surface scatters light. Directions are unit vectors that point away from it. */
#pragma once

#include "rays/rays.h"

typedef struct Bsdf Bsdf;

typedef struct {
    vec3s (*value)(const Bsdf *bsdf, vec3s direction); /* the BSDF, without the cosine */
    vec3s (*sample)(const Bsdf *bsdf, vec2s square);
    float (*density)(const Bsdf *bsdf, vec3s direction); /* of `sample`, for each steradian */
} BsdfModel;

struct Bsdf {
    const BsdfModel *model;
    const Surface *surface;
    vec3s normal, outgoing;
};

/* It borrows from the hit. */
Bsdf bsdf_of(const Hit *hit, vec3s outgoing);

/* The colour of the part of it that is the same in every direction. */
static inline vec3s bsdf_matte_color(const Hit *hit) { return surface_diffuse(&hit->surface); }

/* That part alone. */
Bsdf bsdf_matte(const Hit *hit);

/* The radiance sent out for a unit of irradiance that arrives squarely from a direction. */
static inline vec3s bsdf_response(const Bsdf *bsdf, vec3s direction) {
    float cosine = glms_vec3_dot(bsdf->normal, direction);
    return cosine > 0 ? glms_vec3_scale(bsdf->model->value(bsdf, direction), cosine) : VEC3(0, 0, 0);
}

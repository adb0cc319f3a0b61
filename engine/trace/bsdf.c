#include "trace/bsdf.h"

#include "base/random.h"
#include "trace/microfacet.h"

static vec3s lambert_value(const Bsdf *bsdf, vec3s direction) {
    (void)direction;
    return glms_vec3_scale(surface_diffuse(bsdf->surface), GLM_1_PIf);
}

/* A point of the unit sphere, added to the normal, lies in a direction that follows the cosine. */
static vec3s cosine_sample(const Bsdf *bsdf, vec2s square) {
    vec3s way = glms_vec3_add(bsdf->normal, even_direction(square));
    return glms_vec3_scale(way, 1 / sqrtf(MAX(glms_vec3_norm2(way), FLT_MIN)));
}

static float cosine_density(const Bsdf *bsdf, vec3s direction) {
    return MAX(glms_vec3_dot(bsdf->normal, direction), 0) * GLM_1_PIf;
}

/* Phong's lobe is not normalised. It is nowhere brighter than a matte surface of its colour, so the cosine samples it
 * well. */
static vec3s phong_value(const Bsdf *bsdf, vec3s direction) {
    vec3s mirrored = along(glms_vec3_negate(direction), bsdf->normal, 2 * glms_vec3_dot(bsdf->normal, direction));
    float aligned = glms_vec3_dot(mirrored, bsdf->outgoing);
    float lobe = aligned > 0 ? powf(MIN(aligned, 1), bsdf->surface->shininess) : 0;
    return glms_vec3_scale(along(bsdf->surface->color, bsdf->surface->specular, lobe), GLM_1_PIf);
}

static const BsdfModel lambert = {lambert_value, cosine_sample, cosine_density},
                       phong = {phong_value, cosine_sample, cosine_density};

Bsdf bsdf_matte(const Hit *hit) { return (Bsdf){&lambert, &hit->surface, hit->normal, hit->normal}; }

Bsdf bsdf_of(const Hit *hit, vec3s outgoing) {
    const Surface *surface = &hit->surface;
    const BsdfModel *model = surface->unlit                       ? &lambert
                             : surface->microfacet                ? &microfacet_model
                             : glms_vec3_eq(surface->specular, 0) ? &lambert
                                                                  : &phong;
    return (Bsdf){model, surface, hit->normal, outgoing};
}

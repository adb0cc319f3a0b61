#include "trace/microfacet.h"

#include "base/random.h"

static double alpha_of(const Bsdf *bsdf) {
    return MAX((double)bsdf->surface->roughness * bsdf->surface->roughness, 1e-3);
}

/* Trowbridge and Reitz's, by the tangent of the half-vector's angle. */
static double distribution(const Bsdf *bsdf, vec3s halfway) {
    double cosine = glms_vec3_dot(bsdf->normal, halfway), alpha = alpha_of(bsdf);
    if (cosine <= 0) return 0;
    double tangent = glms_vec3_norm(glms_vec3_cross(bsdf->normal, halfway)) / cosine;
    double root = alpha / (cosine * cosine * (alpha * alpha + tangent * tangent));
    return root * root / GLM_PI;
}

/* Smith's lambda: the area of the facets that are hidden from a direction, over that of those that are seen. */
static double hidden_share(const Bsdf *bsdf, double cosine) {
    double alpha = alpha_of(bsdf);
    return (sqrt(1 + alpha * alpha * MAX(1 - cosine * cosine, 0) / (cosine * cosine)) - 1) / 2;
}

static double cosine_of(const Bsdf *bsdf, vec3s direction) {
    return MAX(fabsf(glms_vec3_dot(bsdf->normal, direction)), 1e-6f);
}

static vec3s value(const Bsdf *bsdf, vec3s direction) {
    const Surface *surface = bsdf->surface;
    vec3s halfway = unit(glms_vec3_add(direction, bsdf->outgoing)), result;
    double in = cosine_of(bsdf, direction), out = cosine_of(bsdf, bsdf->outgoing);
    double lobe = distribution(bsdf, halfway) / (4 * in * out * (1 + hidden_share(bsdf, in) + hidden_share(bsdf, out)));
    double grazing = pow(MAX(1 - fabsf(glms_vec3_dot(halfway, direction)), 0), 5), fresnel = 0.04 + 0.96 * grazing;
    for (int c = 0; c < 3; c++) {
        double color = surface->color.raw[c], dielectric = (1 - fresnel) * color / GLM_PI + fresnel * lobe;
        result.raw[c] =
            (float)((1 - surface->metallic) * dielectric + surface->metallic * (color + (1 - color) * grazing) * lobe);
    }
    return result;
}

/* The chance of sampling the mirroring lobe and not the cosine, by about how much each reflects. */
static float mirror_chance(const Bsdf *bsdf) {
    const Surface *surface = bsdf->surface;
    float facing = glms_vec3_dot(bsdf->normal, bsdf->outgoing), color = glms_vec3_max(surface->color);
    if (facing <= 0) return 0;
    float mirrored = glm_lerp(glm_lerp(0.04f, color, surface->metallic), 1, powf(MAX(1 - facing, 0), 5)),
          matte = color * (1 - surface->metallic);
    return matte > 0 ? glm_clamp(mirrored / (mirrored + matte), 0.15f, 0.9f) : 1;
}

static vec3s stretched(vec3s v, vec3s normal, float factor) {
    return unit(along(glms_vec3_scale(v, factor), normal, (1 - factor) * glms_vec3_dot(v, normal)));
}

/* The facets that the eye sees, after Dupuy and Benyoub, "Sampling Visible GGX Normals with Spherical Caps". */
static vec3s sample(const Bsdf *bsdf, vec2s square) {
    float chance = mirror_chance(bsdf), alpha = (float)alpha_of(bsdf);
    if (square.x >= chance)
        return lambert_direction(bsdf->normal, 1, VEC2((square.x - chance) / (1 - chance), square.y));
    vec3s eye = stretched(bsdf->outgoing, bsdf->normal, alpha), across, up;
    vec3s on_cap = even_direction(VEC2(square.x / chance * (1 + glms_vec3_dot(eye, bsdf->normal)) / 2, square.y));
    basis_around(bsdf->normal, &across, &up);
    vec3s halfway = stretched(along(along(along(eye, bsdf->normal, on_cap.z), across, on_cap.x), up, on_cap.y),
                              bsdf->normal, alpha);
    return unit(along(glms_vec3_negate(bsdf->outgoing), halfway, 2 * glms_vec3_dot(halfway, bsdf->outgoing)));
}

static float density(const Bsdf *bsdf, vec3s direction) {
    double chance = mirror_chance(bsdf), out = cosine_of(bsdf, bsdf->outgoing);
    double mirrored =
        distribution(bsdf, unit(glms_vec3_add(direction, bsdf->outgoing))) / (4 * out * (1 + hidden_share(bsdf, out)));
    return (float)(chance * mirrored + (1 - chance) * MAX(glms_vec3_dot(bsdf->normal, direction), 0) / GLM_PI);
}

const BsdfModel microfacet_model = {value, sample, density};

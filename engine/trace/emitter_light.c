#include "trace/emitter_light.h"

static float brightness(const Instance *instance, const Part *part) {
    return glms_vec3_hadd(instance_surface(instance, part).emission);
}

bool emitter_light_start(EmitterLight *light, const Snapshot *snapshot, Error *error) {
    double total = 0;
    for (uint32_t i = 0; i < snapshot->instances.count; i++) {
        const Instance *instance = &snapshot->instances.items[i];
        for (uint32_t p = 0; p < instance->mesh->parts.count; p++) {
            const Part *part = &instance->mesh->parts.items[p];
            double weight = brightness(instance, part);
            for (uint32_t t = part->first; weight > 0 && t < part->first + part->count; t++) {
                vec3s corners[3];
                instance_corners(instance, t, corners);
                vec3s cross = triangle_cross(corners[0], corners[1], corners[2]);
                double area = glms_vec3_dot(cross, unit(cross)) / 2;
                if (area > 0 && (!ARRAY_PUSH(light->triangles, ((TriangleId){i, p, t}), error) ||
                                 !ARRAY_PUSH(light->sums, total += weight * area, error)))
                    return false;
            }
        }
    }
    return true;
}

void emitter_light_free(EmitterLight *light) {
    free(light->triangles.items);
    free(light->sums.items);
}

/* With which a point is chosen, for each steradian. */
static double density_of(const EmitterLight *light, const Hit *emitter, vec3s direction) {
    double by_area = brightness(emitter->instance, emitter->part) / light->sums.items[light->sums.count - 1];
    return by_area * emitter->distance * emitter->distance /
           MAX(fabsf(glms_vec3_dot(emitter->face, direction)), 1e-12f);
}

vec3s emitter_light_found(const EmitterLight *light, const Hit *emitter, vec3s direction, float bsdf_density) {
    if (light->sums.count == 0 || glms_vec3_eq(emitter->surface.emission, 0)) return VEC3(0, 0, 0);
    double ratio = density_of(light, emitter, direction) / bsdf_density;
    return glms_vec3_scale(emitter->surface.emission, (float)(1 / (1 + ratio * ratio)));
}

static bool choose_point(const EmitterLight *light, const Rays *rays, vec3s seen_from, Sampler sampler,
                         uint32_t dimension, Hit *emitter) {
    if (light->sums.count == 0) return false;
    vec2s choice = sampler_pair(sampler, dimension), square = sampler_pair(sampler, dimension + 1);
    TriangleId id = light->triangles.items[sample_sums(light->sums.items, light->sums.count, &choice.x)];
    float root = sqrtf(square.x);
    if (!rays_point(rays, id, VEC3(1 - root, root * (1 - square.y), root * square.y), seen_from, emitter)) return false;
    /* The far end is rounded again when the ray's direction is worked out. */
    emitter->slack += ROUNDINGS * FLT_EPSILON * emitter->distance;
    return true;
}

/* A chosen point's weight against rays of another density, over its own density. */
static float weight_of(const EmitterLight *light, const Hit *emitter, vec3s direction, float other_density) {
    /* Rays pass through what casts no shadow, so they cannot find such an emitter. */
    double own = density_of(light, emitter, direction),
           other = emitter->instance->object->casts_shadow ? other_density : 0;
    return (float)(own / MAX(own * own + other * other, DBL_MIN));
}

vec3s emitter_light_sample(const EmitterLight *light, const Rays *rays, const Hit *hit, const Bsdf *bsdf,
                           Sampler sampler, uint32_t dimension) {
    Hit emitter;
    if (!choose_point(light, rays, hit->position, sampler, dimension, &emitter)) return VEC3(0, 0, 0);
    vec3s direction = unit(glms_vec3_sub(emitter.position, hit->position)), response = bsdf_response(bsdf, direction);
    if (glms_vec3_dot(direction, hit->face) <= 0 || !(glms_vec3_max(response) > 0)) return VEC3(0, 0, 0);
    if (rays_blocked_between(rays, hit_exit(hit), hit_exit(&emitter))) return VEC3(0, 0, 0);
    return glms_vec3_scale(glms_vec3_mul(response, emitter.surface.emission),
                           weight_of(light, &emitter, direction, bsdf->model->density(bsdf, direction)));
}

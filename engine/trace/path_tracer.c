#include "trace/path_tracer.h"

enum {
    FOR_BSDF,
    FOR_ROULETTE,
    FOR_LIT_POINT,
    FOR_LAMP,
    FOR_SKY = FOR_LAMP + 2,
    FOR_EMITTER,
    DIMENSIONS = FOR_EMITTER + 2
};

/* Russian roulette keeps a path's weight from falling below this part of its weight at the first bounce. */
#define LEAST_WEIGHT 0.75f

static vec3s sampled_light(const PathTracer *tracer, const PathReach *reach, const LitPoints *lit, int depth,
                           const Hit *hit, const Bsdf *bsdf, Sampler sampler, uint32_t dimension) {
    vec3s sum = VEC3(0, 0, 0);
    if (depth + 1 < reach->lamps)
        sum = glms_vec3_mul(bsdf_matte_color(hit), lit_points_sample(lit, tracer->rays, hit,
                                                                     sampler_pair(sampler, dimension + FOR_LIT_POINT)));
    if (depth < reach->sky)
        sum = glms_vec3_add(sum, sky_light_sample(&tracer->sky, tracer->rays, hit, bsdf, sampler, dimension + FOR_SKY));
    if (depth < reach->emitters)
        sum = glms_vec3_add(
            sum, emitter_light_sample(&tracer->emitters, tracer->rays, hit, bsdf, sampler, dimension + FOR_EMITTER));
    return sum;
}

static vec3s follow(const PathTracer *tracer, const PathReach *reach, const LitPoints *lit, const Hit *first,
                    vec3s outgoing, Sampler sampler, bool *gave_up) {
    int points = MAX(MAX(reach->lamps, reach->sky), reach->emitters);
    vec3s sum = VEC3(0, 0, 0), weight = VEC3(1, 1, 1);
    float least = 0, survival = 1, chance = 0;
    Arrival arrival;
    Hit hits[2];
    const Hit *hit = first;
    for (int depth = 0; depth < points; depth++) {
        uint32_t dimension = PATH_FIRST_DIMENSION + DIMENSIONS * (uint32_t)depth;
        bool mirrors_sky = depth == 0 && reach->sky && hit->surface.microfacet;
        Bsdf bsdf = reach->matte && !mirrors_sky ? bsdf_matte(hit) : bsdf_of(hit, outgoing);
        sum = glms_vec3_muladd(weight, sampled_light(tracer, reach, lit, depth, hit, &bsdf, sampler, dimension), sum);
        if (depth > 0 && depth < reach->lamps)
            sum = glms_vec3_add(
                sum, lit_points_rest(lit, &tracer->lamps, hit, &bsdf, &arrival, sampler, dimension + FOR_LAMP));
        bool needs_hit = depth + 1 < points || depth < reach->emitters;
        if (!needs_hit && depth >= reach->sky) break;

        vec3s direction = bsdf.model->sample(&bsdf, sampler_pair(sampler, dimension + FOR_BSDF));
        float density = bsdf.model->density(&bsdf, direction);
        if (!(density > 0) || glms_vec3_dot(direction, hit->face) <= 0) break;
        float lambert = MAX(glms_vec3_dot(hit->normal, direction), 0) * GLM_1_PIf;
        arrival.matte_weight = glms_vec3_scale(glms_vec3_mul(weight, bsdf_matte_color(hit)), lambert / density);
        weight = glms_vec3_mul(weight, glms_vec3_divs(bsdf_response(&bsdf, direction), density));
        float brightest = glms_vec3_max(weight);
        if (!(brightest > 0)) break;
        if (depth + 1 == PATH_LONGEST || brightest > 1e12f) {
            *gave_up = true;
            break;
        }
        if (depth == 0) least = LEAST_WEIGHT * brightest;
        /* One number decides the whole path's length, so that lengths too are spread evenly. */
        if (brightest < least) {
            if (survival == 1) chance = sampler_pair(sampler, PATH_FIRST_DIMENSION + FOR_ROULETTE).x;
            survival *= brightest / least;
            if (chance >= survival || survival < 1e-7f) break;
            weight = glms_vec3_scale(weight, least / brightest);
            arrival.matte_weight = glms_vec3_scale(arrival.matte_weight, least / brightest);
        }

        Hit *next = &hits[depth % 2];
        if (needs_hit ? !rays_hit(tracer->rays, RAY_LIGHT, hit_exit(hit), direction, 0, INFINITY, next)
                      : !rays_blocked(tracer->rays, hit_exit(hit), direction, INFINITY)) {
            if (depth < reach->sky)
                sum = glms_vec3_muladd(weight, sky_light_found(&tracer->sky, direction, density), sum);
            break;
        }
        if (!needs_hit) break;
        if (depth < reach->emitters)
            sum = glms_vec3_muladd(weight, emitter_light_found(&tracer->emitters, next, direction, density), sum);
        arrival.weight = weight;
        arrival.density =
            lambert * -glms_vec3_dot(next->face, direction) / MAX(next->distance * next->distance, 1e-18f);
        hit = next;
        outgoing = glms_vec3_negate(direction);
    }
    return sum;
}

vec3s path_radiance(const PathTracer *tracer, const LitPoints *lit, const Hit *first, vec3s outgoing, Sampler sampler,
                    bool *gave_up) {
    PathReach reach = tracer->reach, lamps = {.lamps = reach.lamps, .matte = true};
    if (!reach.matte || !first->surface.microfacet || !reach.lamps || !reach.sky)
        return follow(tracer, &reach, lit, first, outgoing, sampler, gave_up);
    /* The first point scatters the two kinds of light differently, so each needs a path of its own. */
    reach.lamps = 0;
    return glms_vec3_add(follow(tracer, &reach, lit, first, outgoing, sampler, gave_up),
                         follow(tracer, &lamps, lit, first, outgoing, sampler, gave_up));
}

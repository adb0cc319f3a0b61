#include "techniques/indirect/probes/probe_light.h"

#include "base/random.h"
#include "techniques/indirect/probes/probe_visibility.h"

enum { FOR_RAY, FOR_LIT_POINT, FOR_LAMP, FOR_LINK = FOR_LAMP + 2, FOR_ROUNDING, FOR_PATH, FOR_SKY, FOR_EMITTER };

enum {
    RAYS_A_LINK = 2,    /* later bounces are smoother than the first, and need fewer rays */
    RAYS_A_DISC = 8,    /* a disc in the sky is small, and needs fewer still */
    SKY_RAYS_A_RAY = 2, /* rays that only ask whether the sky is seen are cheap */
};

/* Of a probe's own rays, for each one that is aimed. */
#define SPHERE_DENSITY (GLM_1_PIf / 4)
#define SKY_DENSITY (SKY_RAYS_A_RAY * SPHERE_DENSITY)

static int bin_of(vec3s direction) {
    vec3s size = glms_vec3_abs(direction);
    int axis = size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
    int bin = axis + (direction.raw[axis] < 0 ? 3 : 0);
    for (int i = 1; i <= 2; i++) {
        float at = (direction.raw[(axis + i) % 3] / size.raw[axis] + 1) * (BIN_SIDE / 2.0f);
        bin = bin * BIN_SIDE + MIN((int)at, BIN_SIDE - 1);
    }
    return bin;
}

void probe_lighting_start(ProbeLighting *lighting, int rays, bool bounces_on) {
    lighting->rays = rays;
    lighting->links = bounces_on ? rays / RAYS_A_LINK : 0;
    for (int n = 0; n < PROBE_NORMALS; n++) lighting->normals[n] = probe_normal(n);
    for (int bin = 0; bin < DIRECTION_BINS; bin++) {
        int face = bin / (BIN_SIDE * BIN_SIDE), u = bin / BIN_SIDE % BIN_SIDE, v = bin % BIN_SIDE;
        vec3s way = unit(cube_direction(face, (float)(2 * u + 1) / BIN_SIDE - 1, (float)(2 * v + 1) / BIN_SIDE - 1));
        for (int n = 0; n < PROBE_NORMALS; n++) lighting->cosines[bin][n] = MAX(glms_vec3_dot(way, probe_normal(n)), 0);
    }
}

int probe_gather_rays(const ProbeLighting *lighting) {
    const PathTracer *paths = &lighting->paths;
    int emits = paths->emitters.sums.count > 0, rays = lighting->rays;
    int for_sky =
        (SKY_RAYS_A_RAY - 1 + (paths->sky.aimed_share > 0)) * rays + paths->sky.sky.disc_count * rays / RAYS_A_DISC;
    return rays * (1 + paths->reach.lamps + emits) + lighting->links * (1 + 2 * emits) +
           (paths->reach.sky ? for_sky : 0);
}

/* Adds one of `count` estimates. */
static void add_beam(const ProbeLighting *lighting, float (*sums)[PROBE_NORMALS], Beam beam, int count) {
    if (!(glms_vec3_max(glms_vec3_abs(beam.light)) > 0)) return;
    vec3s light = glms_vec3_scale(beam.light, GLM_1_PIf / (float)count);
    for (int n = 0; n < PROBE_NORMALS; n++) {
        float cosine = MAX(glms_vec3_dot(lighting->normals[n], beam.direction), 0);
        for (int c = 0; c < 3; c++) sums[c][n] += cosine * light.raw[c];
    }
}

/* The estimate that one of the probe's own rays gives. */
static Beam beam_of(vec3s direction, vec3s radiance) {
    return (Beam){direction, glms_vec3_scale(radiance, 1 / SPHERE_DENSITY)};
}

/* One of the normals around a direction, by the weights with which the shader blends them. */
static int choose_normal(vec3s normal, float random) {
    unsigned octant = (normal.x < 0) + 2U * (normal.y < 0) + 4U * (normal.z < 0);
    vec3s size = glms_vec3_abs(normal);
    size = glms_vec3_scale(size, 2 / MAX(glms_vec3_hadd(size), FLT_MIN));
    int triangle = size.x > 1 ? 0 : size.y > 1 ? 1 : size.z > 1 ? 2 : 3, corner = 0;
    for (; corner < 2; corner++) {
        random -= triangle == 3 ? 1 - size.raw[corner] : size.raw[corner] - (float)(corner == triangle);
        if (random < 0) break;
    }
    return triangle_normal(octant, triangle, corner);
}

/* Where no probe around the hit sees it, the one that sent the ray stands in. */
static void link_hit(const ProbeVolume *volume, const Rays *rays, size_t sender, const Hit *hit, Sampler sampler,
                     Link *link) {
    vec2s square = sampler_pair(sampler, FOR_LINK);
    size_t source = sender;
    probe_for_hit(volume, rays, hit, square.x, &source);
    link->source = (uint32_t)source * PROBE_NORMALS + (uint32_t)choose_normal(hit->normal, square.y);
    vec3s albedo = bsdf_matte_color(hit);
    float rounding = sampler_pair(sampler, FOR_ROUNDING).x;
    for (int c = 0; c < 3; c++) link->albedo[c] = (uint8_t)MIN(albedo.raw[c] * UINT8_MAX + rounding, UINT8_MAX);
}

/* What the lamps make a hit send to the probe, less what the lit points bring. */
static vec3s lamp_radiance(const ProbeLighting *lighting, const Hit *hit, vec3s direction, Sampler sampler) {
    Bsdf bsdf = bsdf_matte(hit);
    Arrival arrival = {VEC3(1, 1, 1), VEC3(1, 1, 1),
                       SPHERE_DENSITY * -glms_vec3_dot(hit->face, direction) /
                           MAX(hit->distance * hit->distance, 1e-18f)};
    return lit_points_rest(&lighting->lit, &lighting->paths.lamps, hit, &bsdf, &arrival, sampler, FOR_LAMP);
}

/* What the emitters make a hit send to the probe. */
static vec3s emitter_bounce(const ProbeLighting *lighting, const Hit *hit, vec3s direction, Sampler sampler) {
    sampler.seed = hash_word(sampler.seed, FOR_PATH);
    return path_radiance_within(&lighting->paths, &(PathReach){.emitters = 1, .matte = true}, hit,
                                glms_vec3_negate(direction), sampler);
}

static void add_aimed(const ProbeLighting *lighting, vec3s position, uint64_t seed, Gathered *light) {
    const PathTracer *paths = &lighting->paths;
    const Rays *rays = paths->rays;
    int count = lighting->rays, for_disc = count / RAYS_A_DISC;
    for (int i = 0; i < count; i++) {
        Sampler sampler = sampler_of(seed, (uint32_t)i);
        add_beam(lighting, light->lamps.at[TERM_BOUNCE],
                 lit_points_arriving(&lighting->lit, rays, position, sampler_pair(sampler, FOR_LIT_POINT)), count);
        add_beam(lighting, light->straight.at[TERM_BOUNCE],
                 emitter_light_arriving(&paths->emitters, rays, position, SPHERE_DENSITY, sampler, FOR_EMITTER), count);
        if (!paths->reach.sky) continue;
        vec2s square = sampler_pair(sampler, FOR_SKY);
        add_beam(lighting, light->straight.at[TERM_SKY],
                 sky_light_arriving(&paths->sky, rays, position, SKY_DENSITY, square), count);
        for (int disc = 0; i < for_disc && disc < paths->sky.sky.disc_count; disc++)
            add_beam(lighting, light->straight.at[TERM_SKY],
                     disc_light_arriving(&paths->sky.sky.discs[disc], rays, position, square), for_disc);
    }
}

Gathered probe_gather(const ProbeVolume *volume, const ProbeLighting *lighting, size_t index, Link *links) {
    const PathTracer *paths = &lighting->paths;
    Gathered light = {0};
    if (volume->probes[index].stuck) return light;
    vec3s position = volume->probes[index].position;
    uint64_t seed = hash_word(0, index);
    int rays = lighting->rays, sky_rays = SKY_RAYS_A_RAY * rays;
    add_aimed(lighting, position, seed, &light);
    for (int i = 0; i < (paths->reach.sky ? sky_rays : rays); i++) {
        Sampler sampler = sampler_of(seed, (uint32_t)i);
        vec3s way = even_direction(sampler_pair(sampler, FOR_RAY));
        Hit hit;
        bool met = i < rays ? rays_hit(paths->rays, RAY_LIGHT, position, way, 0, INFINITY, &hit)
                            : rays_blocked(paths->rays, position, way, INFINITY);
        if (!met && paths->reach.sky)
            add_beam(lighting, light.straight.at[TERM_SKY],
                     beam_of(way, sky_light_found(&paths->sky, way, SKY_DENSITY)), sky_rays);
        if (i < lighting->links) links[i].bin = (uint8_t)bin_of(way);
        if (i >= rays || !met) continue;
        add_beam(lighting, light.straight.at[TERM_BOUNCE],
                 beam_of(way, emitter_light_found(&paths->emitters, &hit, way, SPHERE_DENSITY)), rays);
        if (paths->reach.lamps)
            add_beam(lighting, light.lamps.at[TERM_BOUNCE], beam_of(way, lamp_radiance(lighting, &hit, way, sampler)),
                     rays);
        if (i >= lighting->links) continue;
        link_hit(volume, paths->rays, index, &hit, sampler, &links[i]);
        if (paths->emitters.sums.count)
            add_beam(lighting, light.bounced.at[TERM_BOUNCE],
                     beam_of(way, emitter_bounce(lighting, &hit, way, sampler)), lighting->links);
    }
    return light;
}

Irradiance probe_bounce(const ProbeLighting *lighting, const Link *links, const Irradiance *before) {
    float bins[DIRECTION_BINS][TERM_COUNT][3] = {0}, counts[DIRECTION_BINS] = {0}, weights[PROBE_NORMALS] = {0};
    int terms = lighting->paths.reach.sky ? TERM_COUNT : 1;
    for (const Link *link = links; link < links + lighting->links; link++) {
        const Irradiance *source = &before[link->source / PROBE_NORMALS];
        counts[link->bin]++;
        for (int term = 0; term < terms; term++)
            for (int c = 0; c < 3; c++)
                bins[link->bin][term][c] += (float)link->albedo[c] * source->at[term][c][link->source % PROBE_NORMALS];
    }
    Irradiance light = {0};
    for (int bin = 0; bin < DIRECTION_BINS; bin++) {
        const float *cosines = lighting->cosines[bin];
        if (counts[bin] == 0) continue;
        for (int n = 0; n < PROBE_NORMALS; n++) weights[n] += cosines[n] * counts[bin];
        for (int term = 0; term < terms; term++)
            for (int c = 0; c < 3; c++)
                for (int n = 0; n < PROBE_NORMALS; n++) light.at[term][c][n] += cosines[n] * bins[bin][term][c];
    }
    /* Dividing by the cosines that the rays really had keeps a bounce from ever adding energy. */
    for (int n = 0; n < PROBE_NORMALS; n++)
        for (int k = 0; k < 3 * terms; k++) light.at[k / 3][k % 3][n] /= MAX(weights[n], 1e-6f) * UINT8_MAX;
    return light;
}

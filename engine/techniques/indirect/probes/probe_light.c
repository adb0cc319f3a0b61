#include "techniques/indirect/probes/probe_light.h"

#include "base/random.h"
#include "techniques/indirect/probes/probe_visibility.h"

enum { FOR_RAY, FOR_LIT_POINT, FOR_LAMP, FOR_LINK, FOR_ROUNDING, FOR_EMITTER, FOR_BOUNCE, FOR_BOUNCE_AIM };

enum {
    RAYS_A_LINK = 2,    /* later bounces are smoother than the first, and need fewer rays */
    SKY_RAYS_A_RAY = 2, /* rays that only ask whether the sky is seen are cheap */
};

/* Of a probe's own rays, for each one that is aimed. */
#define SPHERE_DENSITY (GLM_1_PIf / 4)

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
    int rays = lighting->rays, for_sky = (SKY_RAYS_A_RAY - 1) * rays + (int)lighting->sky.beams.count;
    return rays * (1 + lighting->has_lamps + lighting->has_emitters) +
           lighting->links * (1 + 2 * lighting->has_emitters) + (lighting->has_sky ? for_sky : 0);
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
    vec3s albedo = surface_diffuse(&hit->surface);
    float rounding = sampler_pair(sampler, FOR_ROUNDING).x;
    for (int c = 0; c < 3; c++) link->albedo[c] = (uint8_t)MIN(albedo.raw[c] * UINT8_MAX + rounding, UINT8_MAX);
}

/* What the emitters make a hit send to the probe, by one ray that follows the cosine and one that is aimed. */
static vec3s emitter_bounce(const ProbeLighting *lighting, const Hit *hit, Sampler sampler) {
    const Rays *rays = lighting->lamps.rays;
    vec3s start = hit_exit(hit), way = lambert_direction(hit->face, 1, sampler_pair(sampler, FOR_BOUNCE));
    Beam aimed = surfels_aim(&lighting->emitting, rays, start, &hit->face, sampler_pair(sampler, FOR_BOUNCE_AIM));
    vec3s mean = glms_vec3_scale(aimed.light, glms_vec3_dot(aimed.direction, hit->face) * GLM_1_PIf);
    Hit met;
    if (rays_hit(rays, RAY_LIGHT, start, way, 0, INFINITY, &met))
        mean = glms_vec3_add(mean,
                             emitters_found(&lighting->emitting, &met, way, glms_vec3_dot(way, hit->face) * GLM_1_PIf));
    return glms_vec3_mul(mean, surface_diffuse(&hit->surface));
}

static void add_aimed(const ProbeLighting *lighting, vec3s position, uint64_t seed, Gathered *light) {
    const Rays *rays = lighting->lamps.rays;
    int count = lighting->rays;
    for (int i = 0; i < count; i++) {
        Sampler sampler = sampler_of(seed, (uint32_t)i);
        add_beam(lighting, light->lamps.at[TERM_BOUNCE],
                 surfels_aim(&lighting->lit, rays, position, NULL, sampler_pair(sampler, FOR_LIT_POINT)), count);
        add_beam(lighting, light->straight.at[TERM_BOUNCE],
                 surfels_aim(&lighting->emitting, rays, position, NULL, sampler_pair(sampler, FOR_EMITTER)), count);
    }
    for (size_t i = 0; i < lighting->sky.beams.count; i++) {
        Beam beam = lighting->sky.beams.items[i];
        if (!rays_blocked(rays, position, beam.direction, INFINITY))
            add_beam(lighting, light->straight.at[TERM_SKY], beam, 1);
    }
}

static void add_found(const ProbeLighting *lighting, const Hit *hit, vec3s way, Sampler sampler, Gathered *light) {
    vec3s emitted = emitters_found(&lighting->emitting, hit, way, SPHERE_DENSITY);
    add_beam(lighting, light->straight.at[TERM_BOUNCE], beam_of(way, emitted), lighting->rays);
    if (!lighting->has_lamps) return;
    vec3s lit =
        lamps_found(&lighting->lit, &lighting->lamps, hit, way, SPHERE_DENSITY, sampler_pair(sampler, FOR_LAMP));
    add_beam(lighting, light->lamps.at[TERM_BOUNCE], beam_of(way, lit), lighting->rays);
}

Gathered probe_gather(const ProbeVolume *volume, const ProbeLighting *lighting, size_t index, Link *links) {
    const Rays *scene = lighting->lamps.rays;
    Gathered light = {0};
    if (volume->probes[index].stuck) return light;
    vec3s position = volume->probes[index].position;
    uint64_t seed = hash_word(0, index);
    int rays = lighting->rays, sky_rays = SKY_RAYS_A_RAY * rays;
    add_aimed(lighting, position, seed, &light);
    for (int i = 0; i < (lighting->has_sky ? sky_rays : rays); i++) {
        Sampler sampler = sampler_of(seed, (uint32_t)i);
        vec3s way = even_direction(sampler_pair(sampler, FOR_RAY));
        Hit hit;
        bool met = i < rays ? rays_hit(scene, RAY_LIGHT, position, way, 0, INFINITY, &hit)
                            : rays_blocked(scene, position, way, INFINITY);
        if (!met && lighting->has_sky)
            add_beam(lighting, light.straight.at[TERM_SKY], beam_of(way, probe_sky_found(&lighting->sky, way)),
                     sky_rays);
        if (i < lighting->links) links[i].bin = (uint8_t)bin_of(way);
        if (i >= rays || !met) continue;
        add_found(lighting, &hit, way, sampler, &light);
        if (i >= lighting->links) continue;
        link_hit(volume, scene, index, &hit, sampler, &links[i]);
        if (lighting->has_emitters)
            add_beam(lighting, light.bounced.at[TERM_BOUNCE], beam_of(way, emitter_bounce(lighting, &hit, sampler)),
                     lighting->links);
    }
    return light;
}

Irradiance probe_bounce(const ProbeLighting *lighting, const Link *links, const Irradiance *before) {
    float bins[DIRECTION_BINS][TERM_COUNT][3] = {0}, counts[DIRECTION_BINS] = {0}, weights[PROBE_NORMALS] = {0};
    int terms = lighting->has_sky ? TERM_COUNT : 1;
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

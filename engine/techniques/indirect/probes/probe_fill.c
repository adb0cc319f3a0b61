#include "techniques/indirect/probes/probe_fill.h"

#include "base/parallel.h"
#include "base/progress.h"
#include "techniques/indirect/probes/probe_visibility.h"

enum {
    LAMP_RAYS_A_PROBE = 8,
    LINKS_A_RAY = 16,  /* following this many links costs about as much as a ray */
    MOST_ROUNDS = 256, /* of bounces, when all are asked for */
    USUAL_ROUNDS = 12,
    BATCH_RAYS = 200000, /* between reports of progress */
};

/* Bounces end when the last added less than this part of every probe's light. Light that is never absorbed still adds
 * more than that in the last of the rounds. */
#define SETTLED 3e-3

/* The weight of each of a probe's two neighbours in the blur. Indoors few rays find the sky, so it is noisier. */
static const float smoothing[TERM_COUNT] = {[TERM_BOUNCE] = 0.15f, [TERM_SKY] = 0.25f};

#define WORK "filling the probes"

bool fill_start(ProbeFill *fill, const Snapshot *scene, FillRequest request, Error *error) {
    ProbeVolume *volume = &fill->volume;
    fill->request = request;
    probe_lighting_start(&fill->lighting, request.rays, request.bounces > (request.sky ? 0 : 1));
    if (!grid_fit(&volume->grid, scene, request.count, error)) return false;
    size_t count = grid_count(&volume->grid);
    return (volume->probes = allocate(count, sizeof(Probe), error)) &&
           (volume->light = allocate(count, sizeof(Irradiance), error)) &&
           (fill->last = allocate(count, sizeof(Irradiance), error)) &&
           (fill->next = allocate(count, sizeof(Irradiance), error)) &&
           (fill->links = allocate(count * (size_t)fill->lighting.links + 1, sizeof(Link), error));
}

void fill_free_scratch(ProbeFill *fill) {
    free(fill->lighting.lit.points.items);
    free(fill->lighting.emitting.points.items);
    free(fill->lighting.sky.beams.items);
    free(fill->links);
    free(fill->last);
    free(fill->next);
    fill->lighting.lit = fill->lighting.emitting = (Surfels){0};
    fill->lighting.sky = (ProbeSky){0};
    fill->links = NULL;
    fill->last = fill->next = NULL;
}

void fill_free(ProbeFill *fill) {
    fill_free_scratch(fill);
    free(fill->volume.probes);
    free(fill->volume.light);
    *fill = (ProbeFill){0};
}

/* Lessens the noise by a blur along one axis, between probes that see each other. It leaves an even slope as it is. */
static Irradiance smoothed(const ProbeVolume *volume, size_t index, int axis) {
    const ProbeGrid *grid = &volume->grid;
    size_t stride = grid_stride(grid, axis);
    Irradiance light = volume->light[index];
    unsigned bit = 1U << (unsigned)axis;
    if (grid_plane(grid, index, axis) == 0 || !(volume->probes[index].sees & volume->probes[index - stride].sees & bit))
        return light;
    const Irradiance *before = &volume->light[index - stride], *after = &volume->light[index + stride];
    for (int k = 0; k < 3 * TERM_COUNT; k++) {
        for (int n = 0; n < PROBE_NORMALS; n++) {
            float *own = &light.at[k / 3][k % 3][n];
            *own += smoothing[k / 3] * (before->at[k / 3][k % 3][n] + after->at[k / 3][k % 3][n] - 2 * *own);
        }
    }
    return light;
}

static void add_to(Irradiance *sum, const Irradiance *more) {
    for (int k = 0; k < 3 * TERM_COUNT; k++)
        for (int n = 0; n < PROBE_NORMALS; n++) sum->at[k / 3][k % 3][n] += more->at[k / 3][k % 3][n];
}

/* The first round of bounces starts from the lamps' and the sky's light, and adds the traced bounce of the emitters'.
 */
static void gather(const ProbeFill *fill, size_t index, Link *links) {
    Gathered light = probe_gather(&fill->volume, &fill->lighting, index, links);
    fill->last[index] = fill->volume.light[index] = light.lamps;
    memcpy(fill->last[index].at[TERM_SKY], light.straight.at[TERM_SKY], sizeof light.straight.at[TERM_SKY]);
    add_to(&fill->volume.light[index], &light.straight);
    fill->next[index] = light.bounced;
}

static void bounce(const ProbeFill *fill, size_t index, const Link *links) {
    Irradiance light = probe_bounce(&fill->lighting, links, fill->last);
    if (fill->round == 0) add_to(&light, &fill->next[index]);
    fill->next[index] = light;
}

static void work_on_probe(void *context, size_t offset) {
    const ProbeFill *fill = context;
    const ProbeLighting *lighting = &fill->lighting;
    size_t index = fill->done + offset;
    Link *links = &fill->links[index * (size_t)lighting->links];
    switch (fill->stage) {
    case STAGE_PLACE: probe_place(&fill->volume, lighting->lamps.rays, index); break;
    case STAGE_VISIBILITY: probe_find_visibility(&fill->volume, lighting->lamps.rays, index); break;
    case STAGE_GATHER: gather(fill, index, links); break;
    case STAGE_BOUNCE: bounce(fill, index, links); break;
    default: fill->next[index] = smoothed(&fill->volume, index, fill->round); break;
    }
}

static double probe_cost(const ProbeFill *fill, FillStage stage) {
    if (stage == STAGE_PLACE) return PLACE_RAYS;
    if (stage == STAGE_VISIBILITY) return VISIBILITY_RAYS;
    if (stage == STAGE_GATHER) return probe_gather_rays(&fill->lighting);
    return stage == STAGE_BOUNCE ? 1 + (double)fill->lighting.links / LINKS_A_RAY : 1;
}

static void swap(Irradiance **a, Irradiance **b) {
    Irradiance *kept = *a;
    *a = *b;
    *b = kept;
}

/* Adds the bounce that has just been found, and gives the largest part of a probe's light that it is. The lamps have
 * had one bounce before the first round, and the sky none. */
static double add_bounce(ProbeFill *fill) {
    double most = 0;
    for (size_t i = 0; i < grid_count(&fill->volume.grid); i++) {
        for (int term = fill->round < fill->request.bounces ? 0 : TERM_SKY; term < TERM_COUNT; term++) {
            double added = 0, whole = 0;
            for (int c = 0; c < 3; c++) {
                for (int n = 0; n < PROBE_NORMALS; n++) {
                    added += fill->next[i].at[term][c][n];
                    whole += fill->volume.light[i].at[term][c][n] += fill->next[i].at[term][c][n];
                }
            }
            if (whole > 0) most = MAX(most, added / whole);
        }
    }
    swap(&fill->last, &fill->next);
    return most;
}

static void end_round(ProbeFill *fill) {
    bool again = false;
    fill->done = 0;
    fill->round++;
    if (fill->stage == STAGE_GATHER) {
        if (fill->lighting.links == 0) fill->stage++;
    } else if (fill->stage == STAGE_BOUNCE) {
        again = add_bounce(fill) > SETTLED && fill->round + !fill->request.sky < fill->request.bounces;
        fill->gave_up = again && isinf(fill->request.bounces) && fill->round == MOST_ROUNDS;
        again &= !fill->gave_up;
    } else if (fill->stage == STAGE_SMOOTH) {
        swap(&fill->volume.light, &fill->next);
        again = fill->round < 3;
    }
    if (again) return;
    fill->stage++;
    fill->round = 0;
}

/* A scene in which things move is built again and again, so it takes the tree that is quick to build. */
const Rays *fill_rays(const Snapshot *scene, Error *error) {
    return rays_shared(scene, scene->moving_hash == 0, error);
}

/* Points the lighting at this frame's scene. */
static bool take_scene(ProbeFill *fill, const Snapshot *scene, Error *error) {
    ProbeLighting *lighting = &fill->lighting;
    bool bounces = fill->request.bounces > 0;
    lighting->has_lamps = bounces && !scene->headlight && scene->lamp_count > 0;
    lighting->has_emitters = bounces && snapshot_has_emitters(scene);
    lighting->has_sky = fill->request.sky;
    if (fill->stage > STAGE_GATHER) return true;
    const Rays *rays = fill_rays(scene, error);
    if (!rays) return false;
    lamps_start(&lighting->lamps, scene, rays);
    probe_sky_take(&lighting->sky, scene->scene);
    return true;
}

static bool make_sources(ProbeFill *fill, Error *error) {
    ProbeLighting *lighting = &fill->lighting;
    const Lamps *lamps = &lighting->lamps;
    size_t rays = MAX(LAMP_RAYS_A_PROBE * grid_count(&fill->volume.grid), 4096);
    if (lighting->has_lamps) fill->rays += (double)rays;
    return (!lighting->has_lamps || surfels_from_lamps(&lighting->lit, lamps, rays, lighting->rays, error)) &&
           (!lighting->has_emitters ||
            surfels_on_emitters(&lighting->emitting, lamps->scene, lamps->rays, lighting->rays, error)) &&
           (!lighting->has_sky || probe_sky_make_beams(&lighting->sky, lighting->rays, error));
}

static double share_done(const ProbeFill *fill) {
    double each = probe_cost(fill, STAGE_PLACE) + probe_cost(fill, STAGE_VISIBILITY) + probe_cost(fill, STAGE_GATHER) +
                  USUAL_ROUNDS * probe_cost(fill, STAGE_BOUNCE);
    return MIN(fill->rays / (each * (double)grid_count(&fill->volume.grid)), 0.99);
}

bool fill_continue(ProbeFill *fill, const Snapshot *scene, double budget, Error *error) {
    size_t count = grid_count(&fill->volume.grid);
    double end = fill->rays + budget;
    bool reports = isinf(budget);
    bool ok = (!reports || progress_report(WORK, 0, error)) && take_scene(fill, scene, error);
    while (ok && fill->stage != STAGE_DONE && fill->rays < end) {
        if (fill->stage == STAGE_GATHER && fill->done == 0 && !(ok = make_sources(fill, error))) break;
        double cost = probe_cost(fill, fill->stage), affordable = MIN(end - fill->rays, BATCH_RAYS) / cost;
        size_t batch = MIN((size_t)MAX(affordable, 1), count - fill->done);
        parallel_for(batch, work_on_probe, fill);
        fill->rays += cost * (double)batch;
        fill->done += batch;
        if (fill->done == count) end_round(fill);
        ok = !reports || progress_report(WORK, fill->stage == STAGE_DONE ? 1 : share_done(fill), error);
    }
    return ok;
}

/* Light that surfaces pass on (Sloan, Kautz and Snyder, "Precomputed Radiance Transfer for Real-Time Rendering in
 * Dynamic, Low-Frequency Lighting Environments"). Each point traces its rays once and records the points that they hit,
 * so that a further bounce is only a sum over those links. */
#include "techniques/sky/bake_bounces.h"

#include "base/random.h"

#include <stdatomic.h>

enum { FEWEST_RAYS = 64, MOST_RAYS = 1024, DIRECTIONS_TO_A_RAY = 40 };

#define LEAST_HIDDEN 1e-3f /* a point from which less of the sky is hidden gathers no bounce */
#define TRACE_SHARE 0.8    /* roughly, of this stage's time, for the report of progress */

typedef struct {
    uint32_t point;
    uint8_t roots[3]; /* square roots of the colour there, which keep dark colours precise */
} Link;

typedef struct {
    Link *links;
    int count;
    float weight; /* of each: together they stand for the part of the sky that is hidden */
} Gather;

typedef struct {
    BakeState *state;
    Rays *rays; /* against the fine meshes, whose vertices the links name */
    int ray_count, n;
    Gather *gathers;
    float *direct, *before, *after; /* three channels each */
    atomic_bool out_of_memory;
} Bouncing;

/* One corner of the triangle, picked as often as it would weigh in an interpolation. */
static uint32_t point_hit(const BakeState *state, const Hit *hit, float chance) {
    const Instance *instance = hit->instance;
    int corner = chance < hit->weights.x ? 0 : chance < hit->weights.x + hit->weights.y ? 1 : 2;
    uint32_t vertex = instance->mesh->indices.items[3 * hit->triangle + corner];
    vec3s normal = transform_normal(&instance->world_from_mesh, instance->mesh->vertices.items[vertex].normal);
    return *bake_point(state, (size_t)(instance - state->fine.instances.items), vertex,
                       glms_vec3_dot(normal, hit->face) < 0);
}

static void find_links(void *context, size_t index) {
    Bouncing *bouncing = context;
    const BakeState *state = bouncing->state;
    SamplePoint sample = state->points.items[index];
    int n = bouncing->n, count = 0, hits = 0;
    float hidden = 1 - state->transfer[index * n] / HARMONIC_0, unbaked[3 * MOST_HARMONICS] = {0};
    Link links[MOST_RAYS];
    uint64_t random = hash_word(0, index);
    for (int i = 0; hidden > LEAST_HIDDEN && i < bouncing->ray_count; i++) {
        Hit hit;
        vec3s direction = lambert_direction(sample.normal, 1, lattice_point(i, bouncing->ray_count, VEC2(0.5, 0)));
        if (!rays_hit(bouncing->rays, RAY_LIGHT, sample.origin, direction, 0, INFINITY, &hit)) continue;
        hits++;
        vec3s color = glms_vec3_clamp(surface_diffuse(&hit.surface), 0, 1);
        if (hit.instance->baked) {
            links[count].point = point_hit(state, &hit, random_next(&random));
            for (int c = 0; c < 3; c++) links[count].roots[c] = (uint8_t)lrintf(255 * sqrtf(color.raw[c]));
            count += links[count].point != NO_POINT;
        } else { /* an object that is not baked reflects the unshadowed sky, as it is drawn */
            float open[MOST_HARMONICS];
            transfer_open(state->settings->bands, hit.normal, open);
            for (int k = 0; k < 3 * n; k++) unbaked[k] += color.raw[k / n] * open[k % n];
        }
    }
    Gather *gather = &bouncing->gathers[index];
    gather->weight = hits ? hidden / (float)hits : 0;
    for (int k = 0; k < 3 * n; k++)
        bouncing->direct[index * 3 * n + k] = state->transfer[index * n + k % n] + gather->weight * unbaked[k];
    if (count == 0) return;
    if ((gather->links = malloc((size_t)count * sizeof *links)))
        memcpy(gather->links, links, (size_t)count * sizeof *links);
    else bouncing->out_of_memory = true;
    gather->count = count;
}

static void bounce(void *context, size_t index) {
    const Bouncing *bouncing = context;
    const Gather *gather = &bouncing->gathers[index];
    size_t n = (size_t)bouncing->n;
    float sum[3 * MOST_HARMONICS] = {0};
    for (int i = 0; i < gather->count; i++) {
        const Link *link = &gather->links[i];
        for (size_t c = 0; c < 3; c++) {
            const float *source = bouncing->before + (3 * (size_t)link->point + c) * n;
            float color = (float)(link->roots[c] * link->roots[c]) / (255 * 255);
            for (size_t k = 0; k < n; k++) sum[c * n + k] += color * source[k];
        }
    }
    for (size_t k = 0; k < 3 * n; k++)
        bouncing->after[index * 3 * n + k] = bouncing->direct[index * 3 * n + k] + gather->weight * sum[k];
}

bool bake_bounces(BakeState *state, double share, Error *error) {
    const Transfer *settings = state->settings;
    Bouncing bouncing = {.state = state,
                         .ray_count = clamp_int(settings->samples / DIRECTIONS_TO_A_RAY, FEWEST_RAYS, MOST_RAYS),
                         .n = settings->bands * settings->bands};
    size_t count = state->points.count, size = 3 * (size_t)bouncing.n * sizeof(float);
    bool ok = (bouncing.rays = rays_of_casters(&state->fine, error)) &&
              (bouncing.gathers = allocate(count, sizeof(Gather), error)) &&
              (bouncing.direct = allocate(count, size, error)) && (bouncing.before = allocate(count, size, error)) &&
              (bouncing.after = allocate(count, size, error)) &&
              bake_loop(state, TRACE_SHARE * share, count, 8 * bouncing.ray_count, find_links, &bouncing, error) &&
              (!bouncing.out_of_memory || FAIL(error, "out of memory for the transfer's bounces"));
    if (ok) memcpy(bouncing.after, bouncing.direct, count * size);
    for (int i = 0; ok && i < settings->bounces; i++) {
        float *spare = bouncing.before;
        bouncing.before = bouncing.after;
        bouncing.after = spare;
        ok = bake_loop(state, (1 - TRACE_SHARE) * share / settings->bounces, count, bouncing.ray_count, bounce,
                       &bouncing, error);
    }
    for (size_t i = 0; bouncing.gathers && i < count; i++) free(bouncing.gathers[i].links);
    rays_free(bouncing.rays);
    free(bouncing.gathers);
    free(bouncing.direct);
    free(bouncing.before);
    free(state->transfer);
    state->transfer = bouncing.after;
    return ok;
}

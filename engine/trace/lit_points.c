#include "trace/lit_points.h"

#include "base/parallel.h"
#include "base/random.h"

enum { PILOT_RAYS = 1024, RUN = 256 };

/* The irradiance that lit points cover, for a unit from the lamp. They land as the face's own cosine says, so they
 * leave to the path what a smooth normal adds beyond twice that. */
static float covered_cosine(const Hit *hit, vec3s toward_lamp) {
    if (!hit->instance->object->receives_shadow) return 0;
    return MAX(MIN(glms_vec3_dot(hit->normal, toward_lamp), 2 * glms_vec3_dot(hit->face, toward_lamp)), 0);
}

static float area_at(const LitPoints *points, const Lamp *lamp, const Hit *hit, Incoming in) {
    double irradiance = (double)glms_vec3_hadd(lamp->power) * in.falloff * glms_vec3_dot(hit->face, in.direction);
    return (float)MIN(points->landed / MAX(points->worth * irradiance, DBL_MIN), 1e30);
}

/* Where a sun's rays start: a rectangle before the scene. */
typedef struct {
    vec3s corner, sides[2];
} Aperture;

static Aperture aperture_of(const Snapshot *snapshot, const Lamp *sun) {
    Aperture aperture = {.corner = box_center(snapshot->bounds)};
    basis_around(sun->direction, &aperture.sides[0], &aperture.sides[1]);
    for (int i = 0; i < 2; i++) {
        vec2s range = box_range(snapshot->bounds, glms_vec4(aperture.sides[i], 0));
        aperture.sides[i] = glms_vec3_scale(aperture.sides[i], 1.001f * (range.y - range.x));
        aperture.corner = along(aperture.corner, aperture.sides[i], -0.5f);
    }
    aperture.corner = along(aperture.corner, sun->direction, -1.01f * box_radius(snapshot->bounds));
    return aperture;
}

typedef struct {
    vec3s position, face, flux;
    float area, arrived; /* the second is the flux before the surface's colour takes its part */
} Landing;

typedef struct {
    const LitPoints *points;
    const LampLight *lamps;
    Aperture apertures[LIMIT_LIGHTS];
    double spreads[LIMIT_LIGHTS], sums[LIMIT_LIGHTS]; /* an area or a solid angle; running sums of flux */
    uint64_t seed;
    size_t count;
    Landing *landings;
} Emission;

static bool emit(const Emission *emission, size_t lamp, vec2s square, Hit *hit) {
    const Lamp *source = &emission->lamps->snapshot->lamps[lamp];
    const Aperture *aperture = &emission->apertures[lamp];
    vec3s origin = along(along(aperture->corner, aperture->sides[0], square.x), aperture->sides[1], square.y);
    vec3s direction = source->direction;
    if (source->kind != LIGHT_DIRECTIONAL) {
        vec3s across, up, way = even_direction(VEC2(square.x * emission->spreads[lamp] / (4 * GLM_PI), square.y));
        basis_around(source->direction, &across, &up);
        direction = along(along(glms_vec3_scale(source->direction, way.z), across, way.x), up, way.y);
        float reach = box_radius(box_with(emission->lamps->snapshot->bounds, source->position));
        origin = contacts_exit(&emission->lamps->contacts[lamp], along(source->position, direction, reach));
    }
    return rays_hit(emission->lamps->rays, RAY_LIGHT, origin, direction, 0, INFINITY, hit);
}

static Landing land(const Emission *emission, uint32_t index) {
    const Snapshot *snapshot = emission->lamps->snapshot;
    Sampler sampler = sampler_of(emission->seed, index);
    vec2s square = sampler_pair(sampler, 0);
    size_t lamp = sample_sums(emission->sums, (size_t)snapshot->lamp_count, &square.x);
    const Lamp *source = &snapshot->lamps[lamp];
    Hit hit;
    if (!emit(emission, lamp, square, &hit)) return (Landing){0};
    Incoming in = lamp_incoming(source, hit.position);
    float cosine = covered_cosine(&hit, in.direction);
    if (!(cosine > 0) ||
        (source->radius > 0 && !lamp_is_seen(emission->lamps, (int)lamp, &hit, sampler_pair(sampler, 1))))
        return (Landing){0};
    float cone = source->kind == LIGHT_SPOT ? in.falloff * glms_vec3_distance2(source->position, hit.position) : 1;
    float arrived = (float)(emission->sums[snapshot->lamp_count - 1] / (double)emission->count) * cone;
    float share = arrived * cosine / glms_vec3_dot(hit.face, in.direction) / glms_vec3_hadd(source->power);
    return (Landing){hit_exit(&hit), hit.face,
                     glms_vec3_scale(glms_vec3_mul(source->power, bsdf_matte_color(&hit)), share),
                     area_at(emission->points, source, &hit, in), arrived};
}

static void land_run(void *context, size_t run) {
    const Emission *emission = context;
    for (size_t i = run * RUN; i < MIN((run + 1) * RUN, emission->count); i++)
        emission->landings[i] = land(emission, (uint32_t)i);
}

static void land_all(Emission *emission, size_t count, uint64_t seed) {
    emission->count = count;
    emission->seed = seed;
    parallel_for((count + RUN - 1) / RUN, land_run, emission);
}

static bool keep(LitPoints *points, const Landing *landing, Error *error) {
    float brightness = glms_vec3_hadd(landing->flux);
    size_t at = points->tints.count % LIT_BLOCK;
    if (!(brightness > 0)) return true;
    if ((at == 0 && !ARRAY_PUSH(points->blocks, (LitBlock){0}, error)) ||
        !ARRAY_PUSH(points->tints, glms_vec3_divs(landing->flux, brightness), error))
        return false;
    LitBlock *block = &points->blocks.items[points->blocks.count - 1];
    for (int axis = 0; axis < 3; axis++) {
        block->position[axis][at] = landing->position.raw[axis];
        block->face[axis][at] = landing->face.raw[axis];
    }
    block->brightness[at] = brightness;
    block->area[at] = landing->area;
    return true;
}

bool lit_points_make(LitPoints *points, const LampLight *lamps, size_t rays, int paths, uint64_t seed, Error *error) {
    const Snapshot *snapshot = lamps->snapshot;
    Emission emission = {.points = points, .lamps = lamps};
    double total = 0;
    points->blocks.count = points->tints.count = 0;
    points->landed = 0;
    for (int i = 0; snapshot->instances.count > 0 && i < snapshot->lamp_count; i++) {
        const Lamp *lamp = &snapshot->lamps[i];
        const Aperture *aperture = &emission.apertures[i];
        emission.apertures[i] = aperture_of(snapshot, lamp);
        emission.spreads[i] = lamp->kind == LIGHT_DIRECTIONAL
                                  ? (double)glms_vec3_norm(aperture->sides[0]) * glms_vec3_norm(aperture->sides[1])
                                  : 2 * GLM_PI * (1 - MAX(lamp->cos_outer, -1));
        emission.sums[i] = total += emission.spreads[i] * glms_vec3_hadd(lamp->power);
    }
    /* The stand-in for a missing light shines through everything, so no ray finds where it lands. */
    if (!(total > 0 && total < 1e30) || snapshot->headlight) return true;
    if (!(emission.landings = allocate(MAX(rays, PILOT_RAYS), sizeof(Landing), error))) return false;
    land_all(&emission, PILOT_RAYS, 0);
    double expected = 0;
    for (size_t i = 0; i < PILOT_RAYS; i++) {
        points->landed += emission.landings[i].arrived;
        expected += emission.landings[i].arrived > 0 ? (double)rays / PILOT_RAYS : 0;
    }
    /* Only one of a block's points is tested for visibility, so it is worth less than all of them; and less again if so
     * few land that a pixel's paths would meet the same ones over and over. */
    points->worth = MIN(LIT_BLOCK / 2.0, expected / (LIT_BLOCK / 2.0 * paths));
    land_all(&emission, points->landed > 0 ? rays : 0, seed);
    bool ok = true;
    for (size_t i = 0; ok && i < emission.count; i++) ok = keep(points, &emission.landings[i], error);
    free(emission.landings);
    return ok;
}

void lit_points_free(LitPoints *points) {
    free(points->blocks.items);
    free(points->tints.items);
}

/* What each point of a block would give if nothing were in the way. */
static void weigh(const LitBlock *restrict block, vec3s from, vec3s normal, float *restrict weights) {
    for (int i = 0; i < LIT_BLOCK; i++) {
        float x = block->position[0][i] - from.x, y = block->position[1][i] - from.y,
              z = block->position[2][i] - from.z;
        float inverse = 1 / (x * x + y * y + z * z + 1e-18f);
        float here = (normal.x * x + normal.y * y + normal.z * z) * inverse;
        float there = -(block->face[0][i] * x + block->face[1][i] * y + block->face[2][i] * z) * inverse;
        /* A number plus its size is twice itself or zero, without a branch. */
        float density = (here + fabsf(here)) * (there + fabsf(there)) * (GLM_1_PIf / 4),
              ratio = density * block->area[i];
        weights[i] = block->brightness[i] * density / (1 + ratio * ratio);
    }
}

static size_t block_at(const LitPoints *points, float fraction) {
    return MIN((size_t)(fraction * (float)points->blocks.count), points->blocks.count - 1);
}

/* Chooses a point of a block by its weight. Gives its light and the end of a ray to it, or false if all weigh nothing.
 */
static bool choose(const LitPoints *points, size_t index, const float *weights, float fraction, vec3s start, vec3s *end,
                   vec3s *light) {
    const LitBlock *block = &points->blocks.items[index];
    float sums[LIT_BLOCK], total = 0;
    for (int i = 0; i < LIT_BLOCK; i++) sums[i] = total += weights[i];
    if (!(total > 0)) return false;
    unsigned before = 0;
    for (int i = 0; i < LIT_BLOCK; i++) before += sums[i] <= fraction * total;
    size_t chosen = MIN(index * LIT_BLOCK + MIN(before, LIT_BLOCK - 1), points->tints.count - 1);
    size_t at = chosen % LIT_BLOCK;
    vec3s position = VEC3(block->position[0][at], block->position[1][at], block->position[2][at]);
    /* The far end is rounded again when the ray's direction is worked out. */
    *end = along(position, VEC3(block->face[0][at], block->face[1][at], block->face[2][at]),
                 ROUNDINGS * FLT_EPSILON * glms_vec3_distance(start, position));
    *light = glms_vec3_scale(points->tints.items[chosen], total * (float)points->blocks.count * GLM_1_PIf);
    return true;
}

vec3s lit_points_sample(const LitPoints *points, const Rays *rays, const Hit *hit, vec2s square) {
    if (points->blocks.count == 0) return VEC3(0, 0, 0);
    size_t index = block_at(points, square.x);
    float weights[LIT_BLOCK];
    weigh(&points->blocks.items[index], hit->position, hit->normal, weights);
    vec3s start = hit_exit(hit), end, light;
    bool seen = choose(points, index, weights, square.y, start, &end, &light) &&
                glms_vec3_dot(glms_vec3_sub(end, start), hit->face) > 0 && !rays_blocked_between(rays, start, end);
    return seen ? light : VEC3(0, 0, 0);
}

typedef struct {
    vec3s whole, covered;
    float importance;
} Share;

static Share share_of(const LitPoints *points, const Lamp *lamp, const Hit *hit, const Bsdf *bsdf,
                      const Arrival *arrival) {
    Incoming in = lamp_incoming(lamp, hit->position);
    if (!(glms_vec3_dot(hit->normal, in.direction) > 0 && in.falloff > 0)) return (Share){0};
    vec3s irradiance = glms_vec3_scale(lamp->power, in.falloff);
    Share share = {.whole =
                       glms_vec3_mul(glms_vec3_mul(arrival->weight, bsdf_response(bsdf, in.direction)), irradiance)};
    float cosine = points->landed > 0 ? covered_cosine(hit, in.direction) : 0;
    if (cosine > 0) {
        float ratio = arrival->density * area_at(points, lamp, hit, in);
        share.covered =
            glms_vec3_scale(glms_vec3_mul(glms_vec3_mul(arrival->matte_weight, bsdf_matte_color(hit)), irradiance),
                            cosine * GLM_1_PIf / (1 + ratio * ratio));
    }
    /* In the outer half of a penumbra no point lands, so a soft lamp may leave all of its light to the path. */
    share.importance = glms_vec3_hadd(lamp->radius > 0 ? glms_vec3_maxv(share.whole, share.covered)
                                                       : glms_vec3_abs(glms_vec3_sub(share.whole, share.covered)));
    return share;
}

/* One lamp is chosen by what it has left to give. Where little is left of the whole, its ray is seldom traced. */
vec3s lit_points_rest(const LitPoints *points, const LampLight *lamps, const Hit *hit, const Bsdf *bsdf,
                      const Arrival *arrival, Sampler sampler, uint32_t dimension) {
    const Snapshot *snapshot = lamps->snapshot;
    Share shares[LIMIT_LIGHTS];
    double sums[LIMIT_LIGHTS], total = 0, whole = 0;
    for (int i = 0; i < snapshot->lamp_count; i++) {
        shares[i] = share_of(points, &snapshot->lamps[i], hit, bsdf, arrival);
        sums[i] = total += shares[i].importance;
        whole += glms_vec3_hadd(shares[i].whole);
    }
    if (snapshot->lamp_count < 1 || !(total > 0)) return VEC3(0, 0, 0);
    vec2s choice = sampler_pair(sampler, dimension);
    double chance = MIN(2 * total / whole, 1);
    if (choice.y >= chance) return VEC3(0, 0, 0);
    int lamp = (int)sample_sums(sums, (size_t)snapshot->lamp_count, &choice.x);
    bool soft = snapshot->lamps[lamp].radius > 0;
    if (!lamp_is_seen(lamps, lamp, hit, soft ? sampler_pair(sampler, dimension + 1) : LAMP_CENTER))
        return VEC3(0, 0, 0);
    vec3s rest = shares[lamp].whole;
    if (!soft || lamp_is_seen(lamps, lamp, hit, LAMP_CENTER)) rest = glms_vec3_sub(rest, shares[lamp].covered);
    return glms_vec3_scale(rest, (float)(total / shares[lamp].importance / chance));
}

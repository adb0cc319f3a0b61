#include "techniques/indirect/probes/surfels.h"

#include "base/parallel.h"
#include "base/random.h"

/* A ray is aimed at one of GROUP surfels, which is chosen by what it would give if nothing were in the way. */
enum { GROUP = 32, EMITTER_POINTS = 8192, RAYS_A_TASK = 256 };

static float surfel_share(float area, float rays_a_unit_of_area) {
    float ratio = area * rays_a_unit_of_area;
    return 1 / (1 + ratio * ratio);
}

static float area_by(const Surfels *surfels, double brightness) {
    return (float)MIN(surfels->spread / MAX(brightness, DBL_MIN), 1e30);
}

static float share_found(float area, const Hit *hit, vec3s way, float density) {
    float square = MAX(hit->distance * hit->distance, 1e-18f);
    return 1 - surfel_share(area, density * fabsf(glms_vec3_dot(hit->face, way)) / square);
}

/* How many rays an aimed one counts as. Only one of its group is tested, and few surfels would be met over and over. */
static double worth_of(size_t count, int aimed) { return MIN(GROUP / 2.0, (double)count / (GROUP / 2.0 * aimed)); }

void lamps_start(Lamps *lamps, const Snapshot *scene, const Rays *rays) {
    *lamps = (Lamps){.scene = scene, .rays = rays};
    for (int i = 0; i < scene->lamp_count; i++)
        if (scene->lamps[i].kind != LIGHT_DIRECTIONAL)
            lamps->contacts[i] = contacts_find(scene, scene->lamps[i].position);
}

static float cone_at(const Lamp *lamp, vec3s outward) {
    float cosine = glms_vec3_dot(outward, lamp->direction);
    if (lamp->kind != LIGHT_SPOT || cosine >= lamp->cos_inner) return 1;
    return cosine > lamp->cos_outer ? glm_smoothstep(lamp->cos_outer, lamp->cos_inner, cosine) : 0;
}

/* On the hit's triangle, for a lamp of unit power and with nothing in the way. */
static float irradiance_at(const Lamp *lamp, const Hit *hit) {
    if (lamp->kind == LIGHT_DIRECTIONAL) return MAX(-glms_vec3_dot(hit->face, lamp->direction), 0);
    vec3s offset = glms_vec3_sub(hit->position, lamp->position), outward = unit(offset);
    return MAX(-glms_vec3_dot(hit->face, outward), 0) * cone_at(lamp, outward) / MAX(glms_vec3_norm2(offset), 1e-24f);
}

typedef struct {
    const Lamps *lamps;
    double flux[LIMIT_LIGHTS]; /* running sums */
    Surfel *landed;            /* until they are all known, `area` holds the brightness of the irradiance */
    float *arrived;
    size_t count;
} Shooting;

/* The sides of the rectangle that holds the scene as a sun sees it. */
static void sun_window(const Snapshot *scene, const Lamp *sun, vec3s sides[2]) {
    basis_around(sun->direction, &sides[0], &sides[1]);
    for (int i = 0; i < 2; i++)
        sides[i] = glms_vec3_scale(sides[i], glms_vec3_dot(glms_vec3_abs(sides[i]), box_size(scene->bounds)));
}

static float lowest_cosine(const Lamp *lamp) { return lamp->kind == LIGHT_SPOT ? lamp->cos_outer : -1; }

static double flux_of(const Snapshot *scene, const Lamp *lamp) {
    double power = glms_vec3_hadd(lamp->power);
    if (lamp->kind != LIGHT_DIRECTIONAL) return power * 2 * GLM_PI * (1 - lowest_cosine(lamp));
    vec3s sides[2];
    sun_window(scene, lamp, sides);
    return power * glms_vec3_norm(sides[0]) * glms_vec3_norm(sides[1]);
}

static void ray_from_lamp(const Lamps *lamps, size_t index, vec2s square, vec3s *origin, vec3s *way) {
    const Snapshot *scene = lamps->scene;
    const Lamp *lamp = &scene->lamps[index];
    vec3s sides[2];
    if (lamp->kind == LIGHT_DIRECTIONAL) {
        sun_window(scene, lamp, sides);
        *way = lamp->direction;
        *origin = along(box_center(scene->bounds), *way, -1.01f * box_radius(scene->bounds));
        *origin = along(along(*origin, sides[0], square.x - 0.5f), sides[1], square.y - 0.5f);
        return;
    }
    vec3s local = even_direction(VEC2(square.x * (1 - lowest_cosine(lamp)) / 2, square.y));
    basis_around(lamp->direction, &sides[0], &sides[1]);
    *way = along(along(glms_vec3_scale(lamp->direction, local.z), sides[0], local.x), sides[1], local.y);
    float far = box_radius(box_with(scene->bounds, lamp->position));
    *origin = contacts_exit(&lamps->contacts[index], along(lamp->position, *way, far));
}

static void shoot(void *context, size_t task) {
    const Shooting *shooting = context;
    const Snapshot *scene = shooting->lamps->scene;
    double each = shooting->flux[scene->lamp_count - 1] / (double)shooting->count;
    for (size_t i = task * RAYS_A_TASK; i < MIN((task + 1) * RAYS_A_TASK, shooting->count); i++) {
        vec2s square = sampler_pair(sampler_of(0, (uint32_t)i), 0);
        size_t index = sample_sums(shooting->flux, (size_t)scene->lamp_count, &square.x);
        const Lamp *lamp = &scene->lamps[index];
        vec3s origin, way;
        Hit hit;
        ray_from_lamp(shooting->lamps, index, square, &origin, &way);
        if (!rays_hit(shooting->lamps->rays, RAY_LIGHT, origin, way, 0, INFINITY, &hit) ||
            !hit.instance->object->receives_shadow)
            continue;
        float power = glms_vec3_hadd(lamp->power), arrived = shooting->arrived[i] = (float)each * cone_at(lamp, way);
        vec3s flux = glms_vec3_scale(glms_vec3_mul(lamp->power, surface_diffuse(&hit.surface)), arrived / power);
        shooting->landed[i] = (Surfel){hit_exit(&hit), hit.face, flux, power * irradiance_at(lamp, &hit)};
    }
}

bool surfels_from_lamps(Surfels *surfels, const Lamps *lamps, size_t rays, int aimed, Error *error) {
    Shooting shooting = {.lamps = lamps, .count = rays};
    double total = 0, arrived = 0;
    for (int i = 0; i < lamps->scene->lamp_count; i++)
        shooting.flux[i] = total += flux_of(lamps->scene, &lamps->scene->lamps[i]);
    surfels->points.count = 0;
    if (!(total > 0 && total < 1e30)) return true;
    if (!ARRAY_RESERVE(surfels->points, rays, error) || !(shooting.arrived = allocate(rays, sizeof(float), error)))
        return false;
    Surfel *points = shooting.landed = surfels->points.items;
    parallel_for((rays + RAYS_A_TASK - 1) / RAYS_A_TASK, shoot, &shooting);
    for (size_t i = 0; i < rays; i++) {
        arrived += shooting.arrived[i];
        if (shooting.arrived[i] > 0) points[surfels->points.count++] = points[i];
    }
    free(shooting.arrived);
    surfels->spread = arrived / MAX(worth_of(surfels->points.count, aimed), DBL_MIN);
    for (size_t i = 0; i < surfels->points.count; i++) points[i].area = area_by(surfels, points[i].area);
    return true;
}

static bool lamp_shines_on(const Lamps *lamps, size_t index, const Hit *hit) {
    const Lamp *lamp = &lamps->scene->lamps[index];
    vec3s start = hit_exit(hit);
    if (!hit->instance->object->receives_shadow) return true;
    if (lamp->kind == LIGHT_DIRECTIONAL)
        return !rays_blocked(lamps->rays, start, glms_vec3_negate(lamp->direction), INFINITY);
    return !rays_blocked_between(lamps->rays, start, contacts_exit(&lamps->contacts[index], start));
}

/* One lamp is chosen by what the surfels have left of it. Where they have left little, its ray is seldom traced. */
vec3s lamps_found(const Surfels *surfels, const Lamps *lamps, const Hit *hit, vec3s way, float density, vec2s square) {
    const Snapshot *scene = lamps->scene;
    bool has_surfels = surfels->points.count > 0 && hit->instance->object->receives_shadow;
    double sums[LIMIT_LIGHTS] = {0}, left = 0, whole = 0;
    for (int i = 0; i < scene->lamp_count; i++) {
        double brightness = (double)glms_vec3_hadd(scene->lamps[i].power) * irradiance_at(&scene->lamps[i], hit);
        sums[i] = left += brightness * (has_surfels ? share_found(area_by(surfels, brightness), hit, way, density) : 1);
        whole += brightness;
    }
    double chance = left > 0 ? MIN(2 * left / whole, 1) : 0;
    if (!(square.y < chance)) return VEC3(0, 0, 0);
    size_t index = sample_sums(sums, (size_t)scene->lamp_count, &square.x);
    if (!lamp_shines_on(lamps, index, hit)) return VEC3(0, 0, 0);
    vec3s power = scene->lamps[index].power;
    return glms_vec3_scale(glms_vec3_mul(power, surface_diffuse(&hit->surface)),
                           (float)(left / chance / glms_vec3_hadd(power) / GLM_PI));
}

typedef struct {
    ARRAY(TriangleId) triangles;
    ARRAY(double) sums; /* running, of area times brightness */
} Emitters;

static float emission_of(const Instance *instance, const Part *part) {
    return glms_vec3_hadd(instance_surface(instance, part).emission);
}

static bool list_emitters(Emitters *emitters, const Snapshot *scene, uint32_t index, Error *error) {
    const Instance *instance = &scene->instances.items[index];
    bool ok = true;
    for (uint32_t p = 0; ok && p < instance->mesh->parts.count; p++) {
        const Part *part = &instance->mesh->parts.items[p];
        double brightness = emission_of(instance, part);
        for (uint32_t t = part->first; ok && brightness > 0 && t < part->first + part->count; t++) {
            vec3s at[3];
            instance_corners(instance, t, at);
            vec3s cross = triangle_cross(at[0], at[1], at[2]);
            double sum = emitters->sums.count ? emitters->sums.items[emitters->sums.count - 1] : 0;
            double added = brightness * glms_vec3_dot(cross, unit(cross)) / 2;
            ok = !(added > 0) || (ARRAY_PUSH(emitters->sums, sum + added, error) &&
                                  ARRAY_PUSH(emitters->triangles, ((TriangleId){index, p, t}), error));
        }
    }
    return ok;
}

/* Adds a surfel on each side of one point. */
static void add_on_emitter(Surfels *surfels, const Emitters *emitters, const Rays *rays, Sampler sampler) {
    vec2s square = sampler_pair(sampler, 0);
    TriangleId id = emitters->triangles.items[sample_sums(emitters->sums.items, emitters->sums.count, &square.x)];
    float root = sqrtf(square.x);
    Hit hit;
    if (!rays_point(rays, id, VEC3(1 - root, root * (1 - square.y), root * square.y), VEC3(0, 0, 0), &hit)) return;
    double brightness = emission_of(hit.instance, hit.part);
    double area = emitters->sums.items[emitters->sums.count - 1] / EMITTER_POINTS / brightness;
    /* A probe's own rays pass through what casts no shadow, so the surfels carry all of such an emitter's light. */
    float counted = hit.instance->object->casts_shadow ? area_by(surfels, brightness) : 0;
    for (int side = 0; side < 2; side++, hit.face = glms_vec3_negate(hit.face))
        surfels->points.items[surfels->points.count++] =
            (Surfel){hit_exit(&hit), hit.face, glms_vec3_scale(hit.surface.emission, (float)(GLM_PI * area)), counted};
}

bool surfels_on_emitters(Surfels *surfels, const Snapshot *scene, const Rays *rays, int aimed, Error *error) {
    Emitters emitters = {0};
    bool ok = true;
    surfels->points.count = 0;
    for (uint32_t i = 0; ok && i < scene->instances.count; i++) ok = list_emitters(&emitters, scene, i, error);
    if (ok && emitters.sums.count > 0 && (ok = ARRAY_RESERVE(surfels->points, 2 * (size_t)EMITTER_POINTS, error))) {
        surfels->spread = emitters.sums.items[emitters.sums.count - 1] / worth_of(EMITTER_POINTS, aimed);
        for (uint32_t i = 0; i < EMITTER_POINTS; i++) add_on_emitter(surfels, &emitters, rays, sampler_of(0, i));
    }
    free(emitters.triangles.items);
    free(emitters.sums.items);
    return ok;
}

vec3s emitters_found(const Surfels *surfels, const Hit *hit, vec3s way, float density) {
    if (surfels->points.count == 0 || glms_vec3_eq(hit->surface.emission, 0)) return VEC3(0, 0, 0);
    float area = area_by(surfels, emission_of(hit->instance, hit->part));
    return glms_vec3_scale(hit->surface.emission, share_found(area, hit, way, density));
}

/* The brightness of the surfel's share of the light, times the density of the point's own rays toward it. */
static float weigh(const Surfel *surfel, vec3s from, const vec3s *normal) {
    float x = surfel->position.x - from.x, y = surfel->position.y - from.y, z = surfel->position.z - from.z;
    float facing = -(surfel->face.x * x + surfel->face.y * y + surfel->face.z * z);
    if (!(facing > 0)) return 0;
    float inverse = 1 / (x * x + y * y + z * z + 1e-18f);
    float density = normal ? MAX(normal->x * x + normal->y * y + normal->z * z, 0) * inverse * GLM_1_PIf
                           : sqrtf(inverse) * (GLM_1_PIf / 4);
    density *= facing * inverse;
    return (surfel->flux.x + surfel->flux.y + surfel->flux.z) * density * surfel_share(surfel->area, density);
}

Beam surfels_aim(const Surfels *surfels, const Rays *rays, vec3s position, const vec3s *normal, vec2s square) {
    size_t groups = (surfels->points.count + GROUP - 1) / GROUP;
    if (groups == 0) return (Beam){0};
    size_t first = GROUP * MIN((size_t)(square.x * (float)groups), groups - 1);
    size_t count = MIN(surfels->points.count - first, GROUP);
    double sums[GROUP], total = 0;
    for (size_t i = 0; i < count; i++) sums[i] = total += weigh(&surfels->points.items[first + i], position, normal);
    if (count == 0 || !(total > 0)) return (Beam){0};
    const Surfel *chosen = &surfels->points.items[first + sample_sums(sums, count, &square.y)];
    /* The far end is rounded again when the ray's direction is worked out. */
    float slack = ROUNDINGS * FLT_EPSILON * glms_vec3_distance(position, chosen->position);
    if (rays_blocked_between(rays, position, along(chosen->position, chosen->face, slack))) return (Beam){0};
    vec3s way = unit(glms_vec3_sub(chosen->position, position));
    double density = normal ? MAX(glms_vec3_dot(*normal, way), 1e-12f) / GLM_PI : 1 / (4 * GLM_PI);
    double scale = total * (double)groups / (GLM_PI * density * glms_vec3_hadd(chosen->flux));
    return (Beam){way, glms_vec3_scale(chosen->flux, (float)scale)};
}

#include "techniques/indirect/vpl/photons.h"

#include "base/parallel.h"
#include "base/random.h"

enum { STATIC_EMITTED = 16384, MOVING_EMITTED = 1024, RUN_PATHS = 256 };

/* Past DENSE_BOUNCES a path leaves a photon at every SPARSE_STEP-th point only, and a brighter one, to bound memory. */
enum { DENSE_BOUNCES = 8, SPARSE_STEP = 16, LONGEST_PATH = 256 };

#define FAR_SHARE 0.02   /* the weight of a texel far from the camera as the start of a path, against a near one's */
#define START_LIFT 0.02f /* in sides of a texel, which is less exactly on its surface than a hit is */

double texels_brightness(const VplSet *set) {
    double sum = 0;
    for (size_t i = 0; i < set->texels.count; i++) sum += texel_brightness(&set->texels.items[i]);
    return sum;
}

typedef struct {
    VplSet *set;
    double power; /* of the triangles so far: their areas times their brightness */
    double step;  /* the power between two photons; 0 while the total is being found */
    int emitted;
} Emission;

static bool emit_point(Emission *emission, Hit *hit, const Surface *plain, const vec3s corners[3], Error *error) {
    double turn = emission->emitted++;
    float root = sqrtf((float)fmod(turn * 0.7548776662 + 0.5, 1)), side = (float)fmod(turn * 0.5698402910 + 0.5, 1);
    hit->weights = VEC3(1 - root, root * (1 - side), root * side);
    hit->position = VEC3(0, 0, 0);
    for (int c = 0; c < 3; c++) hit->position = along(hit->position, corners[c], hit->weights.raw[c]);
    if (triangle_has_hole(hit->instance->mesh, plain, hit->triangle, hit->weights)) return true;
    hit_shade(hit, plain, NULL);
    Texel photon = {.position = hit->position, .normal = hit->face, .face = NO_FACE, .photon = true};
    photon.area = (float)(emission->step / glms_vec3_hadd(plain->emission));
    photon.flux = glms_vec3_scale(hit->surface.emission, GLM_PIf * photon.area);
    if (!(texel_brightness(&photon) > 0)) return true;
    Texel back = photon;
    back.normal = glms_vec3_negate(photon.normal);
    return ARRAY_PUSH(emission->set->texels, photon, error) && ARRAY_PUSH(emission->set->texels, back, error);
}

static bool emit_part(Emission *emission, const Instance *instance, const Part *part, Error *error) {
    Surface plain = instance_surface(instance, part);
    double brightness = glms_vec3_hadd(plain.emission);
    for (uint32_t t = part->first; brightness > 0 && t < part->first + part->count; t++) {
        vec3s corners[3];
        instance_corners(instance, t, corners);
        vec3s cross = triangle_cross(corners[0], corners[1], corners[2]);
        Hit hit = {.instance = instance, .part = part, .triangle = t, .face = unit(cross)};
        emission->power += brightness * glms_vec3_dot(cross, hit.face) / 2;
        while (emission->step > 0 && (emission->emitted + 0.5) * emission->step < emission->power)
            if (!emit_point(emission, &hit, &plain, corners, error)) return false;
    }
    return true;
}

static bool emit_all(Emission *emission, const Snapshot *scene, bool moving, Error *error) {
    for (size_t i = 0; i < scene->instances.count; i++) {
        const Instance *instance = &scene->instances.items[i];
        for (size_t p = 0; instance->moving == moving && p < instance->mesh->parts.count; p++)
            if (!emit_part(emission, instance, &instance->mesh->parts.items[p], error)) return false;
    }
    return true;
}

bool photons_emit(const Snapshot *scene, bool moving, VplSet *set, Error *error) {
    Emission total = {.set = set};
    if (!emit_all(&total, scene, moving, error)) return false;
    Emission emission = {.set = set, .step = total.power / (moving ? MOVING_EMITTED : STATIC_EMITTED)};
    return !(total.power > 0) || emit_all(&emission, scene, moving, error);
}

/* The paths that one thread follows at a time. */
typedef struct {
    Texel starts[RUN_PATHS];
    ARRAY(Texel) photons;
    int count, cut_off;
    bool failed;
} Run;

typedef struct {
    const PhotonPaths *paths;
    Run *runs;
} Following;

static void follow(const PhotonPaths *paths, Run *run, Texel photon, uint64_t index) {
    uint64_t random = hash_word(0, index);
    vec3s origin = along(photon.position, photon.normal, START_LIFT * sqrtf(photon.area)), face = photon.normal;
    /* Neighbouring paths start near each other, so their first directions are spread evenly against each other. */
    vec2s square = VEC2(fmod((double)index * 0.7548776662 + 0.5, 1), fmod((double)index * 0.5698402910 + 0.5, 1));
    Error ignored;
    for (int bounce = 0; bounce < paths->bounces; bounce++, square = random_pair(&random)) {
        if (bounce == LONGEST_PATH) {
            run->cut_off++;
            return;
        }
        Hit hit;
        if (!rays_hit(paths->seen->rays, RAY_LIGHT, origin, lambert_direction(face, 1, square), 0, INFINITY, &hit))
            return;
        float before = texel_brightness(&photon);
        photon.flux = glms_vec3_mul(photon.flux, surface_diffuse(&hit.surface));
        float survival = MIN(texel_brightness(&photon) / before, 1);
        if (!(survival > 0)) return;
        photon.position = origin = hit_exit(&hit);
        photon.normal = face = hit.face;
        photon.area = MAX(GLM_PIf * hit.distance * hit.distance / (float)paths->paths, hit.slack * hit.slack);
        photon.photon = true;
        Texel left = photon;
        if (bounce >= DENSE_BOUNCES) left.flux = glms_vec3_scale(left.flux, SPARSE_STEP);
        if (bounce < DENSE_BOUNCES || (index + (uint64_t)bounce) % SPARSE_STEP == 0)
            run->failed |= !ARRAY_PUSH(run->photons, left, &ignored);
        if (random_next(&random) >= survival) return;
        photon.flux = glms_vec3_divs(photon.flux, survival);
    }
}

static void follow_run(void *context, size_t index) {
    const Following *following = context;
    Run *run = &following->runs[index];
    for (int i = 0; i < run->count; i++) follow(following->paths, run, run->starts[i], index * RUN_PATHS + (size_t)i);
}

static double start_weight(const SeenPoints *seen, const Texel *texel) {
    double near = 1 / (1 + glms_vec3_distance2(texel->position, seen->eye) / (4.0 * seen->reach * seen->reach));
    return texel_brightness(texel) * (near * near + FAR_SHARE);
}

/* The paths start at even steps of the texels' summed weights. */
static void choose_starts(const PhotonPaths *paths, const VplSet *set, Run *runs) {
    double total = 0, sum = 0;
    for (size_t i = 0; i < set->texels.count; i++) total += start_weight(paths->seen, &set->texels.items[i]);
    double step = total / paths->paths;
    int path = 0;
    for (size_t i = 0; i < set->texels.count; i++) {
        Texel start = set->texels.items[i];
        double weight = start_weight(paths->seen, &start);
        start.flux = glms_vec3_scale(start.flux, (float)(paths->share * step / weight));
        for (sum += weight; path < paths->paths && (path + 0.5) * step < sum; path++) {
            Run *run = &runs[path / RUN_PATHS];
            run->starts[run->count++] = start;
        }
    }
}

bool photons_follow(Frame *frame, const PhotonPaths *paths, VplSet *set, Error *error) {
    if (set->texels.count == 0 || !(paths->bounces > 0 && paths->share > 0)) return true;
    size_t count = ((size_t)paths->paths + RUN_PATHS - 1) / RUN_PATHS;
    Run *runs = allocate(count, sizeof *runs, error);
    if (!runs) return false;
    choose_starts(paths, set, runs);
    parallel_for(count, follow_run, &(Following){paths, runs});
    bool ok = true;
    int cut_off = 0;
    for (Run *run = runs; run < runs + count; run++) {
        ok = ok && (!run->failed || FAIL(error, "out of memory for photons"));
        for (size_t i = 0; ok && i < run->photons.count; i++)
            ok = ARRAY_PUSH(set->texels, run->photons.items[i], error);
        cut_off += run->cut_off;
        free(run->photons.items);
    }
    free(runs);
    if (cut_off > paths->paths / 100)
        frame_warn(frame, "ms.vpl cut off light that was still bright after %d bounces, so the picture is too dark",
                   LONGEST_PATH);
    return ok;
}

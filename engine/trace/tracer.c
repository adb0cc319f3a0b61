#include "trace/tracer.h"

#include "base/parallel.h"
#include "base/progress.h"
#include "base/random.h"
#include "scene/view.h"
#include "trace/traced_sky.h"

#define SCORED_COSINE 0.1f

typedef struct {
    const Snapshot *snapshot;
    const Rays *rays;
    const TracedSky *sky;
    Output output;
    int antialias, samples; /* the second for each sample of the first */
    uint64_t seed;
    int first_row;
    Image *image;
    Contacts lamps[LIMIT_LIGHTS];
} Tracer;

typedef struct {
    vec3s direction; /* toward the light */
    float distance;
    float cone; /* how much of the light is sent this way */
} Incoming;

static Incoming incoming_at(const Lamp *lamp, vec3s position) {
    if (lamp->kind == LIGHT_DIRECTIONAL) return (Incoming){glms_vec3_negate(lamp->direction), INFINITY, 1};
    vec3s offset = glms_vec3_sub(lamp->position, position);
    Incoming in = {unit(offset), glms_vec3_norm(offset), 1};
    float cosine = -glms_vec3_dot(in.direction, lamp->direction);
    if (cosine < lamp->cos_inner)
        in.cone = cosine > lamp->cos_outer ? glm_smoothstep(lamp->cos_outer, lamp->cos_inner, cosine) : 0;
    return in;
}

/* The part of the light's disc, turned toward the point, that the point sees. */
static float visibility(const Tracer *tracer, const Lamp *lamp, const Hit *hit, Incoming in, int samples,
                        uint64_t *random) {
    if (!hit->instance->object->receives_shadow) return 1;
    bool sun = lamp->kind == LIGHT_DIRECTIONAL;
    vec3s start = hit_exit(hit), across, up;
    vec3s middle =
        sun ? in.direction : glms_vec3_sub(contacts_exit(&tracer->lamps[lamp - tracer->snapshot->lamps], start), start);
    basis_around(in.direction, &across, &up);
    vec2s shift = lamp->radius > 0 ? random_pair(random) : VEC2(0, 0);
    int open = 0, above = 0;
    for (int i = 0; i < (lamp->radius > 0 ? samples : 1); i++) {
        vec2s at = glms_vec2_scale(disc_point(lattice_point(i, samples, shift)), lamp->radius);
        vec3s way = along(along(middle, across, at.x), up, at.y);
        if (lamp->radius > 0 && glms_vec3_dot(way, hit->face) <= 0) continue;
        above++;
        open += sun ? !rays_blocked(tracer->rays, start, way, INFINITY)
                    : !rays_blocked_between(tracer->rays, start, glms_vec3_add(start, way));
    }
    return above ? (float)open / (float)above : 0;
}

/* The radiance that the lights send toward `eye`, a unit vector; zero leaves out the highlight. */
static vec3s direct_light(const Tracer *tracer, const Hit *hit, vec3s eye, int samples, uint64_t *random) {
    vec3s sum = VEC3(0, 0, 0);
    for (int i = 0; i < tracer->snapshot->lamp_count; i++) {
        const Lamp *lamp = &tracer->snapshot->lamps[i];
        Incoming in = incoming_at(lamp, hit->position);
        float cosine = glms_vec3_dot(hit->normal, in.direction);
        if (cosine <= 0 || in.cone <= 0) continue;
        float strength =
            cosine * in.cone / GLM_PIf * (lamp->light ? visibility(tracer, lamp, hit, in, samples, random) : 1);
        if (lamp->kind != LIGHT_DIRECTIONAL) strength /= in.distance * in.distance;
        float aligned = glms_vec3_dot(along(glms_vec3_negate(in.direction), hit->normal, 2 * cosine), eye);
        vec3s reflectance =
            along(hit->surface.color, hit->surface.specular, aligned > 0 ? powf(aligned, hit->surface.shininess) : 0);
        sum = along(sum, glms_vec3_mul(reflectance, lamp->power), strength);
    }
    return sum;
}

static vec3s bounced_light(const Tracer *tracer, const Hit *hit, uint64_t *random) {
    vec3s sum = VEC3(0, 0, 0);
    vec2s shift = random_pair(random);
    for (int i = 0; i < tracer->samples; i++) {
        vec3s direction = lambert_direction(hit->normal, 1, lattice_point(i, tracer->samples, shift));
        Hit source;
        if (glms_vec3_dot(direction, hit->face) > 0 &&
            rays_hit(tracer->rays, RAY_LIGHT, hit_exit(hit), direction, 0, INFINITY, &source))
            sum = glms_vec3_add(sum, direct_light(tracer, &source, VEC3(0, 0, 0), 1, random));
    }
    return glms_vec3_divs(glms_vec3_mul(sum, hit->surface.color), (float)tracer->samples);
}

static vec3s environment_light(const Tracer *tracer, const Hit *hit, uint64_t *random) {
    if (!tracer->snapshot->scene->environment) return VEC3(0, 0, 0);
    return traced_sky_light(tracer->sky, tracer->rays, hit, tracer->samples, random);
}

static float first_shadow(const Tracer *tracer, const Hit *hit, bool *scored, uint64_t *random) {
    const Lamp *lamp = &tracer->snapshot->lamps[0];
    if (tracer->snapshot->lamp_count == 0) return 1;
    Incoming in = incoming_at(lamp, hit->position);
    float cosine = glms_vec3_dot(hit->face, in.direction);
    *scored = cosine > SCORED_COSINE;
    return cosine > 0 && in.cone > 0 ? visibility(tracer, lamp, hit, in, tracer->samples, random) : 0;
}

static vec3s color_of(const Tracer *tracer, const Hit *hit, vec3s eye, uint64_t *random) {
    vec3s sum = glms_vec3_muladd(hit->surface.color, tracer->snapshot->ambient, hit->surface.emission);
    sum = glms_vec3_add(sum, direct_light(tracer, hit, eye, tracer->samples, random));
    if (tracer->snapshot->scene->indirect) sum = glms_vec3_add(sum, bounced_light(tracer, hit, random));
    return glms_vec3_add(sum, environment_light(tracer, hit, random));
}

static vec3s sample_at(const Tracer *tracer, vec2s at, bool *scored, uint64_t *random) {
    const View *view = &tracer->snapshot->view;
    vec3s origin, direction;
    Hit hit;
    view_ray(view, at, &origin, &direction);
    *scored = rays_hit(tracer->rays, RAY_CAMERA, origin, direction, view->near, view->far, &hit);
    if (!*scored && tracer->output == OUTPUT_COLOR && tracer->sky->sky.visible)
        return traced_sky_background(tracer->sky, unit(direction));
    if (!*scored) return tracer->output == OUTPUT_SHADOW ? VEC3(1, 1, 1) : tracer->snapshot->background;
    switch (tracer->output) {
    case OUTPUT_COLOR: return color_of(tracer, &hit, unit(glms_vec3_negate(direction)), random);
    case OUTPUT_SHADOW: return glms_vec3_broadcast(first_shadow(tracer, &hit, scored, random));
    case OUTPUT_DIRECT: return direct_light(tracer, &hit, unit(glms_vec3_negate(direction)), tracer->samples, random);
    case OUTPUT_INDIRECT: return bounced_light(tracer, &hit, random);
    case OUTPUT_ENVIRONMENT: return environment_light(tracer, &hit, random);
    case OUTPUT_NORMAL: return hit.normal;
    case OUTPUT_DEPTH: return glms_vec3_broadcast(hit.distance);
    default: return VEC3(0, 0, 0);
    }
}

/* Each pixel has its own random numbers, so the image does not depend on which thread takes it. */
static void trace_row(void *context, size_t index) {
    const Tracer *tracer = context;
    Image *image = tracer->image;
    int y = tracer->first_row + (int)index, count = tracer->antialias * tracer->antialias;
    for (int x = 0; x < image->width; x++) {
        size_t pixel = image_index(image, x, y);
        uint64_t random = hash_word(tracer->seed << 32U, pixel);
        vec3s sum = VEC3(0, 0, 0);
        bool all_scored = true, scored;
        for (int i = 0; i < count; i++) {
            vec2s shift = view_subpixel(i, tracer->antialias);
            vec2s at = VEC2(2 * (x + 0.5 + shift.x) / image->width - 1, 1 - 2 * (y + 0.5 - shift.y) / image->height);
            sum = glms_vec3_add(sum, sample_at(tracer, at, &scored, &random));
            all_scored &= scored;
        }
        image->floats[pixel] = glms_vec4(glms_vec3_divs(sum, (float)count), 1);
        if (image->scored) image->scored[pixel] = all_scored;
    }
}

static bool trace_rows(Tracer *tracer, Error *error) {
    int height = tracer->image->height, band = 16 * parallel_threads();
    for (; tracer->first_row < height; tracer->first_row += band) {
        if (!progress_report("tracing", (double)tracer->first_row / height, error)) return false;
        parallel_for((size_t)MIN(band, height - tracer->first_row), trace_row, tracer);
    }
    return progress_report("tracing", 1, error);
}

Image *trace_image(const Snapshot *snapshot, Output output, int antialias, int samples, uint64_t seed, Error *error) {
    Image *image = image_new(snapshot->view.width, snapshot->view.height, output_image_kind(output), error);
    bool ok = image && (output != OUTPUT_SHADOW || (image->scored = allocate(image_area(image), 1, error)));
    TracedSky sky = {0};
    if (output == OUTPUT_COLOR || output == OUTPUT_ENVIRONMENT)
        ok = ok && traced_sky_start(&sky, snapshot->scene, error);
    Rays *rays = ok ? rays_new(snapshot, NULL, error) : NULL;
    int passes = antialias * antialias;
    Tracer tracer = {snapshot, rays, &sky, output, antialias, (samples + passes - 1) / passes, seed, .image = image};
    for (int i = 0; rays && i < snapshot->lamp_count; i++)
        if (snapshot->lamps[i].kind != LIGHT_DIRECTIONAL)
            tracer.lamps[i] = contacts_find(snapshot, snapshot->lamps[i].position);
    ok = rays && trace_rows(&tracer, error);
    rays_free(rays);
    traced_sky_free(&sky);
    if (!ok) shared_release(image);
    return ok ? image : NULL;
}

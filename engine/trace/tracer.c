#include "trace/tracer.h"

#include "base/parallel.h"
#include "scene/indirect.h"
#include "scene/view.h"
#include "trace/footprint.h"

#define SCORED_COSINE 0.1f

static Terms physical_terms(const Snapshot *snapshot, Output output, int bounces) {
    bool color = output == OUTPUT_COLOR, indirect = color || output == OUTPUT_INDIRECT;
    return (Terms){
        .reach = {.lamps = indirect && bounces > 0 && snapshot->lamp_count > 0 ? bounces + 1 : 0,
                  .sky = (color || output == OUTPUT_ENVIRONMENT) && snapshot->scene->environment ? bounces + 1 : 0,
                  .emitters = indirect && snapshot_has_emitters(snapshot) ? bounces : 0},
        .direct = color || output == OUTPUT_DIRECT,
        .emission = color};
}

/* What the scene's techniques attempt: the bounces that the bounce light has, or else one of the lamps; and of the sky
 * as many as the transfer or the bounce light carries. */
static Terms attempted_terms(const Snapshot *snapshot, Output output) {
    const Scene *scene = snapshot->scene;
    double bounces = scene->transfer ? ((const Transfer *)scene->transfer)->bounces : 0;
    Terms terms = physical_terms(snapshot, output, (int)MIN(bounces, PATH_LONGEST));
    terms.reach.lamps =
        snapshot->lamp_count > 0 && (output == OUTPUT_INDIRECT || (output == OUTPUT_COLOR && scene->indirect)) ? 2 : 0;
    terms.reach.emitters = 0;
    if (!isnan(indirect_bounces(scene))) {
        PathReach carried = physical_terms(snapshot, output, (int)MIN(indirect_bounces(scene), PATH_LONGEST)).reach;
        terms.reach.lamps = snapshot->headlight ? 0 : carried.lamps;
        terms.reach.emitters = carried.emitters;
        if (indirect_carries_sky(scene)) terms.reach.sky = carried.sky;
    }
    terms.reach.matte = true;
    terms.ambient = snapshot->ambient;
    return terms;
}

static bool follows_paths(const Terms *terms) {
    return terms->reach.lamps || terms->reach.sky || terms->reach.emitters;
}

Tracer tracer_plan(Snapshot *snapshot, const Request *request, int antialias) {
    Tracer tracer = {snapshot, (Output)request->output, .antialias = antialias, .seed = request->seed};
    if (!isnan(request->bounces) && snapshot->headlight) snapshot->lamp_count = 0;
    tracer.terms = isnan(request->bounces)
                       ? attempted_terms(snapshot, tracer.output)
                       : physical_terms(snapshot, tracer.output, (int)MIN(request->bounces, PATH_LONGEST));
    tracer.filters_maps = tracer.output != OUTPUT_SHADOW && tracer.output != OUTPUT_DEPTH;
    tracer.is_random = follows_paths(&tracer.terms);
    for (int i = 0; i < snapshot->lamp_count; i++)
        tracer.is_random |=
            snapshot->lamps[i].radius > 0 && (tracer.terms.direct || (i == 0 && tracer.output == OUTPUT_SHADOW));
    return tracer;
}

bool tracer_start(Tracer *tracer, Film *film, Error *error) {
    const Snapshot *snapshot = tracer->snapshot;
    PathTracer *paths = &tracer->paths;
    Output output = tracer->output;
    size_t area = image_area(film->exact);
    film->exact->kind = output_image_kind(output);
    if (output == OUTPUT_SHADOW && !film->exact->scored && !(film->exact->scored = allocate(area, 1, error)))
        return false;
    if (tracer->is_random && !film->sums && !(film->sums = allocate(FILM_REPLICATES * area, sizeof(vec3s), error)))
        return false;
    if (!(paths->rays = rays_shared(snapshot, follows_paths(&tracer->terms) && !tracer->brief, error))) return false;
    paths->reach = tracer->terms.reach;
    lamp_light_start(&paths->lamps, snapshot, paths->rays);
    return (!tracer->filters_maps || footprint_prepare(snapshot, error)) &&
           (!paths->reach.sky || sky_light_start(&paths->sky, snapshot->scene, error)) &&
           (!paths->reach.emitters || emitter_light_start(&paths->emitters, snapshot, error));
}

void tracer_free(Tracer *tracer) { emitter_light_free(&tracer->paths.emitters); }

/* The first lamp's visibility: if `soft`, that of a lamp with a radius, and otherwise that of one without. */
static float first_shadow(const Tracer *tracer, const Hit *hit, bool soft, vec2s square) {
    if (tracer->snapshot->lamp_count == 0) return 1;
    const Lamp *lamp = &tracer->snapshot->lamps[0];
    Incoming in = lamp_incoming(lamp, hit->position);
    return (lamp->radius > 0) == soft && glms_vec3_dot(hit->face, in.direction) > 0 && in.falloff > 0 &&
           lamp_is_seen(&tracer->paths.lamps, 0, hit, square);
}

/* With a sampler, the light of the lamps that have a radius; with NULL, that of the others. */
static vec3s direct_light(const Tracer *tracer, const Hit *hit, vec3s eye, const Sampler *sampler) {
    vec3s sum = VEC3(0, 0, 0);
    for (int i = 0; tracer->terms.direct && i < tracer->snapshot->lamp_count; i++) {
        if ((tracer->snapshot->lamps[i].radius > 0) != (sampler != NULL)) continue;
        Bsdf bsdf = bsdf_of(hit, eye);
        vec2s square = sampler ? sampler_pair(*sampler, (uint32_t)i) : VEC2(0, 0);
        sum = glms_vec3_add(sum, lamp_light_from(&tracer->paths.lamps, i, hit, &bsdf, square));
    }
    return sum;
}

static vec3s exact_part(const Tracer *tracer, const Hit *hit, vec3s eye) {
    switch (tracer->output) {
    case OUTPUT_SHADOW: return glms_vec3_broadcast(first_shadow(tracer, hit, false, VEC2(0, 0)));
    case OUTPUT_NORMAL: return hit->normal;
    case OUTPUT_DEPTH: return glms_vec3_broadcast(hit->distance);
    case OUTPUT_ALBEDO: return hit->surface.color;
    default: break;
    }
    if (hit->surface.unlit) return tracer->terms.emission ? hit->surface.color : VEC3(0, 0, 0);
    vec3s sum = glms_vec3_muladd(hit->surface.color, glms_vec3_scale(tracer->terms.ambient, hit->occlusion),
                                 direct_light(tracer, hit, eye, NULL));
    return tracer->terms.emission ? glms_vec3_add(sum, hit->surface.emission) : sum;
}

static vec3s random_part(const Tracer *tracer, const LitPoints *lit, const Hit *hit, vec3s eye, Sampler sampler,
                         bool *gave_up) {
    if (tracer->output == OUTPUT_SHADOW)
        return glms_vec3_broadcast(first_shadow(tracer, hit, true, sampler_pair(sampler, 0)));
    return glms_vec3_add(direct_light(tracer, hit, eye, &sampler),
                         path_radiance(&tracer->paths, lit, hit, eye, sampler, gave_up));
}

static vec3s background(const Tracer *tracer, vec3s direction) {
    if (tracer->output == OUTPUT_COLOR && tracer->paths.sky.sky.visible)
        return sky_light_background(&tracer->paths.sky, unit(direction));
    return tracer->output == OUTPUT_SHADOW ? VEC3(1, 1, 1) : tracer->snapshot->background;
}

bool tracer_scores_shadow(const Snapshot *snapshot, const Hit *hit) {
    return snapshot->lamp_count > 0 &&
           glms_vec3_dot(hit->face, lamp_incoming(&snapshot->lamps[0], hit->position).direction) > SCORED_COSINE;
}

typedef struct {
    const Tracer *tracer;
    Film *film;
    int first_row, samples;
    size_t pixels;
} Band;

/* Each replicate of each pixel has a sequence of its own, so the image does not depend on which thread takes it. */
static void add_random_part(const Band *band, size_t pixel, int earlier, int place, const Hit *hit, vec3s eye) {
    const Tracer *tracer = band->tracer;
    int places = tracer->antialias * tracer->antialias;
    bool gave_up = false;
    for (size_t slot = FILM_REPLICATES * pixel; slot < FILM_REPLICATES * (pixel + 1); slot++) {
        uint64_t seed = hash_word((uint64_t)(uint32_t)tracer->seed << 32U, band->film->run_length ? pixel : slot);
        int start = band->film->run_length * (int)(slot % FILM_REPLICATES) + place;
        vec3s sum = VEC3(0, 0, 0);
        for (int i = earlier / FILM_REPLICATES; i < (earlier + band->samples) / FILM_REPLICATES; i++)
            sum = glms_vec3_add(sum, random_part(tracer, &band->film->lit[slot % FILM_REPLICATES], hit, eye,
                                                 sampler_of(seed, (uint32_t)(start + i * places)), &gave_up));
        band->film->sums[slot] = along(band->film->sums[slot], sum, 1 / (float)places);
    }
    if (gave_up) band->film->gave_up = true;
}

static void trace_pixel(const Band *band, int x, int y) {
    const Tracer *tracer = band->tracer;
    const View *view = &tracer->snapshot->view;
    Image *exact = band->film->exact;
    size_t pixel = image_index(exact, x, y);
    int places = tracer->antialias * tracer->antialias, earlier = band->film->row_samples[y];
    vec3s sum = VEC3(0, 0, 0);
    bool scored = true;
    for (int place = 0; place < places; place++) {
        vec2s shift = view_subpixel(place, tracer->antialias);
        vec2s at = VEC2(2 * (x + 0.5 + shift.x) / exact->width - 1, 1 - 2 * (y + 0.5 - shift.y) / exact->height);
        vec3s origin, direction;
        Hit hit;
        view_ray(view, at, &origin, &direction);
        if (!rays_hit(tracer->paths.rays, RAY_CAMERA, origin, direction, view->near, view->far, &hit)) {
            sum = glms_vec3_add(sum, background(tracer, direction));
            scored = false;
            continue;
        }
        vec3s eye = unit(glms_vec3_negate(direction));
        if (tracer->filters_maps) footprint_filter(view, at, &hit);
        if (earlier == 0) sum = glms_vec3_add(sum, exact_part(tracer, &hit, eye));
        if (tracer->is_random) add_random_part(band, pixel, earlier, place, &hit, eye);
        scored = scored && exact->scored && tracer_scores_shadow(tracer->snapshot, &hit);
    }
    if (earlier == 0) exact->floats[pixel] = glms_vec4(glms_vec3_divs(sum, (float)places), 1);
    if (exact->scored) exact->scored[pixel] = scored;
}

enum { RUN = 32 }; /* the pixels that a thread takes at a time */

static void trace_run(void *context, size_t index) {
    const Band *band = context;
    size_t width = (size_t)band->film->exact->width;
    for (size_t i = index * RUN; i < MIN((index + 1) * RUN, band->pixels); i++)
        trace_pixel(band, (int)(i % width), band->first_row + (int)(i / width));
}

/* Each pass over the image gets new lit points for each replicate, so their own error averages out and shows in the
 * noise. */
static bool renew_lit_points(const Tracer *tracer, Film *film, int earlier, int samples, Error *error) {
    enum { PATHS_A_RAY = 8, LEAST_RAYS = 4096, MOST_RAYS = 16384 };
    if (!tracer->terms.reach.lamps || tracer->brief || film->lit_for == earlier + samples) return true;
    int each = samples * tracer->antialias * tracer->antialias / FILM_REPLICATES;
    size_t rays = LEAST_RAYS;
    while (rays < MOST_RAYS && rays * PATHS_A_RAY < image_area(film->exact) * (size_t)each) rays *= 2;
    for (int i = 0; i < FILM_REPLICATES; i++) {
        uint64_t seed = hash_word(hash_word(1, (uint32_t)tracer->seed), (uint64_t)earlier + (uint64_t)i);
        if (!lit_points_make(&film->lit[i], &tracer->paths.lamps, rays, each, seed, error)) return false;
    }
    film->lit_for = earlier + samples;
    return true;
}

bool tracer_add(const Tracer *tracer, Film *film, int first_row, int rows, int samples, Error *error) {
    if (!renew_lit_points(tracer, film, film->row_samples[first_row], samples, error)) return false;
    Band band = {tracer, film, first_row, samples, (size_t)rows * (size_t)film->exact->width};
    parallel_for((band.pixels + RUN - 1) / RUN, trace_run, &band);
    for (int y = first_row; y < first_row + rows; y++) film->row_samples[y] += samples;
    return true;
}

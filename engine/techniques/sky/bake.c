#include "techniques/sky/bake_work.h"

#include "base/progress.h"

#define WHAT "baking the transfer"

enum { RAYS_BETWEEN_REPORTS = 1000000 }; /* on each core */

bool work_progress(const Work *work, double share, double fraction, Error *error) {
    return progress_report(WHAT, fmin(fmax(work->done + share * fraction, 1e-6), 0.999), error);
}

typedef struct {
    ParallelBody *body;
    void *context;
    size_t first;
} Stretch;

static void run_step(void *context, size_t index) {
    const Stretch *stretch = context;
    stretch->body(stretch->context, stretch->first + index);
}

bool work_loop(Work *work, double share, size_t count, int rays, ParallelBody *body, void *context, Error *error) {
    size_t steps = (size_t)parallel_threads() * (size_t)(1 + RAYS_BETWEEN_REPORTS / (rays + 16));
    for (Stretch stretch = {body, context, 0}; stretch.first < count; stretch.first += steps) {
        if (!work_progress(work, share, (double)stretch.first / (double)count, error)) return false;
        parallel_for(MIN(steps, count - stretch.first), run_step, &stretch);
    }
    work->done += share;
    return true;
}

typedef struct {
    const Work *work;
    size_t first;
    Directions directions;
} Tracing;

static void trace_point(void *context, size_t step) {
    const Tracing *tracing = context;
    const Work *work = tracing->work;
    size_t index = tracing->first + step;
    transfer_by_rays(&work->casters, &tracing->directions, work->points.items[index],
                     work->transfer + index * work->settings->bands * work->settings->bands);
}

static bool trace_points(Work *work, size_t first, size_t end, int samples, double share, Error *error) {
    Tracing tracing = {work, first, {0}};
    bool jittered = work->settings->variant == VARIANT_PUBLISHED;
    bool ok = first == end || (directions_make(&tracing.directions, samples, work->settings->bands, jittered, error) &&
                               work_loop(work, share, end - first, samples / 2, trace_point, &tracing, error));
    directions_free(&tracing.directions);
    return ok;
}

static bool bake_directly(Work *work, Frame *frame, double share, Error *error) {
    const Transfer *settings = work->settings;
    work->transfer = allocate(work->points.count * settings->bands * settings->bands, sizeof(float), error);
    if (!work->transfer) return false;
    if (settings->shadowed && settings->method == METHOD_HEMICUBE) return bake_by_hemicube(work, frame, share, error);
    int fewer = MAX(settings->samples / 10, MIN(settings->samples, 1000));
    return trace_points(work, 0, work->first_dim, settings->samples, 0.9 * share, error) &&
           trace_points(work, work->first_dim, work->points.count, fewer, 0.1 * share, error);
}

static bool check_size(const Bake *bake, Error *error) {
    size_t vertices = 0;
    for (size_t i = 0; i < bake->objects.count; i++) vertices += bake->objects.items[i].mesh->vertices.count;
    if (2 * vertices * bake_side_size(bake) <= MOST_COEFFICIENTS) return true;
    return FAIL(error,
                "scene.transfer would bake %zu vertices, past the limit of %zu for these 'bands' and 'bounces'; "
                "give some objects baked = false",
                vertices, MOST_COEFFICIENTS / (2 * bake_side_size(bake)));
}

bool bake_start(Bake *bake, uint64_t key, const Snapshot *group, const Transfer *settings, Error *error) {
    *bake = (Bake){.key = key, .bands = settings->bands, .channels = settings->bounces > 0 ? 3 : 1};
    for (size_t i = 0; i < group->instances.count; i++) {
        const Instance *instance = &group->instances.items[i];
        if (!instance->object->baked) continue;
        if (!ARRAY_PUSH(bake->objects, (BakedObject){.mesh = instance->mesh}, error)) return false;
        shared_retain(instance->mesh);
    }
    return check_size(bake, error);
}

static bool take_fine_group(Work *work, const Bake *bake, Error *error) {
    const BakedObject *object = bake->objects.items;
    for (size_t i = 0; i < work->group->instances.count; i++) {
        Instance instance = work->group->instances.items[i];
        if (instance.object->baked) instance.mesh = object++->mesh;
        if (!ARRAY_PUSH(work->fine.instances, instance, error)) return false;
    }
    return check_size(bake, error);
}

static bool store(Bake *bake, const Work *work, Error *error) {
    size_t size = bake_side_size(bake);
    const uint32_t *point = work->point_of;
    for (size_t i = 0; i < bake->objects.count; i++) {
        BakedObject *object = &bake->objects.items[i];
        size_t sides = 2 * object->mesh->vertices.count;
        if (!(object->coefficients = allocate(sides * size, sizeof(int16_t), error))) return false;
        for (size_t side = 0; side < sides; side++, point++)
            for (size_t k = 0; *point != NO_POINT && k < size; k++)
                object->coefficients[side * size + k] =
                    (int16_t)lrintf(fmaxf(fminf(work->transfer[*point * size + k], 1), -1) * COEFFICIENT_UNIT);
    }
    return true;
}

bool bake_run(Bake *bake, Frame *frame, const Snapshot *group, const Transfer *settings, Error *error) {
    bool bounces = settings->bounces > 0, improved = settings->variant == VARIANT_IMPROVED;
    Work work = {.settings = settings, .group = group, .casters.bounds = BOX_EMPTY};
    bool ok = progress_report(WHAT, 0, error) && (!settings->shadowed || casters_start(&work.casters, group, error)) &&
              bake_refine(&work, bake, 0.1, error) && take_fine_group(&work, bake, error) &&
              bake_place_points(&work, 0.03, error) && bake_directly(&work, frame, bounces ? 0.47 : 0.87, error) &&
              (!bounces || bake_bounces(&work, 0.4, error)) &&
              (!improved || !settings->shadowed || bake_fill_buried(&work, (int)bake_side_size(bake), error)) &&
              store(bake, &work, error) && progress_report(WHAT, 1, error);
    rays_free(work.casters.rays);
    snapshot_free(&work.fine);
    free(work.first_sides);
    free(work.point_of);
    free(work.points.items);
    free(work.transfer);
    return ok;
}

void bake_free(Bake *bake) {
    for (size_t i = 0; i < bake->objects.count; i++) {
        free(bake->objects.items[i].splits.items);
        free(bake->objects.items[i].coefficients);
        shared_release(bake->objects.items[i].mesh);
    }
    free(bake->objects.items);
    *bake = (Bake){0};
}

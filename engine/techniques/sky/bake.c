#include "techniques/sky/bake.h"

#include "techniques/sky/bake_bounces.h"
#include "techniques/sky/bake_direct.h"
#include "techniques/sky/bake_on_gpu.h"
#include "techniques/sky/bake_points.h"
#include "techniques/sky/refine.h"

/* Rough shares of a bake's time, for its report of progress. */
#define REFINE_SHARE 0.1
#define REFINE_BY_HEMICUBE_SHARE 0.6
#define PLACE_SHARE 0.03

static const BakeVariant published = {.jittered = true}, improved = {.fills_buried = true};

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
        if (!instance->baked) continue;
        if (!ARRAY_PUSH(bake->objects, (BakedObject){.mesh = instance->mesh}, error)) return false;
        shared_retain(instance->mesh);
    }
    return check_size(bake, error);
}

static bool take_fine_group(BakeState *state, const Bake *bake, Error *error) {
    const BakedObject *object = bake->objects.items;
    for (size_t i = 0; i < state->group->instances.count; i++) {
        Instance instance = state->group->instances.items[i];
        if (instance.baked) instance.mesh = object++->mesh;
        if (!ARRAY_PUSH(state->fine.instances, instance, error)) return false;
    }
    return check_size(bake, error);
}

static bool store(Bake *bake, const BakeState *state, Error *error) {
    size_t size = bake_side_size(bake);
    const uint32_t *point = state->point_of;
    for (size_t i = 0; i < bake->objects.count; i++) {
        BakedObject *object = &bake->objects.items[i];
        size_t sides = 2 * object->mesh->vertices.count;
        if (!(object->coefficients = allocate(sides * size, sizeof(int16_t), error))) return false;
        for (size_t side = 0; side < sides; side++, point++)
            for (size_t k = 0; *point != NO_POINT && k < size; k++)
                object->coefficients[side * size + k] =
                    (int16_t)lrintf(fmaxf(fminf(state->transfer[*point * size + k], 1), -1) * COEFFICIENT_UNIT);
    }
    return true;
}

static bool find_occluders(BakeState *state, Error *error) {
    const Transfer *settings = state->settings;
    state->occluders.bounds = settings->shadowed ? casters_bounds(state->group) : BOX_EMPTY;
    if (!settings->shadowed || transfer_by_hemicube(settings)) return true;
    return (state->occluders.rays = rays_of_casters(state->group, error)) != NULL;
}

static bool find_coefficients(Bake *bake, BakeState *state, double share, Error *error) {
    const Transfer *settings = state->settings;
    if (settings->bounces > 0) return bake_with_bounces(state, share, error) && store(bake, state, error);
    if (!bake_place_points(state, PLACE_SHARE, error)) return false;
    if (transfer_stays_on_gpu(settings)) return bake_on_gpu(bake, state, share - PLACE_SHARE, error);
    bool fills = state->variant.fills_buried && settings->shadowed;
    return bake_directly(state, share - PLACE_SHARE, error) &&
           (!fills || bake_fill_buried(state, settings->bands * settings->bands, error)) && store(bake, state, error);
}

bool bake_run(Bake *bake, Frame *frame, const Snapshot *group, const Transfer *settings, Error *error) {
    BakeState state = {.frame = frame,
                       .settings = settings,
                       .variant = settings->variant == VARIANT_PUBLISHED ? published : improved,
                       .group = group};
    double refining = transfer_by_hemicube(settings) ? REFINE_BY_HEMICUBE_SHARE : REFINE_SHARE;
    if (transfer_extra_vertices(settings) == 0) refining = 0;
    bool ok = bake_report(0, error) && find_occluders(&state, error) && bake_refine(&state, bake, refining, error) &&
              take_fine_group(&state, bake, error) && find_coefficients(bake, &state, 1 - refining, error) &&
              bake_report(1, error);
    rays_free(state.occluders.rays);
    snapshot_free(&state.fine);
    free(state.first_sides);
    free(state.point_of);
    free(state.points.items);
    free(state.transfer);
    return ok;
}

void bake_free(Bake *bake) {
    for (size_t i = 0; i < bake->objects.count; i++) {
        free(bake->objects.items[i].splits.items);
        free(bake->objects.items[i].coefficients);
        shared_release(bake->objects.items[i].mesh);
    }
    free(bake->objects.items);
    texture_free(&bake->on_gpu);
    *bake = (Bake){0};
}

#include "render/batch.h"

#include "base/hash.h"

enum { LARGE_PART = 512, MOST_SOLIDS = 4096, DEPTH_STEPS = 64 };

static const Snapshot *scene_of(const Frame *frame, const DrawPass *pass) {
    return pass->scene ? pass->scene : frame->scene;
}

static bool boxes_meet(Box a, Box b) {
    for (int axis = 0; axis < 3; axis++)
        if (a.low.raw[axis] > b.high.raw[axis] || b.low.raw[axis] > a.high.raw[axis]) return false;
    return true;
}

static bool eye_is_outside(const Instance *instance, Box eye) {
    const Mesh *mesh = instance->mesh;
    if (!boxes_meet(instance->bounds, eye)) return true;
    if (mesh->solids.count > MOST_SOLIDS) return false;
    for (size_t i = 0; i < mesh->solids.count; i++)
        if (boxes_meet(box_transform(&instance->world_from_mesh, mesh->solids.items[i]), eye)) return false;
    return true;
}

/* A bit for each lamp that is outside all of an instance's solids. */
static uint32_t lamps_outside(const Snapshot *scene, const Instance *instance) {
    uint32_t bits = 0;
    for (int i = 0; i < scene->lamp_count; i++) {
        const Lamp *lamp = &scene->lamps[i];
        Box bulb = {glms_vec3_subs(lamp->position, lamp->radius), glms_vec3_adds(lamp->position, lamp->radius)};
        if (lamp->kind == LIGHT_DIRECTIONAL || eye_is_outside(instance, bulb)) bits |= 1U << (unsigned)i;
    }
    return bits;
}

static BatchKey key_of(const Frame *frame, const DrawPass *pass, uint32_t index, const Part *part, Overlap overlap,
                       bool outside) {
    const Instance *instance = &scene_of(frame, pass)->instances.items[index];
    Surface surface = instance_surface(instance, part);
    bool cut = surface_is_cut(&surface, instance->mesh);
    BatchKey key = {.mesh = instance->mesh, .part = part, .mirrored = instance->mirrored};
    key.alone = pass->number || pass->apart || (overlap == CROSSING && part->count >= LARGE_PART) ? instance : NULL;
    key.cull_backs = part->doubled || (surface.one_sided && !pass->from_light) || (part->closed && outside && !cut);
    if (pass->shape_only && !cut) return key;
    key.maps[MAP_COLOR] = surface.texture;
    key.uses =
        (surface.texture ? USES_TEXTURE : 0) | (instance->mesh->has_colors ? USES_COLORS : 0) | (cut ? USES_HOLES : 0);
    if (pass->shape_only) return key;
    if (!surface.microfacet) surface.roughness_map = NULL;
    for (unsigned i = 0; i < MAP_COUNT; i++) key.uses |= (unsigned)((key.maps[i] = surface.maps[i]) != NULL) << i;
    if (surface.normal_map && instance->mesh->tangents.count) key.uses |= USES_TANGENTS;
    if (surface.unlit) key.uses |= USES_NO_LIGHTING | USES_EMISSION;
    else if (surface.microfacet) key.uses |= USES_MICROFACETS | USES_SPECULAR;
    else if (!glms_vec3_eq(surface.specular, 0)) key.uses |= USES_SPECULAR;
    if (!glms_vec3_eq(surface.emission, 0)) key.uses |= USES_EMISSION;
    if (frame->unshadowed.items[index]) key.uses |= USES_UNSHADOWED;
    if (part->faceted && !surface.normal_map) key.uses |= USES_FACETS;
    if (!instance->object->casts_shadow) key.uses |= key.uses & USES_FACETS ? 0 : USES_NO_SHADOW;
    else if (part->closed && !cut && !key.cull_backs) key.uses |= USES_INSIDE;
    return key;
}

static bool place(Batches *all, const BatchKey *key, uint32_t instance, Error *error) {
    size_t at = all->placed.count ? all->placed.items[all->placed.count - 1].batch : 0;
    if (at >= all->batches.count || memcmp(&all->batches.items[at].key, key, sizeof *key) != 0) {
        size_t slot = HASH(0, *key) % all->slots.count;
        while (all->slots.items[slot] &&
               memcmp(&all->batches.items[all->slots.items[slot] - 1].key, key, sizeof *key) != 0)
            slot = (slot + 1) % all->slots.count;
        if (!all->slots.items[slot]) {
            if (!ARRAY_PUSH(all->batches, (Batch){.key = *key}, error)) return false;
            all->slots.items[slot] = (uint32_t)all->batches.count;
        }
        at = all->slots.items[slot] - 1;
    }
    all->batches.items[at].count++;
    return ARRAY_PUSH(all->placed, ((Placed){(uint32_t)at, instance}), error);
}

/* Of the Phong lobe that is about as wide as glTF's, for the shadings that know only Phong's. */
static float phong_exponent(float roughness) {
    float alpha = MAX(roughness * roughness, 0.02f);
    return MAX(0.5f / (alpha * alpha) - 0.5f, 1);
}

static bool write_instances(Batches *all, const Frame *frame, const Snapshot *scene, Error *error) {
    if (!ARRAY_RESERVE(all->instances, all->placed.count, error)) return false;
    all->instances.count = 0;
    for (size_t i = 0; i < all->batches.count; i++) {
        all->batches.items[i].first = (uint32_t)all->instances.count;
        all->instances.count += all->batches.items[i].count;
        all->batches.items[i].count = 0;
    }
    for (size_t i = 0; i < all->placed.count; i++) {
        Placed placed = all->placed.items[i];
        Batch *batch = &all->batches.items[placed.batch];
        const Instance *instance = &scene->instances.items[placed.instance];
        const mat4s *m = &instance->world_from_mesh;
        Surface s = instance_surface(instance, batch->key.part);
        batch->reach = MAX(batch->reach, box_radius(instance->bounds));
        all->instances.items[batch->first + batch->count++] =
            (InstanceData){{matrix_row(m, 0), matrix_row(m, 1), matrix_row(m, 2)},
                           glms_vec4(s.color, s.alpha),
                           glms_vec4(s.specular, s.microfacet ? phong_exponent(s.roughness) : s.shininess),
                           glms_vec4(s.emission, s.alpha_cutoff),
                           VEC4(0, 0, 0, 0),
                           VEC4(s.roughness, s.metallic, s.normal_scale, s.occlusion_strength),
                           frame->unshadowed.items[placed.instance] |
                               (batch->key.uses & USES_INSIDE ? lamps_outside(scene, instance) << 16U : 0),
                           placed.instance};
    }
    return true;
}

static size_t depth_step(const Snapshot *scene, size_t instance) {
    const View *view = &scene->view;
    vec3s from_eye = glms_vec3_sub(box_center(scene->instances.items[instance].bounds), view->position);
    return (size_t)((DEPTH_STEPS - 1) * sqrtf(glm_clamp_zo(glms_vec3_dot(from_eye, view->forward) / view->far)));
}

/* For the camera, roughly from near to far, so that what is hidden is not shaded. */
static bool order_instances(Batches *all, const Snapshot *scene, bool by_depth, Error *error) {
    uint32_t starts[DEPTH_STEPS + 1] = {0};
    if (!ARRAY_RESERVE(all->order, scene->instances.count, error)) return false;
    for (size_t i = 0; by_depth && i < scene->instances.count; i++) starts[depth_step(scene, i) + 1]++;
    for (int i = 0; i < DEPTH_STEPS; i++) starts[i + 1] += starts[i];
    for (uint32_t i = 0; i < scene->instances.count; i++)
        all->order.items[starts[by_depth ? depth_step(scene, i) : 0]++] = i;
    return true;
}

/* Batches with one program go together, and floors and walls, which are flat and wide, come last. */
static int by_program_then_reach(const void *left, const void *right) {
    const Batch *a = left, *b = right;
    if (a->key.uses != b->key.uses) return a->key.uses < b->key.uses ? -1 : 1;
    int wider = ilogbf(a->reach + FLT_MIN) / 2 - ilogbf(b->reach + FLT_MIN) / 2;
    return wider ? wider : a->first < b->first ? -1 : 1;
}

bool batches_fill(Batches *all, const Frame *frame, const DrawPass *pass, Error *error) {
    const Snapshot *scene = scene_of(frame, pass);
    frustum_planes(pass->narrower ? pass->narrower : &pass->clip_from_world, all->planes);
    all->plane_count = pass->unculled ? 0 : pass->from_light ? 4 : 6;
    all->batches.count = all->placed.count = 0;
    all->slots.count = 1;
    for (size_t i = 0; i < scene->instances.count; i++)
        all->slots.count += 2 * scene->instances.items[i].mesh->parts.count;
    if (!ARRAY_RESERVE(all->slots, all->slots.count, error)) return false;
    memset(all->slots.items, 0, all->slots.count * sizeof *all->slots.items);
    if (!order_instances(all, scene, !pass->from_light, error)) return false;
    for (size_t next = 0; next < scene->instances.count; next++) {
        uint32_t i = all->order.items[next];
        const Instance *instance = &scene->instances.items[i];
        Overlap overlap = pass->from_light && !instance->object->casts_shadow
                              ? OUTSIDE
                              : box_overlap(instance->bounds, all->planes, all->plane_count);
        if (overlap == OUTSIDE) continue;
        bool outside = !pass->keep_backs && eye_is_outside(instance, pass->eye);
        for (size_t p = 0; p < instance->mesh->parts.count; p++) {
            const Part *part = &instance->mesh->parts.items[p];
            if (pass->wanted && !pass->wanted(pass->context, instance, part)) continue;
            BatchKey key = key_of(frame, pass, i, part, overlap, outside);
            if (!place(all, &key, i, error)) return false;
        }
    }
    if (!write_instances(all, frame, scene, error)) return false;
    if (all->batches.count > 1) qsort(all->batches.items, all->batches.count, sizeof(Batch), by_program_then_reach);
    return true;
}

void batches_free(Batches *batches) {
    free(batches->batches.items);
    free(batches->instances.items);
    free(batches->placed.items);
    free(batches->slots.items);
    free(batches->order.items);
}

/* The dot products are taken here, and only when the sky or an object has turned, so a frame's cost does not grow with
 * the bands. The vertex shader fetches the results. */
#include "techniques/sky/transfer_pass.h"

#include "base/hash.h"
#include "techniques/sky/transfer_cache.h"
#include "techniques/sky/transfer_warning.h"

enum { FIRST_TEXEL = 2, MOST_LIT_VERTICES = 30000000 };

#define SHAPE_STEPS 4096.0f /* a shape is rounded, so that turning an object never changes it */

/* The bake and lighting of one of the frame's instances. */
typedef struct {
    const Object *object;
    uint64_t shape; /* a hash of a moving instance's proportions */
    const CachedBake *cached;
    const BakedObject *baked; /* or NULL */
    mat3s world_from_bake;
    uint64_t lit_by; /* a hash of what its texels were computed from */
} Slot;

typedef struct {
    TransferCache cache;
    Snapshot group;
    Snapshot subdivided; /* the frame's scene, with the meshes that were baked */
    ARRAY(Slot) slots;
    ARRAY(uint32_t) starts;
    ARRAY(vec4s) texels;
    Buffer starts_buffer, light_buffer;
} Relighting;

static void release(void *data) {
    Relighting *r = data;
    transfer_cache_free(&r->cache);
    snapshot_free(&r->group);
    snapshot_free(&r->subdivided);
    free(r->slots.items);
    free(r->starts.items);
    free(r->texels.items);
    buffer_free(&r->starts_buffer);
    buffer_free(&r->light_buffer);
}

static bool find_static(Relighting *r, Frame *frame, const Transfer *settings, Error *error) {
    const Snapshot *scene = frame->scene;
    bool any = false;
    r->group.instances.count = 0;
    for (size_t i = 0; i < scene->instances.count; i++) {
        const Instance *instance = &scene->instances.items[i];
        if (instance->moving || !(instance->baked || instance->object->casts_shadow)) continue;
        if (!ARRAY_PUSH(r->group.instances, *instance, error)) return false;
        any |= instance->baked;
    }
    if (!any) return true;
    frame_note_rebuild(frame, "the transfer");
    const CachedBake *cached = transfer_cache_get(&r->cache, frame, &r->group, settings, frame->static_moved, error);
    if (!cached) return false;
    const BakedObject *baked = cached->bake.objects.items;
    for (size_t i = 0; i < scene->instances.count; i++) {
        const Instance *instance = &scene->instances.items[i];
        if (instance->moving || !instance->baked) continue;
        r->slots.items[i] =
            (Slot){instance->object, 0, cached, baked++, GLMS_MAT3_IDENTITY_INIT, r->slots.items[i].lit_by};
    }
    return true;
}

static vec3s unit_or(vec3s v, vec3s spare) { return unit(glms_vec3_eq(unit(v), 0) ? spare : v); }

/* The part of a matrix that turns or mirrors, by Gram and Schmidt. Any of its axes may have no length. */
static mat3s rotation_of(const mat4s *m) {
    vec3s x = unit(glms_vec3(m->col[0])), y = unit(glms_vec3(m->col[1])), z = unit(glms_vec3(m->col[2])), any, other;
    x = unit_or(x, unit_or(glms_vec3_cross(y, z), VEC3(1, 0, 0)));
    basis_around(x, &any, &other);
    y = along(y, x, -glms_vec3_dot(x, y));
    y = glms_vec3_norm(y) > 1e-4f ? unit(y) : unit_or(glms_vec3_cross(z, x), any);
    vec3s across = glms_vec3_cross(x, y);
    return (mat3s){.col = {x, y, glms_vec3_dot(across, z) < 0 ? glms_vec3_negate(across) : across}};
}

/* The instance as it is baked: stretched as it is in the world, but not turned, moved or resized. */
static Instance in_bake_space(Instance instance, mat3s rotation) {
    mat3s shape = glms_mat3_mul(glms_mat3_transpose(rotation), glms_mat4_pick3(instance.world_from_mesh));
    float largest = FLT_MIN;
    for (int i = 0; i < 9; i++) largest = MAX(largest, fabsf(shape.raw[i / 3][i % 3]));
    instance.world_from_mesh = glms_mat4_identity();
    for (int i = 0; i < 9; i++)
        instance.world_from_mesh.raw[i / 3][i % 3] =
            roundf(shape.raw[i / 3][i % 3] / largest * SHAPE_STEPS) / SHAPE_STEPS + 0.0f;
    instance.bounds = box_transform(&instance.world_from_mesh, instance.mesh->bounds);
    instance.mirrored = false;
    return instance;
}

static bool find_moving(Relighting *r, Frame *frame, const Transfer *settings, size_t index, Error *error) {
    Slot *slot = &r->slots.items[index];
    const Instance *instance = &frame->scene->instances.items[index];
    mat3s rotation = rotation_of(&instance->world_from_mesh);
    Instance alone = in_bake_space(*instance, rotation);
    uint64_t shape = HASH(0, alone.world_from_mesh);
    bool stretched = slot->object == instance->object && slot->shape && slot->shape != shape;
    if (stretched)
        frame_warn(frame,
                   "a moving object has changed its proportions, so its transfer had to be baked again, which is "
                   "slow; scale it evenly, or give it baked = false");
    const CachedBake *cached =
        transfer_cache_get(&r->cache, frame, &(Snapshot){.instances = {&alone, 1, 1}}, settings, stretched, error);
    if (cached) *slot = (Slot){instance->object, shape, cached, cached->bake.objects.items, rotation, slot->lit_by};
    return cached != NULL;
}

static bool find_bakes(Relighting *r, Frame *frame, const Transfer *settings, Error *error) {
    const Snapshot *scene = frame->scene;
    while (r->slots.count < scene->instances.count)
        if (!ARRAY_PUSH(r->slots, (Slot){0}, error)) return false;
    r->slots.count = scene->instances.count;
    if (!find_static(r, frame, settings, error)) return false;
    for (size_t i = 0; i < scene->instances.count; i++) {
        const Instance *instance = &scene->instances.items[i];
        if (instance->object->baked && instance_deforms(instance))
            frame_warn(
                frame,
                "a mesh that deforms can have no transfer, so it gets the sky unshadowed; baked = false accepts that");
        if (!instance->baked) r->slots.items[i] = (Slot){0};
        else if (instance->moving && !find_moving(r, frame, settings, i, error)) return false;
    }
    transfer_cache_settle(&r->cache, frame, settings);
    return true;
}

/* One part of the sky in a bake's frame, scaled for its stored coefficients. */
typedef struct {
    vec4s at[MOST_HARMONICS];
} Factors;

static Factors factors_of(const Harmonics *radiance, const Slot *slot) {
    Harmonics turned = harmonics_rotate(radiance, slot->cached->bake.bands, glms_mat3_transpose(slot->world_from_bake));
    Factors factors;
    for (int i = 0; i < MOST_HARMONICS; i++)
        factors.at[i] = glms_vec4(glms_vec3_divs(turned.at[i], COEFFICIENT_UNIT), 0);
    return factors;
}

/* `step` leads from one channel to the next, and is 0 if there is only one. */
static inline vec4s coefficient_at(const int16_t *first, size_t step) {
    return step ? VEC4(first[0], first[step], first[2 * step], 0) : glms_vec4_broadcast(first[0]);
}

static vec4s dot_product(const int16_t *coefficients, size_t count, size_t step, const Factors *factors) {
    vec4s sum = VEC4(0, 0, 0, 0);
    for (size_t i = 0; i < count; i++)
        sum = glms_vec4_muladd(factors->at[i], coefficient_at(coefficients + i, step), sum);
    return sum;
}

/* Two clamps remove the ringing of the harmonics: the sky's bright spots never subtract light, and no side gets less
 * than it would if all the sky were as dark as its darkest part. */
static void light_vertices(vec4s *texels, const Slot *slot, const SkyLight *light) {
    const Bake *bake = &slot->cached->bake;
    bool spotted = !glms_vec3_eq(light->spots.at[0], 0);
    Factors even = factors_of(&light->even, slot), spots = factors_of(&light->spots, slot);
    vec4s least = glms_vec4(glms_vec3_divs(light->least, HARMONIC_0 * COEFFICIENT_UNIT), 0);
    size_t count = (size_t)bake->bands * (size_t)bake->bands, step = bake->channels == 3 ? count : 0;
    /* A mirror reverses the normal that the shader takes for the front. */
    size_t swap = glms_mat3_det(slot->world_from_bake) < 0;
    for (size_t side = 0; side < 2 * slot->baked->mesh->vertices.count; side++) {
        const int16_t *coefficients = slot->baked->coefficients + side * bake_side_size(bake);
        vec4s sum = glms_vec4_mul(least, coefficient_at(coefficients, step));
        if (coefficients[0] || step) {
            sum = glms_vec4_maxv(sum, dot_product(coefficients, count, step, &even));
            if (spotted) sum = glms_vec4_maxv(sum, glms_vec4_add(sum, dot_product(coefficients, count, step, &spots)));
        }
        texels[side ^ swap] = sum;
    }
}

static bool lay_out(Relighting *r, bool *changed, Error *error) {
    size_t count = FIRST_TEXEL;
    if (!ARRAY_RESERVE(r->starts, r->slots.count, error)) return false;
    *changed = r->starts.count != r->slots.count || !r->light_buffer.id;
    for (size_t i = 0; i < r->slots.count; i++) {
        const BakedObject *baked = r->slots.items[i].baked;
        uint32_t start = baked ? (uint32_t)count : 0;
        *changed = *changed || r->starts.items[i] != start;
        r->starts.items[i] = start;
        if (baked) count += 2 * baked->mesh->vertices.count;
    }
    r->starts.count = 0; /* until it is on the GPU */
    *changed |= count != r->texels.count;
    if (count / 2 > MOST_LIT_VERTICES)
        return FAIL(error,
                    "scene.transfer would light %zu vertices, past the limit of %d; give some objects baked = false",
                    count / 2, MOST_LIT_VERTICES);
    if (!ARRAY_RESERVE(r->texels, count, error)) return false;
    memset(r->texels.items, 0, FIRST_TEXEL * sizeof(vec4s));
    r->texels.count = count;
    return true;
}

static bool light_slots(Relighting *r, Frame *frame, const SkyLight *light, Error *error) {
    bool changed;
    if (!lay_out(r, &changed, error)) return false;
    uint64_t sky = HASH(0, *light);
    size_t first = r->texels.count, end = 0;
    for (size_t i = 0; i < r->slots.count; i++) {
        Slot *slot = &r->slots.items[i];
        if (!slot->baked) continue;
        uint64_t lit_by = HASH(hash_word(sky, slot->cached->identity), slot->world_from_bake);
        if (!changed && lit_by == slot->lit_by) continue;
        slot->lit_by = lit_by;
        light_vertices(r->texels.items + r->starts.items[i], slot, light);
        first = MIN(first, r->starts.items[i]);
        end = r->starts.items[i] + 2 * slot->baked->mesh->vertices.count;
    }
    if (!changed && first >= end && r->texels.count > FIRST_TEXEL) frame_note_cached(frame, "environment");
    if (changed) {
        if (!buffer_as_texture(&r->starts_buffer, GL_R32UI, r->starts.items, r->slots.count, sizeof(uint32_t), error) ||
            !buffer_as_texture(&r->light_buffer, GL_RGBA32F, r->texels.items, r->texels.count, sizeof(vec4s), error))
            return false;
    } else if (first < end) {
        glBindBuffer(GL_TEXTURE_BUFFER, r->light_buffer.id);
        glBufferSubData(GL_TEXTURE_BUFFER, (GLintptr)(first * sizeof(vec4s)),
                        (GLsizeiptr)((end - first) * sizeof(vec4s)), r->texels.items + first);
    }
    r->starts.count = r->slots.count;
    return true;
}

static bool show_subdivided(Relighting *r, Frame *frame, Error *error) {
    Snapshot copy = *frame->scene;
    if (!ARRAY_RESERVE(r->subdivided.instances, copy.instances.count, error)) return false;
    copy.instances = r->subdivided.instances;
    copy.instances.count = frame->scene->instances.count;
    for (size_t i = 0; i < copy.instances.count; i++) {
        Instance *instance = &copy.instances.items[i];
        *instance = frame->scene->instances.items[i];
        if (!r->slots.items[i].baked) continue;
        instance->mesh = r->slots.items[i].baked->mesh;
        instance->hash = hash_word(instance->hash, instance->mesh->shared.id);
    }
    r->subdivided = copy;
    frame->seen = &r->subdivided;
    return true;
}

bool transfer_prepare(Frame *frame, const Transfer *settings, const SkyLight *light, Error *error) {
    Relighting *r = frame_keep(frame, "transfer", sizeof *r, release, error);
    if (!r || !find_bakes(r, frame, settings, error) || !light_slots(r, frame, light, error) ||
        !show_subdivided(r, frame, error))
        return false;
    if (settings->shadowed) transfer_warn_of_moving(frame);
    input_define(&frame->inputs, "SKY_TRANSFER");
    input_texture(&frame->inputs, "transfer_starts", r->starts_buffer.texture, SAMPLE_NEAREST);
    input_texture(&frame->inputs, "transfer_light", r->light_buffer.texture, SAMPLE_NEAREST);
    return true;
}

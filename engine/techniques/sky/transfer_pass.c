/* Vertices are lit here, and only when the sky or an object has turned, so a frame's cost does not grow with the bands.
 * The vertex shader fetches the results. */
#include "techniques/sky/transfer_pass.h"

#include "base/hash.h"
#include "techniques/sky/texel_table.h"
#include "techniques/sky/transfer_cache.h"
#include "techniques/sky/transfer_warning.h"
#include "techniques/sky/vertex_light.h"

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
    size_t texel_count;  /* in use in the table of light */
    ARRAY(vec4s) texels; /* room for lighting one instance on the CPU */
    Texture starts_table, light_table;
} Relighting;

static void release(void *data) {
    Relighting *r = data;
    transfer_cache_free(&r->cache);
    snapshot_free(&r->group);
    snapshot_free(&r->subdivided);
    free(r->slots.items);
    free(r->starts.items);
    free(r->texels.items);
    texture_free(&r->starts_table);
    texture_free(&r->light_table);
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

static size_t sides_of(const Slot *slot) { return slot->baked ? 2 * slot->baked->mesh->vertices.count : 0; }

/* Gives each baked instance its place in the table of light. If any has `changed`, all must be lit again. */
static bool lay_out(Relighting *r, bool *changed, Error *error) {
    size_t count = FIRST_TEXEL;
    if (!ARRAY_RESERVE(r->starts, r->slots.count, error)) return false;
    *changed = r->starts.count != r->slots.count || !r->light_table.id;
    for (size_t i = 0; i < r->slots.count; i++) {
        uint32_t start = r->slots.items[i].baked ? (uint32_t)count : 0;
        *changed = *changed || r->starts.items[i] != start;
        r->starts.items[i] = start;
        count += sides_of(&r->slots.items[i]);
    }
    r->starts.count = 0; /* until it is on the GPU */
    *changed |= count != r->texel_count;
    if (count / 2 > MOST_LIT_VERTICES)
        return FAIL(error,
                    "scene.transfer would light %zu vertices, past the limit of %d; give some objects baked = false",
                    count / 2, MOST_LIT_VERTICES);
    r->texel_count = count;
    if (!*changed) return true;
    if (!table_resize(&r->starts_table, r->slots.count, GL_R32UI, error) ||
        !table_resize(&r->light_table, count, GL_RGBA32F, error))
        return false;
    table_write(&r->starts_table, r->starts.items, 0, r->slots.count);
    table_write(&r->light_table, (const vec4s[FIRST_TEXEL]){0}, 0, FIRST_TEXEL);
    return true;
}

static bool light_slot(Relighting *r, Frame *frame, size_t index, const SkyLight *light, Error *error) {
    const Slot *slot = &r->slots.items[index];
    PlacedBake placed = {&slot->cached->bake, slot->baked, slot->world_from_bake};
    size_t start = r->starts.items[index];
    if (placed.bake->on_gpu.id) return vertex_light_on_gpu(frame, &r->light_table, start, &placed, light, error);
    if (!ARRAY_RESERVE(r->texels, sides_of(slot), error)) return false;
    vertex_light_on_cpu(r->texels.items, &placed, light);
    table_write(&r->light_table, r->texels.items, start, start + sides_of(slot));
    return true;
}

static bool light_slots(Relighting *r, Frame *frame, const SkyLight *light, Error *error) {
    bool changed, any_lit = false;
    if (!lay_out(r, &changed, error)) return false;
    uint64_t sky = HASH(0, *light);
    for (size_t i = 0; i < r->slots.count; i++) {
        Slot *slot = &r->slots.items[i];
        if (!slot->baked) continue;
        uint64_t lit_by = HASH(hash_word(sky, slot->cached->identity), slot->world_from_bake);
        if (!changed && lit_by == slot->lit_by) continue;
        if (!light_slot(r, frame, i, light, error)) return false;
        slot->lit_by = lit_by;
        any_lit = true;
    }
    if (!any_lit && r->texel_count > FIRST_TEXEL) frame_note_cached(frame, "environment");
    r->starts.count = r->slots.count;
    return true;
}

/* Copies of a moving mesh share a bake, which counts once. */
static void count_memory(const Relighting *r, Frame *frame) {
    size_t vertices = 0, mesh_bytes = 0, coefficient_bytes = 0;
    bool on_gpu = false;
    for (size_t i = 0; i < r->cache.entries.count; i++) {
        const Bake *bake = &r->cache.entries.items[i]->bake;
        coefficient_bytes += table_room(&bake->on_gpu) * 4 * sizeof(int16_t);
        for (const BakedObject *object = bake->objects.items; object < bake->objects.items + bake->objects.count;
             object++) {
            const Mesh *mesh = object->mesh;
            vertices += mesh->vertices.count;
            mesh_bytes += mesh->vertices.count * sizeof(Vertex) + mesh->indices.count * sizeof(uint32_t);
            if (object->coefficients)
                coefficient_bytes += 2 * mesh->vertices.count * bake_side_size(bake) * sizeof(int16_t);
            on_gpu = !object->coefficients;
        }
    }
    frame_set_counter(frame, "baked vertices", (int64_t)vertices);
    frame_set_counter(frame, "baked mesh bytes", (int64_t)mesh_bytes);
    frame_set_counter(frame, "coefficient bytes", (int64_t)coefficient_bytes);
    frame_set_counter(frame, "vertex light bytes", (int64_t)(table_room(&r->light_table) * sizeof(vec4s)));
    frame_set_counter(frame, "transfer on the GPU", on_gpu);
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
    count_memory(r, frame);
    if (settings->shadowed) transfer_warn_of_moving(frame);
    input_define(&frame->inputs, "SKY_TRANSFER");
    input_texture(&frame->inputs, "transfer_starts", r->starts_table.id, SAMPLE_NEAREST);
    input_texture(&frame->inputs, "transfer_light", r->light_table.id, SAMPLE_NEAREST);
    return true;
}

/* Building Embree's scenes; declared in rays.h. */
#include "rays/rays_scene.h"

#include "base/hash.h"
#include "base/parallel.h"

#include <stdio.h>

enum { MOST_FLAT_TRIANGLES = 4000000 };

static RTCDevice device;

static bool embree_ok(Error *error) {
    enum RTCError code = rtcGetDeviceError(device);
    if (code == RTC_ERROR_NONE && device) return true;
    return code == RTC_ERROR_OUT_OF_MEMORY ? FAIL(error, "out of memory for ray tracing")
                                           : FAIL(error, "the ray tracer failed: Embree error %d", (int)code);
}

static void attach(RTCScene scene, RTCGeometry geometry, size_t id) {
    rtcCommitGeometry(geometry);
    rtcAttachGeometryByID(scene, geometry, (unsigned)id);
    rtcReleaseGeometry(geometry);
}

/* With `positions` in place of the mesh's own, unless NULL. */
static RTCGeometry triangles_of(const Mesh *mesh, const Part *part, const vec3s *positions, bool filtered) {
    RTCGeometry geometry = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE);
    rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3,
                               mesh->indices.items + 3 * (size_t)part->first, 0, 3 * sizeof(uint32_t), part->count);
    rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3,
                               positions ? (const void *)positions : mesh->vertices.items, 0,
                               positions ? sizeof(vec3s) : sizeof(Vertex), mesh->vertices.count);
    if (filtered) rtcSetGeometryIntersectFilterFunction(geometry, rays_filter);
    if (filtered) rtcSetGeometryOccludedFilterFunction(geometry, rays_filter);
    return geometry;
}

/* Embree's robust mode stops the rare ray that would slip along an edge. */
static RTCScene new_scene(bool robust) {
    RTCScene scene = rtcNewScene(device);
    if (robust) rtcSetSceneFlags(scene, RTC_SCENE_FLAG_ROBUST);
    return scene;
}

static void release_scene(void *scene) { rtcReleaseScene(scene); }

static RTCScene scene_of_mesh(Mesh *mesh) {
    if (!mesh->shared.attached[ATTACHED_RAYS].data) {
        RTCScene scene = new_scene(true);
        for (size_t p = 0; p < mesh->parts.count; p++)
            attach(scene, triangles_of(mesh, &mesh->parts.items[p], NULL, true), p);
        rtcCommitScene(scene);
        shared_attach(&mesh->shared, ATTACHED_RAYS, scene, release_scene);
    }
    return mesh->shared.attached[ATTACHED_RAYS].data;
}

/* Embree inverts an instance's matrix, so one that squashes its mesh flat gets triangles of its own. */
static bool needs_own_triangles(const Instance *instance) {
    const mat4s *m = &instance->world_from_mesh;
    float longest =
        glms_vec3_max(VEC3(glms_vec4_norm(m->col[0]), glms_vec4_norm(m->col[1]), glms_vec4_norm(m->col[2])));
    return !(fabsf(glms_mat3_det(glms_mat4_pick3(*m))) > 1e-4f * longest * longest * longest);
}

/* With `positions` to fill, it gets triangles of its own. */
static bool add_instance(Rays *rays, uint32_t index, vec3s *positions, Error *error) {
    const Instance *instance = &rays->snapshot->instances.items[index];
    Mesh *mesh = instance->mesh;
    rays->first_pieces[index] = (uint32_t)rays->pieces.count;
    for (size_t i = 0; positions && i < mesh->vertices.count; i++)
        positions[i] = transform_point(&instance->world_from_mesh, mesh->vertices.items[i].position);
    for (const Part *part = mesh->parts.items; part < mesh->parts.items + mesh->parts.count; part++) {
        Piece piece = {instance_surface(instance, part), part, positions, index,
                       .casts = instance->object->casts_shadow};
        piece.cut = surface_is_cut(&piece.surface, mesh);
        rays->filtered[RAY_CAMERA] |= piece.cut || part->doubled || piece.surface.one_sided;
        rays->filtered[RAY_LIGHT] |= piece.cut || part->doubled || !piece.casts;
        bool filtered = piece.cut || part->doubled || piece.surface.one_sided || !piece.casts;
        if (positions) attach(rays->scene, triangles_of(mesh, part, positions, filtered), rays->pieces.count);
        if (!ARRAY_PUSH(rays->pieces, piece, error)) return false;
    }
    if (positions) return true;
    RTCGeometry geometry = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_INSTANCE);
    rtcSetGeometryInstancedScene(geometry, scene_of_mesh(mesh));
    rtcSetGeometryTransform(geometry, 0, RTC_FORMAT_FLOAT4X4_COLUMN_MAJOR, &instance->world_from_mesh);
    attach(rays->scene, geometry, rays->first_pieces[index]);
    return true;
}

/* A flat scene is one tree over all triangles, which is slower to make than one of instances and quicker to trace. */
static bool fill(Rays *rays, bool (*wanted)(const Instance *), bool flat, Error *error) {
    const Snapshot *snapshot = rays->snapshot;
    size_t triangles = 0, vertices = 0;
    for (size_t i = 0; i < snapshot->instances.count; i++)
        triangles += mesh_triangles(snapshot->instances.items[i].mesh);
    flat = flat && triangles <= MOST_FLAT_TRIANGLES;
    for (size_t i = 0; i < snapshot->instances.count; i++)
        if (flat || needs_own_triangles(&snapshot->instances.items[i]))
            vertices += snapshot->instances.items[i].mesh->vertices.count;
    /* Embree reads a little past the last vertex. */
    if (!(rays->positions = allocate(vertices + 1, sizeof(vec3s), error)) ||
        !(rays->first_pieces = allocate(snapshot->instances.count + 1, sizeof(uint32_t), error)))
        return false;
    vec3s *next = rays->positions;
    for (uint32_t i = 0; i < snapshot->instances.count; i++) {
        const Instance *instance = &snapshot->instances.items[i];
        bool own = flat || needs_own_triangles(instance);
        if (wanted && !wanted(instance)) continue;
        if (!add_instance(rays, i, own ? next : NULL, error)) return false;
        if (own) next += instance->mesh->vertices.count;
    }
    rtcCommitScene(rays->scene);
    return embree_ok(error);
}

static Rays *build(const Snapshot *snapshot, bool (*wanted)(const Instance *), bool flat, bool robust, Error *error) {
    if (!device) {
        char settings[32];
        snprintf(settings, sizeof settings, "threads=%d", parallel_threads());
        device = rtcNewDevice(settings);
    }
    Rays *rays = embree_ok(error) ? allocate(1, sizeof *rays, error) : NULL;
    if (!rays) return NULL;
    *rays = (Rays){.snapshot = snapshot, .scene = new_scene(robust)};
    if (flat && robust) rtcSetSceneBuildQuality(rays->scene, RTC_BUILD_QUALITY_HIGH);
    if (fill(rays, wanted, flat, error)) return rays;
    rays_free(rays);
    return NULL;
}

Rays *rays_new(const Snapshot *snapshot, bool (*wanted)(const Instance *), Error *error) {
    return build(snapshot, wanted, false, true, error);
}

static bool casts(const Instance *instance) { return instance->object->casts_shadow; }

Rays *rays_of_casters(const Snapshot *snapshot, Error *error) { return build(snapshot, casts, true, false, error); }

static bool is_static(const Instance *instance) { return !instance->moving; }

const Rays *rays_of_static(StaticRays *kept, const Snapshot *snapshot, Error *error) {
    uint64_t key = snapshot->static_hash; /* with the objects' places in the list, by which a hit finds its instance */
    for (size_t i = 0; i < snapshot->instances.count; i++)
        if (is_static(&snapshot->instances.items[i])) key = hash_word(key, i);
    if (!kept->rays || kept->key != key) {
        rays_free(kept->rays);
        *kept = (StaticRays){build(snapshot, is_static, true, true, error), key};
    }
    if (kept->rays) kept->rays->snapshot = snapshot;
    return kept->rays;
}

static bool uses_spares;

void rays_swap_shared(void) { uses_spares = !uses_spares; }

const Rays *rays_shared(const Snapshot *snapshot, bool for_many, Error *error) {
    static Rays *all_kept[2][2];
    static uint64_t all_keys[2][2];
    Rays **kept = all_kept[uses_spares];
    uint64_t *keys = all_keys[uses_spares];
    uint64_t key = 0;
    for (size_t i = 0; i < snapshot->instances.count; i++) key = hash_word(key, snapshot->instances.items[i].hash);
    if (!kept[for_many] || keys[for_many] != key) {
        rays_free(kept[for_many]);
        kept[for_many] = build(snapshot, NULL, for_many, true, error);
        keys[for_many] = key;
    }
    if (kept[for_many]) kept[for_many]->snapshot = snapshot;
    return kept[for_many];
}

void rays_free(Rays *rays) {
    if (!rays) return;
    rtcReleaseScene(rays->scene);
    free(rays->pieces.items);
    free(rays->first_pieces);
    free(rays->positions);
    free(rays);
}

#include "trace/rays.h"

#include "base/parallel.h"
#include "trace/embree.h"

#include <stdio.h>

struct Rays {
    const Snapshot *snapshot;
    RTCScene scene;
    bool filtered[2]; /* for each kind of ray, whether it passes through anything */
};

typedef struct {
    QueryContext base;
    const Rays *rays;
    RayKind kind;
} Query;

static RTCDevice device;

static bool embree_ok(Error *error) {
    enum RTCError code = rtcGetDeviceError(device);
    if (code == RTC_ERROR_NONE && device) return true;
    return code == RTC_ERROR_OUT_OF_MEMORY ? FAIL(error, "out of memory for ray tracing")
                                           : FAIL(error, "the ray tracer failed: Embree error %d", (int)code);
}

static const Part *part_of(const Mesh *mesh, uint32_t triangle) {
    const Part *part = mesh->parts.items;
    while (triangle - part->first >= part->count) part++;
    return part;
}

/* The colour and alpha that the texture and the vertices give at a point of a triangle. */
static vec4s pattern_at(const Mesh *mesh, const Surface *surface, uint32_t triangle, vec3s weights) {
    vec4s color = VEC4(0, 0, 0, 0);
    vec2s uv = VEC2(0, 0);
    if (!mesh->has_colors && !surface->texture) return VEC4(1, 1, 1, 1);
    for (int c = 0; c < 3; c++) {
        const Vertex *vertex = mesh_corner(mesh, triangle, c);
        uv = glms_vec2_muladds(vertex->uv, weights.raw[c], uv);
        for (int i = 0; i < 4; i++) color.raw[i] += weights.raw[c] * (float)vertex->color[i] / UINT16_MAX;
    }
    return surface->texture ? glms_vec4_mul(color, surface_sample(surface, uv)) : color;
}

static void filter(const struct RTCFilterFunctionNArguments *arguments) {
    const Query *query = (const Query *)arguments->context;
    if (!query->rays->filtered[query->kind]) return;
    for (unsigned i = 0, n = arguments->N; i < n; i++) {
        if (!arguments->valid[i]) continue;
        /* A packet holds each member n times in a row, so lane i's are n words apart. */
        struct RTCHit hit;
        struct RTCRay ray;
        for (size_t word = 0; word < offsetof(struct RTCHit, instID) / 4 + 1; word++)
            memcpy((char *)&hit + 4 * word, (char *)arguments->hit + 4 * (word * n + i), 4);
        for (size_t word = 0; word < sizeof ray / 4; word++)
            memcpy((char *)&ray + 4 * word, (char *)arguments->ray + 4 * (word * n + i), 4);
        bool instanced = hit.instID[0] != RTC_INVALID_GEOMETRY_ID;
        const Instance *instance = &query->rays->snapshot->instances.items[instanced ? hit.instID[0] : hit.geomID];
        Surface surface = instance_surface(instance, part_of(instance->mesh, hit.primID));
        bool from_behind = (ray.dir_x * hit.Ng_x + ray.dir_y * hit.Ng_y + ray.dir_z * hit.Ng_z > 0) !=
                           (instance->mirrored && !instanced);
        bool passes = query->kind == RAY_LIGHT ? !instance->object->casts_shadow : surface.one_sided && from_behind;
        if (!passes && surface_is_cut(&surface, instance->mesh))
            passes = surface.alpha *
                         pattern_at(instance->mesh, &surface, hit.primID, VEC3(1 - hit.u - hit.v, hit.u, hit.v)).w <
                     surface.alpha_cutoff;
        if (passes) arguments->valid[i] = 0;
    }
}

static void attach(RTCScene scene, RTCGeometry geometry, unsigned id) {
    rtcCommitGeometry(geometry);
    rtcAttachGeometryByID(scene, geometry, id);
    rtcReleaseGeometry(geometry);
}

static RTCGeometry triangles_of(const Mesh *mesh, const mat4s *world_from_mesh) {
    RTCGeometry geometry = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE);
    rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, mesh->indices.items, 0,
                               3 * sizeof(uint32_t), mesh_triangles(mesh));
    if (world_from_mesh) {
        vec3s *positions = rtcSetNewGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3,
                                                   sizeof(vec3s), mesh->vertices.count);
        for (size_t i = 0; positions && i < mesh->vertices.count; i++)
            positions[i] = transform_point(world_from_mesh, mesh->vertices.items[i].position);
    } else {
        rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, mesh->vertices.items, 0,
                                   sizeof(Vertex), mesh->vertices.count);
    }
    return geometry;
}

static RTCGeometry with_filter(RTCGeometry geometry) {
    rtcSetGeometryIntersectFilterFunction(geometry, filter);
    rtcSetGeometryOccludedFilterFunction(geometry, filter);
    return geometry;
}

static RTCScene robust_scene(void) {
    RTCScene scene = rtcNewScene(device);
    rtcSetSceneFlags(scene, RTC_SCENE_FLAG_ROBUST);
    return scene;
}

static void release_scene(void *scene) { rtcReleaseScene(scene); }

static RTCScene scene_of_mesh(Mesh *mesh) {
    if (!mesh->shared.attached[ATTACHED_RAYS].data) {
        RTCScene scene = robust_scene();
        attach(scene, with_filter(triangles_of(mesh, NULL)), 0);
        rtcCommitScene(scene);
        shared_attach(&mesh->shared, ATTACHED_RAYS, scene, release_scene);
    }
    return mesh->shared.attached[ATTACHED_RAYS].data;
}

/* Embree inverts an instance's matrix, so one that flattens its mesh gets triangles of its own. */
static RTCGeometry geometry_of(const Instance *instance) {
    const mat4s *m = &instance->world_from_mesh;
    float longest =
        glms_vec3_max(VEC3(glms_vec4_norm(m->col[0]), glms_vec4_norm(m->col[1]), glms_vec4_norm(m->col[2])));
    if (!(fabsf(glms_mat3_det(glms_mat4_pick3(*m))) > 1e-4f * longest * longest * longest))
        return with_filter(triangles_of(instance->mesh, m));
    RTCGeometry geometry = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_INSTANCE);
    rtcSetGeometryInstancedScene(geometry, scene_of_mesh(instance->mesh));
    rtcSetGeometryTransform(geometry, 0, RTC_FORMAT_FLOAT4X4_COLUMN_MAJOR, m);
    return geometry;
}

/* With `flat`, instances get triangles of their own, which only light may be traced against. Those go without Embree's
 * robust mode, which costs a third more to stop the rare ray that slips along an edge. */
static Rays *build(const Snapshot *snapshot, bool (*wanted)(const Instance *), bool flat, Error *error) {
    if (!device) {
        char settings[32];
        snprintf(settings, sizeof settings, "threads=%d", parallel_threads());
        device = rtcNewDevice(settings);
    }
    Rays *rays = embree_ok(error) ? allocate(1, sizeof *rays, error) : NULL;
    if (!rays) return NULL;
    *rays = (Rays){.snapshot = snapshot, .scene = flat ? rtcNewScene(device) : robust_scene()};
    for (unsigned i = 0; i < snapshot->instances.count; i++) {
        const Instance *instance = &snapshot->instances.items[i];
        if (wanted && !wanted(instance)) continue;
        bool cut = false;
        for (size_t p = 0; p < instance->mesh->parts.count; p++) {
            Surface surface = instance_surface(instance, &instance->mesh->parts.items[p]);
            cut |= surface_is_cut(&surface, instance->mesh);
            rays->filtered[RAY_CAMERA] |= cut || surface.one_sided;
        }
        rays->filtered[RAY_LIGHT] |= cut || !instance->object->casts_shadow;
        RTCGeometry geometry = flat ? triangles_of(instance->mesh, &instance->world_from_mesh) : geometry_of(instance);
        attach(rays->scene, flat && cut ? with_filter(geometry) : geometry, i);
    }
    rtcCommitScene(rays->scene);
    if (embree_ok(error)) return rays;
    rays_free(rays);
    return NULL;
}

Rays *rays_new(const Snapshot *snapshot, bool (*wanted)(const Instance *), Error *error) {
    return build(snapshot, wanted, false, error);
}

static bool casts(const Instance *instance) { return instance->object->casts_shadow; }

Rays *rays_of_casters(const Snapshot *snapshot, Error *error) {
    enum { MOST_FLAT_TRIANGLES = 4000000 };
    size_t triangles = 0;
    for (size_t i = 0; i < snapshot->instances.count; i++)
        triangles += mesh_triangles(snapshot->instances.items[i].mesh);
    return build(snapshot, casts, triangles <= MOST_FLAT_TRIANGLES, error);
}

void rays_free(Rays *rays) {
    if (rays) rtcReleaseScene(rays->scene);
    free(rays);
}

static Query query_of(const Rays *rays, RayKind kind) {
    Query query = {.rays = rays, .kind = kind};
    query_context_start(&query.base);
    return query;
}

static struct RTCRay ray_of(vec3s o, vec3s d, float near, float far) {
    bool sound = glms_vec3_isvalid(o) && glms_vec3_isvalid(d);
    if (!sound) o = d = VEC3(1, 1, 1);
    return (struct RTCRay){.org_x = o.x,
                           .org_y = o.y,
                           .org_z = o.z,
                           .tnear = near,
                           .dir_x = d.x,
                           .dir_y = d.y,
                           .dir_z = d.z,
                           .tfar = sound ? far : 0,
                           .mask = UINT32_MAX};
}

static void describe(Hit *hit, vec3s weights, vec3s direction) {
    const Instance *instance = hit->instance;
    vec3s corners[3], normal = VEC3(0, 0, 0);
    instance_corners(instance, hit->triangle, corners);
    for (int c = 0; c < 3; c++) {
        normal = along(
            normal, transform_normal(&instance->world_from_mesh, mesh_corner(instance->mesh, hit->triangle, c)->normal),
            weights.raw[c]);
    }
    hit->position = along(along(corners[0], glms_vec3_sub(corners[1], corners[0]), weights.y),
                          glms_vec3_sub(corners[2], corners[0]), weights.z);
    hit->weights = weights;
    hit->face = unit(triangle_cross(corners[0], corners[1], corners[2]));
    if (glms_vec3_dot(hit->face, direction) > 0) hit->face = glms_vec3_negate(hit->face);
    hit->slack = contact_slack(instance, hit->triangle, corners, hit->face, hit->position);
    hit->normal = glms_vec3_eq(normal, 0)
                      ? hit->face
                      : unit(glms_vec3_dot(normal, hit->face) < 0 ? glms_vec3_negate(normal) : normal);
    hit->surface = instance_surface(instance, part_of(instance->mesh, hit->triangle));
    hit->surface.color =
        glms_vec3_mul(hit->surface.color, glms_vec3(pattern_at(instance->mesh, &hit->surface, hit->triangle, weights)));
}

bool rays_hit(const Rays *rays, RayKind kind, vec3s origin, vec3s direction, float near, float far, Hit *hit) {
    Query query = query_of(rays, kind);
    struct RTCRayHit ray = {.ray = ray_of(origin, direction, near, far),
                            .hit = {.geomID = RTC_INVALID_GEOMETRY_ID, .instID = {RTC_INVALID_GEOMETRY_ID}}};
    embree_intersect(rays->scene, &query.base, &ray);
    if (ray.hit.geomID == RTC_INVALID_GEOMETRY_ID) return false;
    hit->instance = &rays->snapshot->instances
                         .items[ray.hit.instID[0] != RTC_INVALID_GEOMETRY_ID ? ray.hit.instID[0] : ray.hit.geomID];
    hit->triangle = ray.hit.primID;
    hit->distance = ray.ray.tfar;
    describe(hit, VEC3(1 - ray.hit.u - ray.hit.v, ray.hit.u, ray.hit.v), direction);
    return true;
}

bool rays_blocked(const Rays *rays, vec3s origin, vec3s direction, float far) {
    Query query = query_of(rays, RAY_LIGHT);
    struct RTCRay ray = ray_of(origin, direction, 0, far);
    embree_occluded(rays->scene, &query.base, &ray);
    return ray.tfar < 0;
}

bool rays_blocked_between(const Rays *rays, vec3s from, vec3s to) {
    return rays_blocked(rays, from, glms_vec3_sub(to, from), 1 - 2 * ROUNDINGS * FLT_EPSILON);
}

void rays_mask_packet(const Rays *rays, vec3s origin, const Packet *packet, float weights[PACKET_RAYS]) {
    _Alignas(64) int valid[PACKET_RAYS];
    struct RTCRay16 ray;
    memcpy(ray.dir_x, packet->x, sizeof packet->x);
    memcpy(ray.dir_y, packet->y, sizeof packet->y);
    memcpy(ray.dir_z, packet->z, sizeof packet->z);
    for (int i = 0; i < PACKET_RAYS; i++) {
        valid[i] = weights[i] > 0 ? -1 : 0;
        ray.org_x[i] = origin.x, ray.org_y[i] = origin.y, ray.org_z[i] = origin.z;
        ray.tnear[i] = ray.time[i] = 0;
        ray.tfar[i] = INFINITY;
        ray.mask[i] = UINT32_MAX;
        ray.id[i] = ray.flags[i] = 0;
    }
    Query query = query_of(rays, RAY_LIGHT);
    embree_occluded_packet(valid, rays->scene, &query.base, &ray);
    for (int i = 0; i < PACKET_RAYS; i++) weights[i] = ray.tfar[i] < 0 ? 0 : weights[i];
}

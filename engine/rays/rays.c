#include "rays/rays_scene.h"

typedef struct {
    QueryContext base;
    const Rays *rays;
    RayKind kind;
} Query;

vec2s triangle_uv(const Mesh *mesh, uint32_t triangle, vec3s weights) {
    vec2s uv = VEC2(0, 0);
    for (int c = 0; c < 3; c++) uv = glms_vec2_muladds(mesh_corner(mesh, triangle, c)->uv, weights.raw[c], uv);
    return uv;
}

vec4s triangle_color(const Mesh *mesh, uint32_t triangle, vec3s weights) {
    if (!mesh->has_colors) return VEC4(1, 1, 1, 1);
    vec4s color = VEC4(0, 0, 0, 0);
    for (int c = 0; c < 3; c++)
        for (int i = 0; i < 4; i++)
            color.raw[i] += weights.raw[c] * (float)mesh_corner(mesh, triangle, c)->color[i] / UINT16_MAX;
    return color;
}

/* The colour and alpha that the texture and the vertices give at a point of a triangle. */
static vec4s pattern_at(const Mesh *mesh, const Surface *surface, uint32_t triangle, vec3s weights) {
    vec4s color = triangle_color(mesh, triangle, weights);
    return surface->texture ? glms_vec4_mul(color, surface_sample(surface, triangle_uv(mesh, triangle, weights)))
                            : color;
}

bool triangle_has_hole(const Mesh *mesh, const Surface *surface, uint32_t triangle, vec3s weights) {
    return surface->alpha * pattern_at(mesh, surface, triangle, weights).w < surface->alpha_cutoff;
}

static bool is_hole(const Mesh *mesh, const Piece *piece, uint32_t triangle, vec3s weights) {
    return piece->cut && triangle_has_hole(mesh, &piece->surface, triangle, weights);
}

void rays_filter(const struct RTCFilterFunctionNArguments *arguments) {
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
        const Piece *piece = piece_hit(query->rays, &hit);
        const Instance *instance = &query->rays->snapshot->instances.items[piece->instance];
        bool from_behind = (ray.dir_x * hit.Ng_x + ray.dir_y * hit.Ng_y + ray.dir_z * hit.Ng_z > 0) !=
                           (instance->mirrored && piece->positions);
        bool passes = query->kind == RAY_LIGHT ? !piece->casts : piece->surface.one_sided && from_behind;
        passes |= piece->part->doubled && from_behind;
        if (passes ||
            is_hole(instance->mesh, piece, piece->part->first + hit.primID, VEC3(1 - hit.u - hit.v, hit.u, hit.v)))
            arguments->valid[i] = 0;
    }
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

static void locate(const Rays *rays, const Piece *piece, uint32_t triangle, vec3s weights, vec3s direction, Hit *hit) {
    const Instance *instance = hit->instance = &rays->snapshot->instances.items[piece->instance];
    const Mesh *mesh = instance->mesh;
    vec3s corners[3];
    if (!piece->positions) instance_corners(instance, triangle, corners);
    else
        for (size_t c = 0; c < 3; c++) corners[c] = piece->positions[mesh->indices.items[3 * (size_t)triangle + c]];
    hit->part = piece->part;
    hit->triangle = triangle;
    hit->weights = weights;
    hit->position = along(along(corners[0], glms_vec3_sub(corners[1], corners[0]), weights.y),
                          glms_vec3_sub(corners[2], corners[0]), weights.z);
    hit->face = unit(triangle_cross(corners[0], corners[1], corners[2]));
    if (glms_vec3_dot(hit->face, direction) > 0) hit->face = glms_vec3_negate(hit->face);
    hit->slack = piece->positions ? contact_slack_in_world(corners, hit->face, hit->position)
                                  : contact_slack(instance, triangle, corners, hit->face, hit->position);
}

static void describe(const Rays *rays, const Piece *piece, uint32_t triangle, vec3s weights, vec3s direction,
                     Hit *hit) {
    locate(rays, piece, triangle, weights, direction, hit);
    hit_shade(hit, &piece->surface, NULL);
}

bool rays_hit(const Rays *rays, RayKind kind, vec3s origin, vec3s direction, float near, float far, Hit *hit) {
    Query query = query_of(rays, kind);
    struct RTCRayHit ray = {.ray = ray_of(origin, direction, near, far),
                            .hit = {.geomID = RTC_INVALID_GEOMETRY_ID, .instID = {RTC_INVALID_GEOMETRY_ID}}};
    embree_intersect(rays->scene, &query.base, &ray);
    if (ray.hit.geomID == RTC_INVALID_GEOMETRY_ID) return false;
    const Piece *piece = piece_hit(rays, &ray.hit);
    hit->distance = ray.ray.tfar;
    describe(rays, piece, piece->part->first + ray.hit.primID, VEC3(1 - ray.hit.u - ray.hit.v, ray.hit.u, ray.hit.v),
             direction, hit);
    return true;
}

float rays_distance(const Rays *rays, vec3s origin, vec3s direction) {
    Query query = query_of(rays, RAY_LIGHT);
    struct RTCRayHit ray = {.ray = ray_of(origin, direction, 0, INFINITY),
                            .hit = {.geomID = RTC_INVALID_GEOMETRY_ID, .instID = {RTC_INVALID_GEOMETRY_ID}}};
    embree_intersect(rays->scene, &query.base, &ray);
    return ray.ray.tfar;
}

bool rays_point(const Rays *rays, TriangleId id, vec3s weights, vec3s seen_from, Hit *hit) {
    const Piece *piece = &rays->pieces.items[rays->first_pieces[id.instance] + id.part];
    const Instance *instance = &rays->snapshot->instances.items[id.instance];
    if (is_hole(instance->mesh, piece, id.triangle, weights)) return false;
    vec3s corner = transform_point(&instance->world_from_mesh, mesh_corner(instance->mesh, id.triangle, 0)->position);
    describe(rays, piece, id.triangle, weights, glms_vec3_sub(corner, seen_from), hit);
    hit->distance = glms_vec3_distance(hit->position, seen_from);
    return true;
}

bool rays_blocked(const Rays *rays, vec3s origin, vec3s direction, float far) {
    Query query = query_of(rays, RAY_LIGHT);
    struct RTCRay ray = ray_of(origin, direction, 0, far);
    embree_occluded(rays->scene, &query.base, &ray);
    return ray.tfar < 0;
}

bool rays_blocked_between(const Rays *rays, vec3s from, vec3s to) {
    return rays_blocked(rays, from, glms_vec3_sub(to, from), ALMOST_ALL_THE_WAY);
}

static void fill_packet(struct RTCRay16 *ray, vec3s origin, const Packet *packet) {
    memcpy(ray->dir_x, packet->x, sizeof packet->x);
    memcpy(ray->dir_y, packet->y, sizeof packet->y);
    memcpy(ray->dir_z, packet->z, sizeof packet->z);
    for (int i = 0; i < PACKET_RAYS; i++) {
        ray->org_x[i] = origin.x, ray->org_y[i] = origin.y, ray->org_z[i] = origin.z;
        ray->tnear[i] = ray->time[i] = 0;
        ray->tfar[i] = INFINITY;
        ray->mask[i] = UINT32_MAX;
        ray->id[i] = ray->flags[i] = 0;
    }
}

void rays_mask_packet(const Rays *rays, vec3s origin, const Packet *packet, float weights[PACKET_RAYS]) {
    _Alignas(64) int valid[PACKET_RAYS];
    struct RTCRay16 ray;
    for (int i = 0; i < PACKET_RAYS; i++) valid[i] = weights[i] > 0 ? -1 : 0;
    fill_packet(&ray, origin, packet);
    Query query = query_of(rays, RAY_LIGHT);
    embree_occluded_packet(valid, rays->scene, &query.base, &ray);
    for (int i = 0; i < PACKET_RAYS; i++) weights[i] = ray.tfar[i] < 0 ? 0 : weights[i];
}

void rays_measure_packet(const Rays *rays, vec3s origin, const Packet *packet, float distances[PACKET_RAYS]) {
    _Alignas(64) int valid[PACKET_RAYS];
    struct RTCRayHit16 found;
    for (int i = 0; i < PACKET_RAYS; i++) {
        valid[i] = -1;
        found.hit.geomID[i] = found.hit.instID[0][i] = RTC_INVALID_GEOMETRY_ID;
    }
    fill_packet(&found.ray, origin, packet);
    Query query = query_of(rays, RAY_LIGHT);
    embree_intersect_packet(valid, rays->scene, &query.base, &found);
    memcpy(distances, found.ray.tfar, sizeof found.ray.tfar);
}

static void fill_bundle(struct RTCRay16 *ray, int valid[PACKET_RAYS], const Bundle *bundle, float near, float far) {
    *ray = (struct RTCRay16){0};
    for (int i = 0; i < PACKET_RAYS; i++) {
        valid[i] = i < bundle->count ? -1 : 0;
        if (!valid[i]) continue;
        struct RTCRay one = ray_of(bundle->origins[i], bundle->directions[i], near, far);
        ray->org_x[i] = one.org_x, ray->org_y[i] = one.org_y, ray->org_z[i] = one.org_z;
        ray->dir_x[i] = one.dir_x, ray->dir_y[i] = one.dir_y, ray->dir_z[i] = one.dir_z;
        ray->tnear[i] = one.tnear, ray->tfar[i] = one.tfar, ray->mask[i] = one.mask;
    }
}

void rays_hit_bundle(const Rays *rays, RayKind kind, const Bundle *bundle, float near, float far, Hit *hits) {
    _Alignas(64) int valid[PACKET_RAYS];
    struct RTCRayHit16 found;
    fill_bundle(&found.ray, valid, bundle, near, far);
    for (int i = 0; i < PACKET_RAYS; i++) found.hit.geomID[i] = found.hit.instID[0][i] = RTC_INVALID_GEOMETRY_ID;
    Query query = query_of(rays, kind);
    embree_intersect_packet(valid, rays->scene, &query.base, &found);
    for (int i = 0; i < bundle->count; i++) {
        hits[i].instance = NULL;
        if (found.hit.geomID[i] == RTC_INVALID_GEOMETRY_ID) continue;
        const Piece *piece =
            piece_hit(rays, &(struct RTCHit){.geomID = found.hit.geomID[i], .instID = {found.hit.instID[0][i]}});
        float u = found.hit.u[i], v = found.hit.v[i];
        hits[i].distance = found.ray.tfar[i];
        locate(rays, piece, piece->part->first + found.hit.primID[i], VEC3(1 - u - v, u, v), bundle->directions[i],
               &hits[i]);
    }
}

void rays_block_bundle(const Rays *rays, const Bundle *bundle, float far, bool *blocked) {
    _Alignas(64) int valid[PACKET_RAYS];
    struct RTCRay16 ray;
    fill_bundle(&ray, valid, bundle, 0, far);
    Query query = query_of(rays, RAY_LIGHT);
    embree_occluded_packet(valid, rays->scene, &query.base, &ray);
    for (int i = 0; i < bundle->count; i++) blocked[i] = ray.tfar[i] < 0;
}

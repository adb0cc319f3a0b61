#include "techniques/sky/sky_visibility.h"

#include "base/harmonics.h"
#include "base/random.h"

/* A ray's origin is moved by this share of its distance to the triangle's middle, and by at least this share of the
 * largest coordinate, which is well above a float's rounding. */
#define INWARD_SHARE 5e-4f
#define ROUNDING_SHARE 2e-6f

SamplePoint sample_point_on(const Instance *instance, uint32_t triangle, vec3s position, vec3s normal, bool back) {
    const mat4s *m = &instance->world_from_mesh;
    vec3s corners[3], middle = VEC3(0, 0, 0), reach = glms_vec3_abs(glms_vec3(m->col[3]));
    for (int c = 0; c < 3; c++) {
        corners[c] = transform_point(m, mesh_corner(instance->mesh, triangle, c)->position);
        middle = along(middle, corners[c], 1.0f / 3);
        reach = glms_vec3_maxv(reach, glms_vec3_abs(corners[c]));
    }
    SamplePoint sample = {transform_point(m, position), transform_normal(m, normal)};
    if (glms_vec3_eq(sample.normal, 0)) sample.normal = unit(triangle_cross(corners[0], corners[1], corners[2]));
    if (glms_vec3_eq(sample.normal, 0)) sample.normal = VEC3(0, 1, 0);
    if (back) sample.normal = glms_vec3_negate(sample.normal);
    vec3s inward = glms_vec3_sub(middle, sample.origin);
    float step = MAX(INWARD_SHARE * glms_vec3_norm(inward), ROUNDING_SHARE * glms_vec3_max(reach));
    inward = unit(along(inward, sample.normal, -glms_vec3_dot(inward, sample.normal)));
    sample.origin = along(along(sample.origin, inward, step), sample.normal, step);
    return sample;
}

SamplePoint sample_point_inside(const Instance *instance, uint32_t triangle, vec3s position, vec3s normal, bool back) {
    vec3s corners[3], reach = glms_vec3_abs(glms_vec3(instance->world_from_mesh.col[3]));
    instance_corners(instance, triangle, corners);
    for (int c = 0; c < 3; c++) reach = glms_vec3_maxv(reach, glms_vec3_abs(corners[c]));
    SamplePoint sample = sample_point_on(instance, triangle, position, normal, back);
    vec3s face = unit(triangle_cross(corners[0], corners[1], corners[2]));
    float lift = ROUNDING_SHARE * glms_vec3_max(reach);
    sample.origin = along(sample.origin, face, copysignf(lift, glms_vec3_dot(face, sample.normal)));
    return sample;
}

bool back_is_sealed(const Instance *instance, const Part *part, uint32_t triangle, vec3s normal) {
    if (!part->closed || !instance->object->casts_shadow) return false;
    Surface surface = instance_surface(instance, part);
    return !surface_is_cut(&surface, instance->mesh) && glms_mat3_det(glms_mat4_pick3(instance->world_from_mesh)) > 0 &&
           glms_vec3_dot(normal, mesh_cross(instance->mesh, triangle)) > 0;
}

Box casters_bounds(const Snapshot *group) {
    Box bounds = BOX_EMPTY;
    for (size_t i = 0; i < group->instances.count; i++)
        if (group->instances.items[i].object->casts_shadow)
            bounds = box_union(bounds, group->instances.items[i].bounds);
    return bounds;
}

static int by_axis(const void *left, const void *right, void *axis) {
    float a = ((const vec3s *)left)->raw[*(int *)axis], b = ((const vec3s *)right)->raw[*(int *)axis];
    return (a > b) - (a < b);
}

/* Orders directions so that each packet's lie close together. */
static void cluster(vec3s *directions, int count) {
    if (count <= PACKET_RAYS) return;
    Box box = BOX_EMPTY;
    for (int i = 0; i < count; i++) box = box_with(box, directions[i]);
    vec3s size = box_size(box);
    int axis = size.x >= MAX(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2;
    qsort_r(directions, (size_t)count, sizeof *directions, by_axis, &axis);
    int half = (count + PACKET_RAYS - 1) / PACKET_RAYS / 2 * PACKET_RAYS;
    cluster(directions, half);
    cluster(directions + half, count - half);
}

static void add_direction(Directions *directions, int index, vec3s direction) {
    int n = directions->bands * directions->bands, packet = index / PACKET_RAYS, ray = index % PACKET_RAYS;
    float *basis = directions->basis + (size_t)index * n, *moments = directions->moments + (size_t)packet * 3 * n;
    directions->packets[packet].x[ray] = direction.x;
    directions->packets[packet].y[ray] = direction.y;
    directions->packets[packet].z[ray] = direction.z;
    harmonics_basis(directions->bands, direction, basis);
    for (int i = 0; i < 3 * n; i++) moments[i] += direction.raw[i / n] * basis[i % n];
}

bool directions_make(Directions *directions, int count, int bands, bool jittered, Error *error) {
    int side = (int)lround(sqrt(count));
    if (jittered) count = side * side;
    size_t packets = (size_t)(count + PACKET_RAYS - 1) / PACKET_RAYS, n = (size_t)bands * (size_t)bands;
    *directions = (Directions){bands, (int)packets, allocate(packets, sizeof(Packet), error),
                               allocate(packets * PACKET_RAYS * n, sizeof(float), error),
                               allocate(packets * 3 * n, sizeof(float), error)};
    vec3s *list = allocate((size_t)count, sizeof *list, error);
    bool ok = list && directions->packets && directions->basis && directions->moments;
    uint64_t random = 0;
    for (int i = 0; ok && i < count; i++) {
        vec2s cell = glms_vec2_add(VEC2(i % side, floor((double)i / side)), random_pair(&random));
        list[i] = even_direction(jittered ? glms_vec2_divs(cell, (float)side) : lattice_point(i, count, VEC2(0.5, 0)));
    }
    if (ok) cluster(list, count);
    for (int i = 0; ok && i < count; i++) add_direction(directions, i, list[i]);
    free(list);
    return ok;
}

void directions_free(Directions *directions) {
    free(directions->packets);
    free(directions->basis);
    free(directions->moments);
    *directions = (Directions){0};
}

void transfer_open(int bands, vec3s normal, float *transfer) {
    harmonics_basis(bands, normal, transfer);
    for (int i = 0; i < bands * bands; i++) transfer[i] *= harmonics_cosine(harmonics_band(i));
}

static void add_rows(float *restrict sum, const float *restrict rows, const float *weights, int count, int n) {
    for (int row = 0; row < count; row++)
        for (int i = 0; weights[row] != 0 && i < n; i++) sum[i] += weights[row] * rows[row * n + i];
}

/* Dividing by the sum of the cosines, not by its expected value, makes an open surface exact under an even sky. */
void transfer_by_rays(const Occluders *occluders, const Directions *directions, SamplePoint sample, float *transfer) {
    int n = directions->bands * directions->bands;
    float sum[MOST_HARMONICS] = {0}, cosines[PACKET_RAYS] = {0}, total = 0;
    for (int p = occluders_are_behind(occluders, sample) ? directions->packet_count : 0; p < directions->packet_count;
         p++) {
        const Packet *packet = &directions->packets[p];
        float weights[PACKET_RAYS];
        int above = 0, open = 0;
        for (int i = 0; i < PACKET_RAYS; i++) {
            float cosine =
                sample.normal.x * packet->x[i] + sample.normal.y * packet->y[i] + sample.normal.z * packet->z[i];
            above += cosine > 0;
            cosines[i] += weights[i] = MAX(cosine, 0);
        }
        if (above == 0) continue;
        rays_mask_packet(occluders->rays, sample.origin, packet, weights);
        for (int i = 0; i < PACKET_RAYS; i++) open += weights[i] > 0;
        if (open == PACKET_RAYS) add_rows(sum, directions->moments + (size_t)p * 3 * n, sample.normal.raw, 3, n);
        else if (open > 0) add_rows(sum, directions->basis + (size_t)p * PACKET_RAYS * n, weights, PACKET_RAYS, n);
    }
    for (int i = 0; i < PACKET_RAYS; i++) total += cosines[i];
    if (total == 0) transfer_open(directions->bands, sample.normal, transfer);
    for (int i = 0; total > 0 && i < n; i++) transfer[i] = sum[i] / total;
}

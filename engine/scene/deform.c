#include "scene/deform.h"

#include "base/limits.h"

void deformation_free(Deformation *deformation) {
    free(deformation->influences.items);
    free(deformation->deltas.items);
}

static int by_target(const void *left, const void *right) {
    const MorphDelta *a = left, *b = right;
    if (a->target != b->target) return a->target < b->target ? -1 : 1;
    return (a->vertex > b->vertex) - (a->vertex < b->vertex);
}

/* A vertex of the draft may have become none or several, which are chained: `heads` has the first of each, plus 1. */
static bool renumber_deltas(const Deformation *draft, const Mesh *mesh, Deformation *result, Error *error) {
    size_t sources = 0;
    for (size_t v = 0; v < mesh->sources.count; v++) sources = MAX(sources, (size_t)mesh->sources.items[v] + 1);
    uint32_t *heads = allocate(sources + mesh->sources.count, sizeof *heads, error);
    if (!heads) return false;
    uint32_t *next = heads + sources;
    for (uint32_t v = 0; v < mesh->sources.count; v++) {
        next[v] = heads[mesh->sources.items[v]];
        heads[mesh->sources.items[v]] = v + 1;
    }
    bool ok = true;
    for (size_t i = 0; i < draft->deltas.count; i++) {
        MorphDelta delta = draft->deltas.items[i];
        for (uint32_t link = delta.vertex < sources ? heads[delta.vertex] : 0; ok && link; link = next[link - 1]) {
            delta.vertex = link - 1;
            ok = ARRAY_PUSH(result->deltas, delta, error);
        }
    }
    free(heads);
    if (result->deltas.count) qsort(result->deltas.items, result->deltas.count, sizeof(MorphDelta), by_target);
    return ok;
}

bool deformation_finish(Deformation *deformation, const Mesh *mesh, Error *error) {
    size_t stride = deformation->stride;
    Deformation result = {.stride = deformation->stride, .remake_normals = deformation->remake_normals};
    result.influences.count = stride * mesh->sources.count;
    bool ok = ARRAY_RESERVE(result.influences, result.influences.count, error) &&
              renumber_deltas(deformation, mesh, &result, error);
    for (size_t v = 0; ok && stride && v < mesh->sources.count; v++)
        memcpy(&result.influences.items[stride * v], &deformation->influences.items[stride * mesh->sources.items[v]],
               stride * sizeof(Influence));
    deformation_free(deformation);
    *deformation = result;
    return ok;
}

/* In floats where they suffice, which is much quicker than `unit`. */
static inline vec3s normalized(vec3s v) {
    float square = v.x * v.x + v.y * v.y + v.z * v.z;
    if (!(square > FLT_MIN && square < FLT_MAX)) return unit(v);
    float inverse = 1 / sqrtf(square);
    return VEC3(v.x * inverse, v.y * inverse, v.z * inverse);
}

static size_t end_of_target(const Deformation *deformation, size_t first) {
    const MorphDelta *deltas = deformation->deltas.items;
    size_t last = first, end = deformation->deltas.count;
    while (end - last > 1) {
        size_t middle = (last + end) / 2;
        *(deltas[middle].target == deltas[first].target ? &last : &end) = middle;
    }
    return end;
}

/* Leaves normals and tangents with any length. Gives whether any target has a weight. */
static bool add_targets(Mesh *mesh, const Deformation *deformation, const double *weights) {
    const MorphDelta *deltas = deformation->deltas.items;
    bool any = false;
    for (size_t first = 0, end; first < deformation->deltas.count; first = end) {
        end = end_of_target(deformation, first);
        float weight = (float)weights[deltas[first].target];
        any |= weight != 0;
        for (const MorphDelta *delta = deltas + first; weight != 0 && delta < deltas + end; delta++) {
            Vertex *vertex = &mesh->vertices.items[delta->vertex];
            vertex->position = along(vertex->position, delta->position, weight);
            vertex->normal = along(vertex->normal, delta->normal, weight);
            if (!mesh->tangents.count) continue;
            vec4s *tangent = &mesh->tangents.items[delta->vertex];
            *tangent = glms_vec4(along(glms_vec3(*tangent), delta->tangent, weight), tangent->w);
        }
    }
    return any;
}

static void normals_from_triangles(Mesh *mesh) {
    for (size_t v = 0; v < mesh->vertices.count; v++) mesh->vertices.items[v].normal = VEC3(0, 0, 0);
    for (size_t t = 0; t < mesh_triangles(mesh); t++) {
        vec3s cross = mesh_cross(mesh, t);
        for (size_t corner = 3 * t; corner < 3 * t + 3; corner++) {
            vec3s *normal = &mesh->vertices.items[mesh->indices.items[corner]].normal;
            *normal = along(*normal, cross, 1);
        }
    }
}

static void normalize_frames(Mesh *mesh) {
    for (Vertex *vertex = mesh->vertices.items; vertex < mesh->vertices.items + mesh->vertices.count; vertex++)
        vertex->normal = normalized(vertex->normal);
    for (size_t v = 0; v < mesh->tangents.count; v++)
        mesh->tangents.items[v] = glms_vec4(normalized(glms_vec3(mesh->tangents.items[v])), mesh->tangents.items[v].w);
}

/* Four floats that the compiler keeps in one register. */
typedef float Lanes __attribute__((vector_size(16)));

static inline Lanes lanes_at(const void *floats) {
    Lanes lanes;
    memcpy(&lanes, floats, sizeof lanes);
    return lanes;
}

static inline vec3s lanes_vector(Lanes v) { return VEC3(v[0], v[1], v[2]); }
static inline Lanes lanes_turned(Lanes v) { return (Lanes){v[1], v[2], v[0], v[3]}; }

/* Linear blend skinning. Normals go by the cofactors, which keeps them square to a stretched surface. */
static void skin(Mesh *mesh, const Deformation *deformation, const mat4s *joints) {
    for (size_t v = 0, stride = deformation->stride; v < mesh->vertices.count; v++) {
        const Influence *influences = &deformation->influences.items[stride * v];
        Lanes x = {0}, y = {0}, z = {0}, shift = {0};
        for (size_t i = 0; i < stride && influences[i].weight != 0; i++) {
            const vec4s *columns = joints[influences[i].joint].col;
            x += influences[i].weight * lanes_at(&columns[0]);
            y += influences[i].weight * lanes_at(&columns[1]);
            z += influences[i].weight * lanes_at(&columns[2]);
            shift += influences[i].weight * lanes_at(&columns[3]);
        }
        Vertex *vertex = &mesh->vertices.items[v];
        vec3s p = vertex->position, n = vertex->normal;
        vertex->position = lanes_vector(x * p.x + y * p.y + z * p.z + shift);
        Lanes x1 = lanes_turned(x), y1 = lanes_turned(y), z1 = lanes_turned(z);
        Lanes normal = (y * z1 - y1 * z) * n.x + (z * x1 - z1 * x) * n.y + (x * y1 - x1 * y) * n.z;
        vertex->normal = normalized(lanes_vector(lanes_turned(normal)));
        if (!mesh->tangents.count) continue;
        vec4s t = mesh->tangents.items[v];
        mesh->tangents.items[v] = glms_vec4(normalized(lanes_vector(x * t.x + y * t.y + z * t.z)), t.w);
    }
}

/* A position is read with the float that follows it, so that each step is one instruction. */
static Box leaf_bounds(const Mesh *mesh, const Node *leaf) {
    const uint32_t *indices = mesh->indices.items + 3 * (size_t)leaf->first;
    vec4 low, high, position;
    memcpy(low, &mesh->vertices.items[indices[0]], sizeof low);
    glm_vec4_copy(low, high);
    for (size_t i = 1; i < 3 * (size_t)leaf->count; i++) {
        memcpy(position, &mesh->vertices.items[indices[i]], sizeof position);
        glm_vec4_minv(low, position, low);
        glm_vec4_maxv(high, position, high);
    }
    return (Box){VEC3(low[0], low[1], low[2]), VEC3(high[0], high[1], high[2])};
}

/* Children come after their parents. */
static void refit(Mesh *mesh) {
    Node *nodes = mesh->nodes.items;
    for (size_t i = mesh->nodes.count; i-- > 0;)
        nodes[i].bounds = nodes[i].second_child ? box_union(nodes[i + 1].bounds, nodes[nodes[i].second_child].bounds)
                                                : leaf_bounds(mesh, &nodes[i]);
    mesh->bounds = BOX_EMPTY;
    for (Part *part = mesh->parts.items; part < mesh->parts.items + mesh->parts.count; part++) {
        part->closed = part->convex = part->faceted = false;
        part->slope = -1;
        mesh->bounds = box_union(mesh->bounds, nodes[part->root].bounds);
    }
}

static bool is_within_limit(const Mesh *mesh) {
    bool within = true;
    for (size_t v = 0; v < mesh->vertices.count; v++) {
        vec3s p = mesh->vertices.items[v].position;
        within &= fabsf(p.x) + fabsf(p.y) + fabsf(p.z) <= 3 * (float)LIMIT_COORDINATE;
    }
    return within;
}

Mesh *mesh_deformed(Mesh *rest, const Deformation *deformation, const double *weights, const mat4s *joints,
                    Error *error) {
    Mesh *mesh = mesh_copy_to_deform(rest, error);
    if (!mesh) return NULL;
    bool morphed = weights && add_targets(mesh, deformation, weights);
    if (morphed && deformation->remake_normals) normals_from_triangles(mesh);
    if (joints) skin(mesh, deformation, joints);
    else if (morphed) normalize_frames(mesh);
    refit(mesh);
    if (is_within_limit(mesh)) return mesh;
    error_set(error, "its pose takes a vertex past the limit of %g units", LIMIT_COORDINATE);
    shared_release(mesh);
    return NULL;
}

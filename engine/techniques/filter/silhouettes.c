#include "techniques/filter/silhouettes.h"

#include <meshoptimizer.h>

#define NO_WING UINT32_MAX

/* By the indices of vertices. The wings are the third corners of its two triangles; any other number of triangles makes
 * it a silhouette from everywhere. */
typedef struct {
    uint32_t ends[2], wings[2];
} Edge;

typedef struct {
    size_t count;
    Edge items[];
} Edges;

static int by_ends(const void *left, const void *right) {
    const Edge *a = left, *b = right;
    int at = a->ends[0] == b->ends[0];
    return (a->ends[at] > b->ends[at]) - (a->ends[at] < b->ends[at]);
}

static vec3s position_of(const Mesh *mesh, uint32_t vertex) { return mesh->vertices.items[vertex].position; }

/* Whether its two triangles go on in one plane, to within the rounding of their normals. */
static bool is_flat(const Mesh *mesh, Edge edge) {
    vec3s a = position_of(mesh, edge.ends[0]), b = position_of(mesh, edge.ends[1]);
    return glms_vec3_distance(unit(triangle_cross(a, b, position_of(mesh, edge.wings[0]))),
                              unit(triangle_cross(b, a, position_of(mesh, edge.wings[1])))) < 1e-5f;
}

/* Makes one edge of each run with the same ends. */
static void join_halves(const Mesh *mesh, Edges *edges) {
    size_t kept = 0;
    for (size_t first = 0, end = 0; first < edges->count; first = end) {
        Edge edge = edges->items[first];
        while (end < edges->count && by_ends(&edges->items[end], &edge) == 0) end++;
        if (end - first == 2) edge.wings[1] = edges->items[first + 1].wings[0];
        bool may_bend = mesh->sources.count > 0;
        if (edge.wings[1] == NO_WING || may_bend || !is_flat(mesh, edge)) edges->items[kept++] = edge;
    }
    edges->count = kept;
}

static const Edges *edges_of(Mesh *mesh, Error *error) {
    if (mesh->rest) mesh = mesh->rest;
    if (mesh->shared.attached[ATTACHED_EDGES].data) return mesh->shared.attached[ATTACHED_EDGES].data;
    size_t count = mesh->indices.count;
    uint32_t *welded = allocate(count, sizeof *welded, error);
    Edges *edges = welded ? allocate(1, sizeof *edges + count * sizeof(Edge), error) : NULL;
    if (edges) {
        meshopt_generateShadowIndexBuffer(welded, mesh->indices.items, count, mesh->vertices.items,
                                          mesh->vertices.count, sizeof(vec3s), sizeof(Vertex));
        for (size_t i = 0; i < count; i++) {
            const uint32_t *corners = &welded[i - i % 3];
            uint32_t from = corners[i % 3], to = corners[(i + 1) % 3], wing = corners[(i + 2) % 3];
            if (from != to && wing != from && wing != to)
                edges->items[edges->count++] = (Edge){{MIN(from, to), MAX(from, to)}, {wing, NO_WING}};
        }
        qsort(edges->items, edges->count, sizeof(Edge), by_ends);
        join_halves(mesh, edges);
        Edges *smaller = realloc(edges, sizeof *edges + edges->count * sizeof(Edge));
        if (smaller) edges = smaller;
        shared_attach(&mesh->shared, ATTACHED_EDGES, edges, free);
    }
    free(welded);
    return edges;
}

/* An edge is a silhouette unless its wings lie on opposite sides of the plane through it and the light. */
static bool add_edges(Silhouettes *found, const Instance *instance, const Lamp *lamp, Error *error) {
    const Mesh *mesh = instance->mesh;
    const Edges *edges = edges_of(instance->mesh, error);
    if (!edges) return false;
    bool sun = lamp->kind == LIGHT_DIRECTIONAL;
    vec4s light = glms_mat4_mulv(glms_mat4_inv(instance->world_from_mesh),
                                 sun ? glms_vec4(lamp->direction, 0) : glms_vec4(lamp->position, 1));
    for (const Edge *edge = edges->items; edge < edges->items + edges->count; edge++) {
        vec3s a = position_of(mesh, edge->ends[0]), b = position_of(mesh, edge->ends[1]);
        if (edge->wings[1] != NO_WING) {
            vec3s side = glms_vec3_cross(glms_vec3_sub(b, a), along(glms_vec3(light), a, sun ? 0.0f : -1.0f));
            double first = glms_vec3_dot(side, glms_vec3_sub(position_of(mesh, edge->wings[0]), a));
            if (first * glms_vec3_dot(side, glms_vec3_sub(position_of(mesh, edge->wings[1]), a)) < 0) continue;
        }
        if (!ARRAY_PUSH(found->lines, transform_point(&instance->world_from_mesh, a), error) ||
            !ARRAY_PUSH(found->lines, transform_point(&instance->world_from_mesh, b), error))
            return false;
    }
    return true;
}

static bool add_cut_outs(Silhouettes *found, const Instance *instance, Error *error) {
    const Mesh *mesh = instance->mesh;
    for (const Part *part = mesh->parts.items; part < mesh->parts.items + mesh->parts.count; part++) {
        Surface surface = instance_surface(instance, part);
        if (!surface_is_cut(&surface, mesh)) continue;
        if (!ARRAY_RESERVE(found->triangles, found->triangles.count + 3 * (size_t)part->count, error)) return false;
        for (uint32_t t = part->first; t < part->first + part->count; t++, found->triangles.count += 3)
            instance_corners(instance, t, &found->triangles.items[found->triangles.count]);
    }
    return true;
}

bool silhouettes_find(Silhouettes *found, const Snapshot *scene, const ShadowMap *map, Error *error) {
    vec4s planes[MOST_TILES][6];
    for (int t = 0; t < map->tile_count; t++) frustum_planes(&map->tiles[t].clip_from_world, planes[t]);
    found->lines.count = found->triangles.count = 0;
    for (size_t i = 0; i < scene->instances.count; i++) {
        const Instance *instance = &scene->instances.items[i];
        bool reaches = false;
        for (int t = 0; instance->object->casts_shadow && t < map->tile_count; t++)
            reaches |= box_overlap(instance->bounds, planes[t], 4) != OUTSIDE;
        if (reaches && (!add_edges(found, instance, map->lamp, error) || !add_cut_outs(found, instance, error)))
            return false;
    }
    return true;
}

void silhouettes_free(Silhouettes *found) {
    free(found->lines.items);
    free(found->triangles.items);
}

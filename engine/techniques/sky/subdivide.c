#include "techniques/sky/subdivide.h"

#include "base/hash.h"
#include "base/limits.h"

enum { DEEPEST = 1000, LEAF_TRIANGLES = 8 };

static struct PairSlot *slot_of(const PairTable *table, uint32_t a, uint32_t b) {
    uint32_t low = MIN(a, b), high = MAX(a, b);
    for (size_t at = hash_word(0, (uint64_t)low << 32U | high);; at++) {
        struct PairSlot *slot = &table->slots[at & (table->size - 1)];
        if (!slot->value || (slot->low == low && slot->high == high)) return slot;
    }
}

uint32_t pair_find(const PairTable *table, uint32_t a, uint32_t b) {
    return table->size ? slot_of(table, a, b)->value : 0;
}

bool pair_add(PairTable *table, uint32_t a, uint32_t b, uint32_t value, Error *error) {
    if (2 * table->count >= table->size) {
        PairTable larger = {.count = table->count, .size = MAX(4 * table->size, 64)};
        if (!(larger.slots = allocate(larger.size, sizeof *larger.slots, error))) return false;
        for (size_t i = 0; i < table->size; i++)
            if (table->slots[i].value) *slot_of(&larger, table->slots[i].low, table->slots[i].high) = table->slots[i];
        free(table->slots);
        *table = larger;
    }
    struct PairSlot *slot = slot_of(table, a, b);
    if (slot->value) return true;
    *slot = (struct PairSlot){MIN(a, b), MAX(a, b), value};
    table->count++;
    return true;
}

/* The result is the same from either side of a seam. The normal is not normalised, just as when it is interpolated. */
static Vertex halfway(const Vertex *a, const Vertex *b) {
    Vertex middle = {.position = glms_vec3_center(a->position, b->position),
                     .normal = glms_vec3_center(a->normal, b->normal),
                     .uv = glms_vec2_scale(glms_vec2_add(a->uv, b->uv), 0.5f)};
    for (int c = 0; c < 4; c++) middle.color[c] = (uint16_t)((a->color[c] + b->color[c]) / 2);
    return middle;
}

static bool add_tangents(Mesh *fine, const Mesh *mesh, const Splits *splits, Error *error) {
    if (!mesh->tangents.count) return true;
    if (!ARRAY_RESERVE(fine->tangents, fine->vertices.count, error)) return false;
    vec4s *tangents = memcpy(fine->tangents.items, mesh->tangents.items, mesh->tangents.count * sizeof *tangents);
    fine->tangents.count = mesh->tangents.count;
    for (const Split *split = splits->items; split < splits->items + splits->count; split++)
        tangents[fine->tangents.count++] = glms_vec4_scale(glms_vec4_add(tangents[split->a], tangents[split->b]), 0.5f);
    return true;
}

static bool add_vertices(Mesh *fine, const Mesh *mesh, const Splits *splits, PairTable *middles, Error *error) {
    if (!ARRAY_RESERVE(fine->vertices, mesh->vertices.count + splits->count, error)) return false;
    Vertex *vertices = fine->vertices.items;
    memcpy(vertices, mesh->vertices.items, mesh->vertices.count * sizeof *vertices);
    fine->vertices.count = mesh->vertices.count;
    for (size_t i = 0; i < splits->count; i++) {
        Split split = splits->items[i];
        uint32_t middle = (uint32_t)fine->vertices.count++;
        if (split.a >= middle || split.b >= middle) return FAIL(error, "it splits an edge that does not exist");
        vertices[middle] = halfway(&vertices[split.a], &vertices[split.b]);
        if (!pair_add(middles, split.a, split.b, middle, error)) return false;
    }
    return add_tangents(fine, mesh, splits, error);
}

/* Halves the triangle along its earliest split, and so on with the halves. */
static bool add_triangle(Mesh *fine, const PairTable *middles, const uint32_t corners[3], int depth, Error *error) {
    uint32_t earliest = UINT32_MAX;
    int edge = 0;
    for (int c = 0; c < 3; c++) {
        uint32_t middle = pair_find(middles, corners[c], corners[(c + 1) % 3]);
        if (middle && middle < earliest) earliest = middle, edge = c;
    }
    if (depth > DEEPEST || mesh_triangles(fine) >= LIMIT_TRIANGLES)
        return FAIL(error, "subdividing would pass the limit of %d triangles", LIMIT_TRIANGLES);
    if (earliest == UINT32_MAX)
        return ARRAY_PUSH(fine->indices, corners[0], error) && ARRAY_PUSH(fine->indices, corners[1], error) &&
               ARRAY_PUSH(fine->indices, corners[2], error);
    uint32_t from = corners[edge], to = corners[(edge + 1) % 3], apex = corners[(edge + 2) % 3];
    return add_triangle(fine, middles, (uint32_t[]){from, earliest, apex}, depth + 1, error) &&
           add_triangle(fine, middles, (uint32_t[]){earliest, to, apex}, depth + 1, error);
}

/* The pieces of a triangle follow one another, so halving a run also halves a region. */
static bool add_leaves(Mesh *fine, uint32_t first, uint32_t count, Error *error) {
    size_t at = fine->nodes.count;
    Node node = {.bounds = BOX_EMPTY, .first = first, .count = count};
    for (size_t i = 3 * (size_t)first; i < 3 * ((size_t)first + count); i++)
        node.bounds = box_with(node.bounds, fine->vertices.items[fine->indices.items[i]].position);
    if (!ARRAY_PUSH(fine->nodes, node, error)) return false;
    if (count <= LEAF_TRIANGLES) return true;
    if (!add_leaves(fine, first, count / 2, error)) return false;
    fine->nodes.items[at].second_child = (uint32_t)fine->nodes.count;
    return add_leaves(fine, first + count / 2, count - count / 2, error);
}

/* Copies a tree. `firsts` gives where each of the mesh's triangles starts among the fine ones. */
static bool add_nodes(Mesh *fine, const Mesh *mesh, uint32_t index, const uint32_t *firsts, Error *error) {
    size_t at = fine->nodes.count;
    Node old = mesh->nodes.items[index];
    Node node = {old.bounds, firsts[old.first], firsts[old.first + old.count] - firsts[old.first], 0};
    if (!old.second_child && node.count > old.count) return add_leaves(fine, node.first, node.count, error);
    if (!ARRAY_PUSH(fine->nodes, node, error)) return false;
    if (!old.second_child) return true;
    if (!add_nodes(fine, mesh, index + 1, firsts, error)) return false;
    fine->nodes.items[at].second_child = (uint32_t)fine->nodes.count;
    return add_nodes(fine, mesh, old.second_child, firsts, error);
}

static bool add_parts(Mesh *fine, const Mesh *mesh, const uint32_t *firsts, Error *error) {
    for (size_t i = 0; i < mesh->parts.count; i++) {
        Part part = mesh->parts.items[i];
        uint32_t root = (uint32_t)fine->nodes.count;
        if (!add_nodes(fine, mesh, part.root, firsts, error)) return false;
        part.root = root;
        part.first = fine->nodes.items[root].first;
        part.count = fine->nodes.items[root].count;
        if (!ARRAY_PUSH(fine->parts, part, error)) return false;
        surface_retain(&part.surface);
    }
    for (size_t i = 0; i < mesh->solids.count; i++)
        if (!ARRAY_PUSH(fine->solids, mesh->solids.items[i], error)) return false;
    return true;
}

Mesh *mesh_subdivided(Mesh *mesh, const Splits *splits, Error *error) {
    if (splits->count == 0) return shared_retain(mesh);
    PairTable middles = {0};
    Mesh *fine = mesh_draft(error);
    uint32_t *firsts = fine ? allocate(mesh_triangles(mesh) + 1, sizeof *firsts, error) : NULL;
    bool ok = firsts && add_vertices(fine, mesh, splits, &middles, error);
    for (size_t t = 0; ok && t < mesh_triangles(mesh); t++) {
        ok = add_triangle(fine, &middles, &mesh->indices.items[3 * t], 0, error);
        firsts[t + 1] = (uint32_t)mesh_triangles(fine);
    }
    ok = ok && add_parts(fine, mesh, firsts, error);
    free(firsts);
    free(middles.slots);
    if (!ok) {
        shared_release(fine);
        return NULL;
    }
    fine->bounds = mesh->bounds;
    memcpy(fine->origin, mesh->origin, sizeof fine->origin);
    fine->has_uvs = mesh->has_uvs;
    fine->has_colors = mesh->has_colors;
    fine->has_alpha = mesh->has_alpha;
    return fine;
}

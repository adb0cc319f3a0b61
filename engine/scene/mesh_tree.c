#include "scene/mesh_tree.h"

enum { LEAF_TRIANGLES = 8, GRID_BITS = 20 };

#define OPEN_BIT (1ULL << 63U)

typedef struct {
    uint64_t key; /* whether it is open, then its place on a Morton curve */
    uint32_t indices[3];
} Sorted;

static uint64_t spread_bits(uint64_t x) {
    x = (x | x << 32U) & 0x1F00000000FFFFULL;
    x = (x | x << 16U) & 0x1F0000FF0000FFULL;
    x = (x | x << 8U) & 0x100F00F00F00F00FULL;
    x = (x | x << 4U) & 0x10C30C30C30C30C3ULL;
    return (x | x << 2U) & 0x1249249249249249ULL;
}

static Box triangle_bounds(const Mesh *mesh, size_t triangle) {
    Box box = BOX_EMPTY;
    for (int c = 0; c < 3; c++) box = box_with(box, mesh_corner(mesh, triangle, c)->position);
    return box;
}

static uint64_t morton_key(const Mesh *mesh, size_t triangle) {
    vec3s at = glms_vec3_sub(box_center(triangle_bounds(mesh, triangle)), mesh->bounds.low);
    double scale = ((1U << GRID_BITS) - 2) / (double)MAX(glms_vec3_max(box_size(mesh->bounds)), FLT_MIN);
    uint64_t key = 0;
    for (unsigned axis = 0; axis < 3; axis++) key |= spread_bits((uint64_t)(MAX(at.raw[axis], 0) * scale)) << axis;
    return key;
}

/* A radix sort, which keeps equal keys in their order. The result is in `items`. */
static void sort_by_key(Sorted *items, Sorted *spare, uint32_t count) {
    enum { DIGIT_BITS = 8, DIGITS = 1 << DIGIT_BITS, FEW = 32 };
    uint64_t differing = 0;
    for (uint32_t i = 1; i < count; i++) differing |= items[i].key ^ items[0].key;
    for (uint32_t i = 1; count <= FEW && i < count; i++) {
        Sorted item = items[i];
        uint32_t at = i;
        for (; at > 0 && items[at - 1].key > item.key; at--) items[at] = items[at - 1];
        items[at] = item;
    }
    if (count <= FEW || !differing) return;
    unsigned shift = (unsigned)MAX(64 - __builtin_clzll(differing) - DIGIT_BITS, 0);
    uint32_t ends[DIGITS + 1] = {0};
    for (uint32_t i = 0; i < count; i++) ends[(items[i].key >> shift) % DIGITS + 1]++;
    for (int digit = 1; digit < DIGITS; digit++) ends[digit] += ends[digit - 1];
    for (uint32_t i = 0; i < count; i++) spare[ends[(items[i].key >> shift) % DIGITS]++] = items[i];
    memcpy(items, spare, count * sizeof *items);
    for (uint32_t digit = 0, start = 0; digit < DIGITS; start = ends[digit++])
        if (ends[digit] - start > 1) sort_by_key(items + start, spare, ends[digit] - start);
}

/* Where the highest bit in which the keys differ turns on. */
static uint32_t split_point(const Sorted *sorted, uint32_t first, uint32_t count) {
    uint32_t low = first, high = first + count - 1;
    uint64_t differing = sorted[low].key ^ sorted[high].key;
    if (!differing) return first + count / 2;
    uint64_t bit = 1ULL << (63U - (unsigned)__builtin_clzll(differing));
    while (high - low > 1) {
        uint32_t middle = (low + high) / 2;
        *(sorted[middle].key & bit ? &high : &low) = middle;
    }
    return high;
}

static bool add_nodes(Mesh *mesh, const Sorted *sorted, uint32_t first, uint32_t count, Error *error) {
    size_t at = mesh->nodes.count;
    Node node = {.bounds = BOX_EMPTY, .first = first, .count = count};
    if (!ARRAY_PUSH(mesh->nodes, node, error)) return false;
    if (count <= LEAF_TRIANGLES) {
        for (uint32_t t = first; t < first + count; t++) node.bounds = box_union(node.bounds, triangle_bounds(mesh, t));
    } else {
        uint32_t split = split_point(sorted, first, count);
        if (!add_nodes(mesh, sorted, first, split - first, error)) return false;
        node.second_child = (uint32_t)mesh->nodes.count;
        if (!add_nodes(mesh, sorted, split, first + count - split, error)) return false;
        node.bounds = box_union(mesh->nodes.items[at + 1].bounds, mesh->nodes.items[node.second_child].bounds);
    }
    mesh->nodes.items[at] = node;
    return true;
}

/* `sorted` has room for each triangle of the mesh twice. */
static bool sort_part(Mesh *mesh, size_t index, const bool *closed, Sorted *sorted, Error *error) {
    Part part = mesh->parts.items[index];
    uint32_t end = part.first + part.count, closed_count = 0;
    for (uint32_t t = part.first; t < end; t++) {
        sorted[t] = (Sorted){.key = morton_key(mesh, t) | (closed[t] ? 0 : OPEN_BIT)};
        memcpy(sorted[t].indices, &mesh->indices.items[3 * t], sizeof sorted[t].indices);
        closed_count += closed[t];
    }
    sort_by_key(sorted + part.first, sorted + mesh_triangles(mesh), part.count);
    for (uint32_t t = part.first; t < end; t++)
        memcpy(&mesh->indices.items[3 * t], sorted[t].indices, sizeof sorted[t].indices);
    mesh->parts.items[index].closed = closed_count > 0;
    if (closed_count == 0 || closed_count == part.count) return true;
    mesh->parts.items[index].count = closed_count;
    part.first += closed_count;
    part.count -= closed_count;
    part.closed = false;
    if (!ARRAY_PUSH(mesh->parts, part, error)) return false;
    surface_retain(&part.surface);
    return true;
}

bool mesh_tree_build(Mesh *mesh, const bool *closed, Error *error) {
    Sorted *sorted = allocate(2 * mesh_triangles(mesh), sizeof *sorted, error);
    bool ok = sorted != NULL;
    for (size_t p = 0, count = mesh->parts.count; ok && p < count; p++) ok = sort_part(mesh, p, closed, sorted, error);
    for (size_t p = 0; ok && p < mesh->parts.count; p++) {
        Part *part = &mesh->parts.items[p];
        part->root = (uint32_t)mesh->nodes.count;
        ok = add_nodes(mesh, sorted, part->first, part->count, error);
    }
    free(sorted);
    return ok;
}

#include "scene/topology.h"

#include "base/hash.h"

#include <meshoptimizer.h>

uint32_t *topology_weld(const Mesh *mesh, Error *error) {
    size_t count = mesh->vertices.count;
    uint32_t *places = allocate(count, sizeof *places, error);
    const struct meshopt_Stream positions = {mesh->vertices.items, sizeof(vec3s), sizeof(Vertex)};
    if (places)
        meshopt_generateVertexRemapMulti(places, mesh->indices.items, mesh->indices.count, count, &positions, 1);
    return places;
}

typedef struct {
    const uint32_t *indices, *places;
    uint32_t *slots; /* a corner plus 1, or 0 */
    size_t mask;
} Edges;

static uint32_t place_of(const Edges *edges, uint32_t corner) { return edges->places[edges->indices[corner]]; }

static uint32_t *slot_for(const Edges *edges, uint32_t from, uint32_t to) {
    for (size_t at = hash_word(0, (uint64_t)from << 32U | to);; at++) {
        uint32_t *slot = &edges->slots[at & edges->mask];
        if (!*slot || (place_of(edges, *slot - 1) == from && place_of(edges, next_corner(*slot - 1)) == to))
            return slot;
    }
}

uint32_t *topology_twins(const Mesh *mesh, Error *error) {
    size_t count = mesh->indices.count, size = 4;
    while (size < count + count / 2) size *= 2;
    uint32_t *places = topology_weld(mesh, error), *slots = allocate(size, sizeof *slots, error);
    uint32_t *twins = places && slots ? allocate(count, sizeof *twins, error) : NULL;
    const Edges edges = {mesh->indices.items, places, slots, size - 1};
    for (uint32_t corner = 0; twins && corner < count; corner++) {
        uint32_t from = place_of(&edges, corner), to = place_of(&edges, next_corner(corner));
        uint32_t back = *slot_for(&edges, to, from);
        twins[corner] = back && twins[back - 1] == NO_TWIN ? back - 1 : NO_TWIN;
        if (twins[corner] != NO_TWIN) twins[back - 1] = corner;
        else *slot_for(&edges, from, to) = corner + 1;
    }
    free(places);
    free(slots);
    return twins;
}

static uint32_t *sets_new(size_t count, Error *error) {
    uint32_t *sets = allocate(count, sizeof *sets, error);
    for (uint32_t i = 0; sets && i < count; i++) sets[i] = i;
    return sets;
}

static uint32_t set_of(uint32_t *sets, uint32_t member) {
    while (sets[member] != member) member = sets[member] = sets[sets[member]];
    return member;
}

/* The lowest member names a set. */
static void sets_join(uint32_t *sets, uint32_t a, uint32_t b) {
    a = set_of(sets, a);
    b = set_of(sets, b);
    sets[MAX(a, b)] = MIN(a, b);
}

static vec3s face_normal(const Vertex *corners, uint32_t corner) {
    const Vertex *first = corners + (corner - corner % 3);
    return unit(triangle_cross(first[0].position, first[1].position, first[2].position));
}

static float corner_angle(const Vertex *corners, uint32_t corner) {
    vec3s at = corners[corner].position, next = corners[next_corner(corner)].position;
    vec3s previous = corners[next_corner(next_corner(corner))].position;
    float cosine = glms_vec3_dot(unit(glms_vec3_sub(next, at)), unit(glms_vec3_sub(previous, at)));
    return acosf(glm_clamp(cosine, -1, 0.9999999f));
}

static bool lacks_normal(const Vertex *vertex) { return glms_vec3_norm2(vertex->normal) == 0; }

bool topology_smooth(const Mesh *mesh, const uint32_t *twins, double degrees, Vertex *corners, Error *error) {
    size_t count = mesh->indices.count, first = 0;
    while (first < count && !lacks_normal(&corners[first])) first++;
    if (first == count) return true;
    uint32_t *fans = sets_new(count, error);
    vec3s *sums = fans ? allocate(count, sizeof *sums, error) : NULL;
    /* The margin keeps an edge of exactly this angle sharp, however it was rounded. */
    float least = degrees > 0 ? (float)cos(radians(degrees * 0.9999)) : 2;
    for (uint32_t corner = 0; sums && corner < count; corner++) {
        uint32_t twin = twins[corner];
        if (twin > corner || glms_vec3_dot(face_normal(corners, corner), face_normal(corners, twin)) < least) continue;
        sets_join(fans, corner, next_corner(twin));
        sets_join(fans, twin, next_corner(corner));
    }
    for (uint32_t corner = 0; sums && corner < count; corner++) {
        vec3s *sum = &sums[set_of(fans, corner)];
        *sum = along(*sum, face_normal(corners, corner), degrees > 0 ? corner_angle(corners, corner) : 1);
    }
    for (uint32_t corner = 0; sums && corner < count; corner++)
        if (lacks_normal(&corners[corner])) corners[corner].normal = unit(sums[set_of(fans, corner)]);
    bool ok = sums != NULL;
    free(fans);
    free(sums);
    return ok;
}

typedef struct {
    Box bounds;
    float volume; /* minus infinity once it is known to be open */
} Piece;

bool topology_find_solids(Mesh *mesh, const uint32_t *twins, bool *closed, Error *error) {
    size_t count = mesh_triangles(mesh);
    uint32_t *sets = sets_new(count, error);
    Piece *pieces = sets ? allocate(count, sizeof *pieces, error) : NULL;
    bool ok = pieces != NULL;
    /* A solid stays within one part, since an object may cut holes in the surface of another. */
    for (size_t p = 0; ok && p < mesh->parts.count; p++) {
        uint32_t first = mesh->parts.items[p].first, end = first + mesh->parts.items[p].count;
        for (uint32_t corner = 3 * first; corner < 3 * end; corner++)
            if (twins[corner] / 3 >= first && twins[corner] / 3 < end) sets_join(sets, corner / 3, twins[corner] / 3);
    }
    for (uint32_t t = 0; ok && t < count; t++) {
        uint32_t set = set_of(sets, t);
        Piece *piece = &pieces[set];
        if (set == t) piece->bounds = BOX_EMPTY;
        vec3s p[3];
        for (int c = 0; c < 3; c++) {
            uint32_t twin = twins[3 * t + (uint32_t)c];
            if (twin == NO_TWIN || set_of(sets, twin / 3) != set) piece->volume = -INFINITY;
            p[c] = mesh_corner(mesh, t, c)->position;
            piece->bounds = box_with(piece->bounds, p[c]);
        }
        piece->volume +=
            glms_vec3_dot(glms_vec3_sub(p[0], mesh_corner(mesh, set, 0)->position), triangle_cross(p[0], p[1], p[2]));
    }
    for (uint32_t t = 0; ok && t < count; t++) {
        closed[t] = pieces[set_of(sets, t)].volume > 0;
        if (closed[t] && sets[t] == t) ok = ARRAY_PUSH(mesh->solids, pieces[t].bounds, error);
    }
    free(sets);
    free(pieces);
    return ok;
}

#include "scene/topology.h"

#include <meshoptimizer.h>

uint32_t *topology_weld(const Mesh *mesh, Error *error) {
    size_t count = mesh->vertices.count;
    uint32_t *places = allocate(count, sizeof *places, error);
    const struct meshopt_Stream positions = {mesh->vertices.items, sizeof(vec3s), sizeof(Vertex)};
    if (places)
        meshopt_generateVertexRemapMulti(places, mesh->indices.items, mesh->indices.count, count, &positions, 1);
    return places;
}

/* An edge is filed under the lower of its two places, and sorts by the higher and then by its corner. */
typedef uint64_t Edge;

static int ascending(const void *a, const void *b) {
    return (*(const Edge *)a > *(const Edge *)b) - (*(const Edge *)a < *(const Edge *)b);
}

static void sort_edges(Edge *edges, size_t count) {
    enum { FEW = 24 };
    if (count > FEW) qsort(edges, count, sizeof *edges, ascending);
    for (size_t i = 1; i < count; i++) {
        Edge edge = edges[i];
        size_t at = i;
        for (; at > 0 && edges[at - 1] > edge; at--) edges[at] = edges[at - 1];
        edges[at] = edge;
    }
}

/* The lowest bit of an edge tells which way it runs. Each takes the latest that runs back and is still free. */
static void pair_edges(Edge *edges, size_t count, uint32_t *twins, bool *branches) {
    sort_edges(edges, count);
    uint32_t waiting[2] = {NO_TWIN, NO_TWIN};
    for (size_t i = 0; i < count; i++) {
        if (i > 0 && edges[i] >> 32U != edges[i - 1] >> 32U) waiting[0] = waiting[1] = NO_TWIN;
        *branches |= i > 1 && edges[i] >> 32U == edges[i - 2] >> 32U;
        uint32_t corner = (uint32_t)edges[i] >> 1U, way = edges[i] & 1U, back = twins[corner] = waiting[!way];
        if (back == NO_TWIN) waiting[way] = corner;
        else twins[back] = corner;
        waiting[!way] = NO_TWIN;
    }
}

uint32_t *topology_twins(const Mesh *mesh, Error *error) {
    return topology_twins_and_branches(mesh, &(bool){false}, error);
}

uint32_t *topology_twins_and_branches(const Mesh *mesh, bool *branches, Error *error) {
    size_t count = mesh->indices.count, place_count = mesh->vertices.count;
    const uint32_t *indices = mesh->indices.items;
    uint32_t *places = topology_weld(mesh, error), *ends = allocate(place_count + 1, sizeof *ends, error);
    Edge *edges = places && ends ? allocate(count, sizeof *edges, error) : NULL;
    uint32_t *twins = edges ? allocate(count, sizeof *twins, error) : NULL;
    if (twins) {
        for (uint32_t c = 0; c < count; c++) ends[MIN(places[indices[c]], places[indices[next_corner(c)]]) + 1]++;
        for (size_t p = 1; p < place_count; p++) ends[p] += ends[p - 1];
        for (uint32_t c = 0; c < count; c++) {
            uint32_t from = places[indices[c]], to = places[indices[next_corner(c)]];
            edges[ends[MIN(from, to)]++] = (Edge)MAX(from, to) << 32U | c << 1U | (from < to);
        }
        for (size_t p = 0, start = 0; p < place_count; start = ends[p++])
            pair_edges(edges + start, ends[p] - start, twins, branches);
    }
    free(places);
    free(ends);
    free(edges);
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

static bool lacks_normal(const Vertex *vertex) { return glms_vec3_norm2(vertex->normal) == 0; }

/* The corners around a point that no sharp edge divides. */
typedef struct {
    vec3s sum;             /* of its faces' normals, each weighted by its angle there */
    uint32_t source, made; /* the vertex that it last copied, plus 1, and that copy */
} Fan;

/* Gives each corner the number of its fan, and returns how many there are. */
static uint32_t number_fans(size_t count, const uint32_t *twins, const vec3s *faces, double degrees, uint32_t *fans) {
    /* The margin keeps an edge of exactly this angle sharp, however it was rounded. */
    float least = degrees > 0 ? (float)cos(radians(degrees * 0.9999)) : 2;
    for (uint32_t corner = 0; corner < count; corner++) {
        uint32_t twin = twins[corner];
        if (twin > corner || glms_vec3_dot(faces[corner / 3], faces[twin / 3]) < least) continue;
        sets_join(fans, corner, next_corner(twin));
        sets_join(fans, twin, next_corner(corner));
    }
    uint32_t numbered = 0;
    for (uint32_t corner = 0; corner < count; corner++) /* each points at itself or at an earlier one */
        fans[corner] = fans[corner] == corner ? numbered++ : fans[fans[corner]];
    return numbered;
}

static void sum_fans(const Mesh *mesh, const vec3s *faces, const uint32_t *numbers, bool by_angle, Fan *fans) {
    for (size_t t = 0; t < mesh_triangles(mesh); t++) {
        vec3s sides[3];
        for (int c = 0; c < 3; c++)
            sides[c] =
                unit(glms_vec3_sub(mesh_corner(mesh, t, (c + 1) % 3)->position, mesh_corner(mesh, t, c)->position));
        for (size_t c = 0; c < 3; c++) {
            float cosine = glm_clamp(-glms_vec3_dot(sides[c], sides[(c + 2) % 3]), -1, 0.9999999f);
            Fan *fan = &fans[numbers[3 * t + c]];
            fan->sum = along(fan->sum, faces[t], by_angle ? acosf(cosine) : 1);
        }
    }
}

/* A vertex takes the normal of the first fan that meets it, and is copied for any other. */
static bool share_out(Mesh *mesh, const uint32_t *numbers, Fan *fans, Error *error) {
    bool *taken = allocate(mesh->vertices.count, sizeof *taken, error), ok = taken != NULL;
    for (size_t corner = 0; ok && corner < mesh->indices.count; corner++) {
        uint32_t source = mesh->indices.items[corner];
        Fan *fan = &fans[numbers[corner]];
        if (fan->source != source + 1) {
            Vertex vertex = mesh->vertices.items[source];
            if (!taken[source] && !lacks_normal(&vertex)) continue;
            vertex.normal = unit(fan->sum);
            fan->source = source + 1;
            fan->made = taken[source] ? (uint32_t)mesh->vertices.count : source;
            ok = !taken[source] || mesh_repeat_vertex(mesh, source, error);
            if (ok) mesh->vertices.items[fan->made] = vertex;
            taken[source] = true;
        }
        mesh->indices.items[corner] = fan->made;
    }
    free(taken);
    return ok;
}

bool topology_smooth(Mesh *mesh, const uint32_t *twins, double degrees, Error *error) {
    size_t count = mesh->indices.count, first = 0;
    while (first < mesh->vertices.count && !lacks_normal(&mesh->vertices.items[first])) first++;
    if (first == mesh->vertices.count) return true;
    uint32_t *numbers = sets_new(count, error);
    vec3s *faces = numbers ? allocate(count / 3, sizeof *faces, error) : NULL;
    for (size_t t = 0; faces && t < count / 3; t++) faces[t] = unit(mesh_cross(mesh, t));
    Fan *fans = faces ? allocate(number_fans(count, twins, faces, degrees, numbers), sizeof *fans, error) : NULL;
    if (fans) sum_fans(mesh, faces, numbers, degrees > 0, fans);
    free(faces);
    bool ok = fans && share_out(mesh, numbers, fans, error);
    free(numbers);
    free(fans);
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

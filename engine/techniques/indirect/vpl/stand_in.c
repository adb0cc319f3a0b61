#include "techniques/indirect/vpl/stand_in.h"

#include <meshoptimizer.h>

enum { FEWEST_TRIANGLES = 24 };

typedef struct {
    size_t count;
    StandIns parts[];
} MeshStandIns;

static void destroy(void *data) {
    MeshStandIns *all = data;
    for (size_t p = 0; p < all->count; p++)
        for (int i = 0; i < all->parts[p].count; i++) shared_release(all->parts[p].meshes[i]);
    free(all);
}

/* A draft of these triangles, with one vertex for each place: the simplifier would keep every seam of normals or UVs.
 */
static Mesh *welded(const Vertex *vertices, const uint32_t *indices, size_t count, Error *error) {
    Mesh *draft = mesh_draft(error);
    vec3s *corners = allocate(count, sizeof *corners, error);
    bool ok = draft && corners && ARRAY_RESERVE(draft->indices, count, error);
    if (ok) {
        for (size_t i = 0; i < count; i++) corners[i] = glms_vec3_adds(vertices[indices[i]].position, 0); /* no -0 */
        draft->indices.count = count;
        size_t places = meshopt_generateVertexRemap(draft->indices.items, NULL, count, corners, count, sizeof *corners);
        ok = ARRAY_RESERVE(draft->vertices, places, error);
        if (ok) draft->vertices.count = places;
    }
    for (size_t i = 0; ok && i < count; i++)
        draft->vertices.items[draft->indices.items[i]] =
            (Vertex){.position = corners[i], .normal = VEC3(0, 1, 0), .color = VERTEX_WHITE};
    free(corners);
    if (!ok) shared_release(draft);
    return ok ? draft : NULL;
}

/* Halves the triangles of `work` again and again, and keeps a copy each time. */
static bool simplify(Mesh *work, unsigned options, StandIns *result, Error *error) {
    const float *positions = work->vertices.items->position.raw;
    uint32_t *indices = work->indices.items;
    float scale = meshopt_simplifyScale(positions, work->vertices.count, sizeof(Vertex)), strayed = 0;
    for (size_t count = work->indices.count; count / 6 >= FEWEST_TRIANGLES && result->count < MOST_STAND_INS;) {
        float step = 0;
        size_t wanted = MIN(count / 6, 32768) * 3,
               left = meshopt_simplify(indices, indices, count, positions, work->vertices.count, sizeof(Vertex), wanted,
                                       0.1f, options, &step);
        if (left == 0 || left > count * 7 / 8) break;
        count = left;
        strayed = hypotf(strayed, step * scale);
        Mesh *copy = welded(work->vertices.items, indices, count, error);
        if (!copy || !mesh_end_part(copy, &SURFACE_DEFAULT, error) || !mesh_finish(copy, 0, error)) {
            shared_release(copy);
            return false;
        }
        result->errors[result->count] = strayed;
        result->meshes[result->count++] = copy;
    }
    return true;
}

const StandIns *stand_ins_of(Mesh *mesh, const Part *part, Error *error) {
    static const StandIns none;
    if (part->count < 2 * FEWEST_TRIANGLES) return &none;
    MeshStandIns *all = mesh->shared.attached[ATTACHED_STAND_IN].data;
    if (!all) {
        if (!(all = allocate(1, sizeof *all + mesh->parts.count * sizeof(StandIns), error))) return NULL;
        all->count = mesh->parts.count;
        shared_attach(&mesh->shared, ATTACHED_STAND_IN, all, destroy);
    }
    StandIns *result = &all->parts[part - mesh->parts.items];
    if (result->made) return result;
    result->made = true;
    Mesh *work =
        welded(mesh->vertices.items, mesh->indices.items + 3 * (size_t)part->first, 3 * (size_t)part->count, error);
    /* Where parts meet, their borders must stay, or light would pass between them. */
    bool ok = work && simplify(work, mesh->parts.count > 1 ? meshopt_SimplifyLockBorder : 0, result, error);
    shared_release(work);
    return ok ? result : NULL;
}

/* Normals from smoothing groups. */
#include "import/faces.h"

#include "scene/topology.h"

/* Makes an edge sharp by parting it from its twin. Within a group, an edge whose faces share its vertices is smooth at
 * any angle. Where they only meet in the same place the file is silent, and the usual angle decides. */
static void part_sharp_edges(const Faces *faces, const Mesh *mesh, uint32_t *twins) {
    const uint32_t *indices = mesh->indices.items;
    for (uint32_t corner = 0; corner < mesh->indices.count; corner++) {
        uint32_t twin = twins[corner];
        if (twin > corner) continue;
        uint32_t group = faces->styles.items[corner / 3].group;
        bool shared = indices[corner] == indices[next_corner(twin)] && indices[twin] == indices[next_corner(corner)];
        float cosine = glms_vec3_dot(unit(mesh_cross(mesh, corner / 3)), unit(mesh_cross(mesh, twin / 3)));
        if (group == 0 || group != faces->styles.items[twin / 3].group ||
            cosine < cos(radians(shared ? 179 : MODEL_SMOOTH_DEGREES * 0.9999)))
            twins[corner] = twins[twin] = NO_TWIN;
    }
}

static bool take_normals(Faces *faces, const Mesh *mesh, Error *error) {
    size_t first = faces->normals.count;
    if (!ARRAY_RESERVE(faces->normals, first + mesh->vertices.count, error)) return false;
    for (size_t v = 0; v < mesh->vertices.count; v++)
        faces->normals.items[faces->normals.count++] = mesh->vertices.items[v].normal;
    for (size_t i = 0; i < faces->corners.count; i++)
        if (faces->corners.items[i].normal == NO_INDEX)
            faces->corners.items[i].normal = (uint32_t)first + mesh->indices.items[i];
    return true;
}

bool faces_smooth(Faces *faces, const vec3s *positions, Error *error) {
    size_t count = faces->corners.count, first = 0;
    while (first < count && faces->corners.items[first].normal != NO_INDEX) first++;
    if (first == count) return true;
    Mesh *mesh = mesh_draft(error);
    bool ok = mesh != NULL;
    for (size_t v = 0; ok && v < faces->positions.count; v++) /* adding 0 lets -0 weld with 0 */
        ok = ARRAY_PUSH(mesh->vertices, ((Vertex){.position = glms_vec3_adds(positions[v], 0)}), error);
    for (size_t i = 0; ok && i < count; i++) ok = ARRAY_PUSH(mesh->indices, faces->corners.items[i].position, error);
    uint32_t *twins = ok ? topology_twins(mesh, error) : NULL;
    if (twins) part_sharp_edges(faces, mesh, twins);
    ok = twins && topology_smooth(mesh, twins, 180, error) && take_normals(faces, mesh, error);
    free(twins);
    shared_release(mesh);
    return ok;
}

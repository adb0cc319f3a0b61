#include "scene/doubled_faces.h"

#include "scene/topology.h"

#define OPPOSITE_COSINE (-0.9999f)

enum { MOST_AT_A_PLACE = 256 }; /* triangles that are tried at one corner, which bounds the time for a wide fan */

static vec3s position_of(const Mesh *mesh, uint32_t corner) {
    return mesh->vertices.items[mesh->indices.items[corner]].position;
}

static bool are_opposite(vec3s a, vec3s b) {
    return glms_vec3_dot(a, b) < 0 && glms_vec3_dot(unit(a), unit(b)) < OPPOSITE_COSINE;
}

bool doubled_faces_have_fold(const Mesh *draft, const uint32_t *twins) {
    for (size_t t = 0; t < mesh_triangles(draft); t++) {
        vec3s face = mesh_cross(draft, t);
        for (size_t corner = 3 * t; corner < 3 * t + 3; corner++)
            if (twins[corner] < corner && are_opposite(face, mesh_cross(draft, twins[corner] / 3))) return true;
    }
    return false;
}

/* The corners at each place, as linked lists. */
typedef struct {
    const Mesh *mesh;
    uint32_t *places, *first, *next; /* the last two hold a corner plus 1, or 0 at the end */
} Corners;

static void sides_at(const Mesh *mesh, uint32_t corner, vec3s sides[2]) {
    vec3s at = position_of(mesh, corner);
    sides[0] = unit(glms_vec3_sub(position_of(mesh, next_corner(corner)), at));
    sides[1] = unit(glms_vec3_sub(position_of(mesh, next_corner(next_corner(corner))), at));
}

/* Whether a triangle that faces the other way covers the middle of this corner's angle. */
static bool is_backed(const Corners *corners, uint32_t corner) {
    const Mesh *mesh = corners->mesh;
    vec3s face = mesh_cross(mesh, corner / 3), sides[2];
    sides_at(mesh, corner, sides);
    vec3s middle = unit(glms_vec3_add(sides[0], sides[1]));
    uint32_t other = corners->first[corners->places[mesh->indices.items[corner]]];
    for (int tried = 0; other && tried < MOST_AT_A_PLACE; other = corners->next[other - 1], tried++) {
        vec3s back = mesh_cross(mesh, (other - 1) / 3);
        if (!are_opposite(face, back)) continue;
        sides_at(mesh, other - 1, sides);
        if (glms_vec3_dot(glms_vec3_cross(sides[0], middle), unit(back)) > -1e-6f &&
            glms_vec3_dot(glms_vec3_cross(middle, sides[1]), unit(back)) > -1e-6f &&
            glms_vec3_dot(middle, glms_vec3_add(sides[0], sides[1])) > 0)
            return true;
    }
    return false;
}

static bool mark(const Mesh *mesh, bool *doubled, Error *error) {
    Corners corners = {mesh, topology_weld(mesh, error), allocate(mesh->vertices.count, sizeof(uint32_t), error),
                       allocate(mesh->indices.count, sizeof(uint32_t), error)};
    bool ok = corners.places && corners.first && corners.next;
    for (uint32_t corner = 0; ok && corner < mesh->indices.count; corner++) {
        uint32_t *first = &corners.first[corners.places[mesh->indices.items[corner]]];
        corners.next[corner] = *first;
        *first = corner + 1;
    }
    for (uint32_t t = 0; ok && t < mesh_triangles(mesh); t++)
        doubled[t] = is_backed(&corners, 3 * t) && is_backed(&corners, 3 * t + 1) && is_backed(&corners, 3 * t + 2);
    free(corners.places);
    free(corners.first);
    free(corners.next);
    return ok;
}

static bool split_part(Mesh *mesh, size_t index, bool *doubled, Error *error) {
    Part part = mesh->parts.items[index];
    uint32_t end = part.first + part.count, single = part.first;
    for (uint32_t t = part.first; t < end; t++) {
        if (doubled[t]) continue;
        uint32_t held[3];
        memcpy(held, &mesh->indices.items[3 * (size_t)t], sizeof held);
        memmove(&mesh->indices.items[3 * (size_t)t], &mesh->indices.items[3 * (size_t)single], sizeof held);
        memcpy(&mesh->indices.items[3 * (size_t)single++], held, sizeof held);
    }
    mesh->parts.items[index].doubled = single == part.first;
    if (single == part.first || single == end) return true;
    mesh->parts.items[index].count = single - part.first;
    if (!ARRAY_PUSH(mesh->parts, ((Part){part.surface, single, end - single, .doubled = true}), error)) return false;
    surface_retain(&part.surface);
    return true;
}

bool doubled_faces_split(Mesh *draft, bool *found, Error *error) {
    bool *doubled = allocate(mesh_triangles(draft), sizeof *doubled, error);
    bool ok = doubled && mark(draft, doubled, error);
    *found = ok && memchr(doubled, true, mesh_triangles(draft));
    for (size_t p = 0, count = draft->parts.count; ok && *found && p < count; p++)
        ok = split_part(draft, p, doubled, error);
    free(doubled);
    return ok;
}

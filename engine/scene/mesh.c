#include "scene/mesh.h"

#include "base/limits.h"
#include "scene/doubled_faces.h"
#include "scene/mesh_tree.h"
#include "scene/topology.h"

#include <meshoptimizer.h>

static void destroy(Shared *shared) {
    Mesh *mesh = (Mesh *)shared;
    for (size_t p = 0; p < mesh->parts.count; p++) surface_release(&mesh->parts.items[p].surface);
    free(mesh->vertices.items);
    free(mesh->tangents.items);
    free(mesh->sources.items);
    free(mesh->parts.items);
    free(mesh->nodes.items);
    free(mesh->solids.items);
    if (!mesh->rest) free(mesh->indices.items);
    if (!mesh->rest) free(mesh->warnings.items);
    shared_release(mesh->rest);
    free(mesh);
}

vec4s surface_sample(const Surface *surface, vec2s uv) {
    double width = surface->texture->width, height = surface->texture->height;
    if (surface->blocky) uv = VEC2((floor(uv.x * width) + 0.5) / width, (floor(uv.y * height) + 0.5) / height);
    return image_sample(surface->texture, uv, surface->wrap);
}

Mesh *mesh_draft(Error *error) {
    Mesh *mesh = allocate(1, sizeof *mesh, error);
    if (mesh) shared_start(&mesh->shared, 0, destroy);
    return mesh;
}

bool mesh_end_part(Mesh *draft, const Surface *surface, Error *error) {
    if (mesh_triangles(draft) > LIMIT_TRIANGLES)
        return FAIL(error, "the mesh has more triangles than the limit of %d", LIMIT_TRIANGLES);
    const Part *last = draft->parts.count ? &draft->parts.items[draft->parts.count - 1] : NULL;
    Part part = {.surface = *surface, .first = last ? last->first + last->count : 0};
    part.count = (uint32_t)mesh_triangles(draft) - part.first;
    if (!ARRAY_PUSH(draft->parts, part, error)) return false;
    surface_retain(surface);
    return true;
}

bool mesh_repeat_vertex(Mesh *draft, uint32_t vertex, Error *error) {
    return ARRAY_PUSH(draft->vertices, draft->vertices.items[vertex], error) &&
           (!draft->tangents.count || ARRAY_PUSH(draft->tangents, draft->tangents.items[vertex], error)) &&
           (!draft->sources.count || ARRAY_PUSH(draft->sources, draft->sources.items[vertex], error));
}

static bool tidy_vertices(Mesh *mesh, Error *error) {
    for (size_t i = 0; i < mesh->indices.count; i++)
        if (mesh->indices.items[i] >= mesh->vertices.count)
            return FAIL(error, "a triangle names a vertex that does not exist");
    for (size_t i = 0; i < mesh->vertices.count; i++) {
        Vertex *vertex = &mesh->vertices.items[i];
        for (int axis = 0; axis < 3; axis++) {
            if (!(fabsf(vertex->position.raw[axis]) <= LIMIT_COORDINATE))
                return FAIL(error, "a vertex is not a number, or lies past the limit of %g", LIMIT_COORDINATE);
            vertex->position.raw[axis] += 0.0f; /* so that -0 welds with 0 */
        }
        vertex->normal = glms_vec3_isvalid(vertex->normal) ? unit(vertex->normal) : VEC3(0, 0, 0);
        if (!isfinite(vertex->uv.x) || !isfinite(vertex->uv.y)) vertex->uv = VEC2(0, 0);
        mesh->has_colors |= (vertex->color[0] & vertex->color[1] & vertex->color[2] & vertex->color[3]) != UINT16_MAX;
        mesh->has_alpha |= vertex->color[3] != UINT16_MAX;
    }
    for (size_t i = 0; i < mesh->tangents.count; i++) {
        vec4s *tangent = &mesh->tangents.items[i];
        bool given = glms_vec4_isvalid(*tangent) && !glms_vec3_eq(glms_vec3(*tangent), 0);
        *tangent = given ? glms_vec4(unit(glms_vec3(*tangent)), tangent->w < 0 ? -1 : 1) : VEC4(0, 0, 0, 0);
    }
    return true;
}

/* A mesh that can be deformed keeps them, since a pose may open them. */
static bool drop_empty_triangles(Mesh *mesh, Error *error) {
    uint32_t kept = 0;
    size_t parts = 0;
    for (size_t p = 0; p < mesh->parts.count; p++) {
        Part part = mesh->parts.items[p];
        uint32_t first = kept;
        for (uint32_t t = part.first; t < part.first + part.count; t++)
            if (mesh->sources.count || !glms_vec3_eq(mesh_cross(mesh, t), 0))
                memmove(&mesh->indices.items[3 * kept++], &mesh->indices.items[3 * t], 3 * sizeof(uint32_t));
        part.first = first;
        part.count = kept - first;
        if (part.count) mesh->parts.items[parts++] = part;
        else surface_release(&part.surface);
    }
    mesh->parts.count = parts;
    mesh->indices.count = 3 * (size_t)kept;
    return kept > 0 || FAIL(error, "the mesh has no triangle with an area");
}

/* Replaces the items of an array that is parallel to the vertices, unless it is empty. */
static bool renumber(void *items_pointer, size_t *count, size_t *capacity, size_t size, const uint32_t *numbers,
                     size_t distinct, Error *error) {
    if (*count == 0) return true;
    void *items, *merged = allocate(distinct, size, error);
    if (!merged) return false;
    memcpy(&items, items_pointer, sizeof items);
    meshopt_remapVertexBuffer(merged, items, *count, size, numbers);
    free(items);
    memcpy(items_pointer, &merged, sizeof merged);
    *count = *capacity = distinct;
    return true;
}

#define RENUMBER(array, ...)                                                                                           \
    renumber(&(array).items, &(array).count, &(array).capacity, sizeof *(array).items, __VA_ARGS__)

/* Keeps one of each vertex that is in use, in the order of first use. */
static bool merge_vertices(Mesh *mesh, Error *error) {
    size_t count = mesh->vertices.count, kinds = 1;
    uint32_t *numbers = allocate(count, sizeof *numbers, error), *indices = mesh->indices.items;
    if (!numbers) return false;
    struct meshopt_Stream streams[3] = {{mesh->vertices.items, sizeof(Vertex), sizeof(Vertex)}};
    if (mesh->tangents.count)
        streams[kinds++] = (struct meshopt_Stream){mesh->tangents.items, sizeof(vec4s), sizeof(vec4s)};
    if (mesh->sources.count)
        streams[kinds++] = (struct meshopt_Stream){mesh->sources.items, sizeof(uint32_t), sizeof(uint32_t)};
    size_t distinct = meshopt_generateVertexRemapMulti(numbers, indices, mesh->indices.count, count, streams, kinds);
    meshopt_remapIndexBuffer(indices, indices, mesh->indices.count, numbers);
    bool ok = RENUMBER(mesh->vertices, numbers, distinct, error) &&
              RENUMBER(mesh->tangents, numbers, distinct, error) && RENUMBER(mesh->sources, numbers, distinct, error);
    free(numbers);
    return ok;
}

/* Doubled faces are parted from the rest first. A mesh can have them only if an edge branches or folds right back. */
static uint32_t *find_twins(Mesh *draft, Error *error) {
    bool branches = false, found = false;
    uint32_t *twins = topology_twins_and_branches(draft, &branches, error);
    if (!twins || !(branches || doubled_faces_have_fold(draft, twins))) return twins;
    bool ok = doubled_faces_split(draft, &found, error);
    if (ok && !found) return twins;
    free(twins);
    return ok ? topology_twins(draft, error) : NULL;
}

static bool is_convex(const Mesh *mesh, const Part *part) {
    enum { MOST_FACES = 32 };
    bool solid = part->closed && part->count <= MOST_FACES;
    float slack = box_radius(mesh->nodes.items[part->root].bounds) * 1e-6f;
    for (size_t t = part->first; t < part->first + (solid ? part->count : 1); t++) {
        vec4s plane = plane_through(unit(mesh_cross(mesh, t)), mesh_corner(mesh, t, 0)->position);
        for (size_t i = 3 * (size_t)part->first; i < 3 * ((size_t)part->first + part->count); i++) {
            float height = plane_at(plane, mesh->vertices.items[mesh->indices.items[i]].position);
            if ((solid ? height : fabsf(height)) > slack) return false;
        }
    }
    return true;
}

static bool is_faceted(const Mesh *mesh, const Part *part) {
    for (size_t t = part->first; t < part->first + part->count; t++) {
        vec3s face = unit(mesh_cross(mesh, t)), normal = mesh_corner(mesh, t, 0)->normal;
        if (fabsf(glms_vec3_dot(face, normal)) < 0.99999f) return false;
        for (int c = 1; c < 3; c++)
            if (glms_vec3_dot(normal, mesh_corner(mesh, t, c)->normal) < 0.99999f) return false;
    }
    return true;
}

/* Whether the part's only open edges are on the sides of its bounds, as seen along y. Separate treads of a stair cover
 * their bounds once too, but shadow one another. */
static bool is_one_sheet(const Mesh *mesh, const Part *part, const uint32_t *twins) {
    Box box = mesh->nodes.items[part->root].bounds;
    float slack = box_radius(box) * 1e-6f;
    for (uint32_t corner = 3 * part->first; corner < 3 * (part->first + part->count); corner++) {
        if (twins[corner] != NO_TWIN && twins[corner] / 3 - part->first < part->count) continue;
        vec3s a = mesh->vertices.items[mesh->indices.items[corner]].position,
              b = mesh->vertices.items[mesh->indices.items[next_corner(corner)]].position;
        if (MAX(a.x, b.x) > box.low.x + slack && MIN(a.x, b.x) < box.high.x - slack &&
            MAX(a.z, b.z) > box.low.z + slack && MIN(a.z, b.z) < box.high.z - slack)
            return false;
    }
    return true;
}

static float terrain_slope(const Mesh *mesh, const Part *part) {
    double area = 0;
    float slope = 0, side = mesh_cross(mesh, part->first).y < 0 && !part->surface.one_sided ? -1 : 1;
    for (size_t t = part->first; t < part->first + part->count; t++) {
        vec3s cross = mesh_cross(mesh, t);
        if (!(side * cross.y > 0)) return -1;
        area += side * cross.y / 2;
        slope = MAX(slope, hypotf(cross.x, cross.z) / (side * cross.y));
    }
    vec3s size = box_size(mesh->nodes.items[part->root].bounds);
    return fabs(area / size.x / size.z - 1) < 1e-5 ? slope : -1;
}

bool mesh_finish(Mesh *draft, double smooth, Error *error) {
    if (!tidy_vertices(draft, error) || !drop_empty_triangles(draft, error)) return false;
    draft->bounds = BOX_EMPTY;
    for (size_t i = 0; i < draft->indices.count; i++)
        draft->bounds = box_with(draft->bounds, draft->vertices.items[draft->indices.items[i]].position);
    uint32_t *twins = find_twins(draft, error);
    bool *closed = twins ? allocate(mesh_triangles(draft), sizeof *closed, error) : NULL;
    bool ok =
        closed && topology_find_solids(draft, twins, closed, error) && topology_smooth(draft, twins, smooth, error);
    free(twins);
    ok = ok && mesh_tree_build(draft, closed, error) && merge_vertices(draft, error);
    free(closed);
    if (!ok) return false;
    twins = NULL; /* the triangles have been reordered */
    for (Part *part = draft->parts.items; part < draft->parts.items + draft->parts.count; part++) {
        part->convex = is_convex(draft, part);
        part->faceted = is_faceted(draft, part);
        part->slope = terrain_slope(draft, part);
        if (part->slope < 0 || part->convex) continue;
        if (!twins && !(twins = topology_twins(draft, error))) return false;
        if (!is_one_sheet(draft, part, twins)) part->slope = -1;
    }
    free(twins);
    draft->shared.bytes = draft->vertices.count * sizeof(Vertex) + draft->indices.count * sizeof(uint32_t) +
                          draft->nodes.count * sizeof(Node) + draft->tangents.count * sizeof(vec4s);
    return true;
}

#define COPY_ARRAY(to, from, error)                                                                                    \
    (ARRAY_RESERVE(to, (from).count + 1, error) &&                                                                     \
     ((to).count = (from).count,                                                                                       \
      !(from).count || memcpy((to).items, (from).items, (from).count * sizeof *(from).items)))

static Box scaled(Box box, float scale) {
    return (Box){glms_vec3_scale(box.low, scale), glms_vec3_scale(box.high, scale)};
}

Mesh *mesh_placed(const Mesh *mesh, double scale, const double offset[3], Error *error) {
    Mesh *copy = mesh_draft(error);
    if (!copy || !COPY_ARRAY(copy->vertices, mesh->vertices, error) ||
        !COPY_ARRAY(copy->indices, mesh->indices, error) || !COPY_ARRAY(copy->nodes, mesh->nodes, error) ||
        !COPY_ARRAY(copy->solids, mesh->solids, error) || !COPY_ARRAY(copy->tangents, mesh->tangents, error) ||
        !bytes_append(&copy->warnings, mesh->warnings.items, mesh->warnings.count, error) ||
        !COPY_ARRAY(copy->parts, mesh->parts, error)) {
        shared_release(copy);
        return NULL;
    }
    float factor = (float)scale;
    for (size_t i = 0; i < copy->parts.count; i++) surface_retain(&copy->parts.items[i].surface);
    for (size_t i = 0; i < copy->vertices.count; i++)
        copy->vertices.items[i].position = glms_vec3_scale(copy->vertices.items[i].position, factor);
    for (size_t i = 0; i < copy->nodes.count; i++)
        copy->nodes.items[i].bounds = scaled(copy->nodes.items[i].bounds, factor);
    for (size_t i = 0; i < copy->solids.count; i++) copy->solids.items[i] = scaled(copy->solids.items[i], factor);
    for (int axis = 0; axis < 3; axis++) copy->origin[axis] = mesh->origin[axis] * scale + offset[axis];
    copy->bounds = scaled(mesh->bounds, factor);
    copy->has_uvs = mesh->has_uvs;
    copy->has_colors = mesh->has_colors;
    copy->has_alpha = mesh->has_alpha;

    copy->shared.bytes = mesh->shared.bytes;
    return copy;
}

Mesh *mesh_copy_to_deform(Mesh *rest, Error *error) {
    Mesh *copy = mesh_draft(error);
    if (!copy || !COPY_ARRAY(copy->vertices, rest->vertices, error) || !COPY_ARRAY(copy->nodes, rest->nodes, error) ||
        (rest->tangents.count && !COPY_ARRAY(copy->tangents, rest->tangents, error)) ||
        !COPY_ARRAY(copy->parts, rest->parts, error)) {
        shared_release(copy);
        return NULL;
    }
    for (size_t i = 0; i < copy->parts.count; i++) surface_retain(&copy->parts.items[i].surface);
    copy->rest = shared_retain(rest);
    copy->indices = rest->indices;
    copy->warnings = rest->warnings;
    copy->has_uvs = rest->has_uvs;
    copy->has_colors = rest->has_colors;
    copy->has_alpha = rest->has_alpha;
    copy->shared.bytes = rest->shared.bytes;
    return copy;
}

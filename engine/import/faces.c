#include "import/faces.h"

static bool add_triangle(Faces *faces, const uint32_t places[3], FaceStyle style, Error *error) {
    if (faces_triangles(faces) >= LIMIT_TRIANGLES)
        return FAIL(error, "the model has more triangles than the limit of %d", LIMIT_TRIANGLES);
    for (int i = 0; i < 3; i++) {
        Corner corner = faces->face.items[places[i]];
        if (!(faces->by_vertex ? ARRAY_PUSH(faces->indices, corner.position, error)
                               : ARRAY_PUSH(faces->corners, corner, error)))
            return false;
    }
    return faces->by_vertex || ARRAY_PUSH(faces->styles, style, error);
}

bool faces_end_face(Import *import, Faces *faces, FaceStyle style, Error *error) {
    size_t count = faces->face.count;
    faces->face.count = 0;
    if (count == 3) return add_triangle(faces, (uint32_t[]){0, 1, 2}, style, error);
    if (count < 3) {
        if (count) model_undrawn(import, "lines and points");
        return true;
    }
    Outline *outline = &faces->outline;
    if (!ARRAY_RESERVE(outline->corners, count, error)) return false;
    outline->corners.count = count;
    for (size_t i = 0; i < count; i++)
        outline->corners.items[i] = faces->positions.items[faces->face.items[i].position];
    bool ok = outline_triangulate(outline, error);
    for (size_t i = 0; ok && i < outline->triangles.count; i += 3)
        ok = add_triangle(faces, &outline->triangles.items[i], style, error);
    return ok;
}

/* Gives the positions as floats. Those of a model that lies far away are taken from its middle, which goes in the
 * node's placement. */
static vec3s *narrow_positions(Document *document, const Faces *faces, Placement *placement, Error *error) {
    double low[3] = {INFINITY, INFINITY, INFINITY}, high[3] = {-INFINITY, -INFINITY, -INFINITY};
    const Position *given = faces->positions.items;
    for (size_t v = 0; v < faces->positions.count; v++) {
        for (int axis = 0; axis < 3; axis++) {
            low[axis] = fmin(low[axis], given[v].raw[axis]);
            high[axis] = fmax(high[axis], given[v].raw[axis]);
        }
    }
    for (int axis = 0; axis < 3 && model_is_far(low, high); axis++)
        placement->m[axis][3] = (low[axis] + high[axis]) / 2;
    vec3s *positions = document_allocate(document, faces->positions.count, sizeof *positions, error);
    for (size_t v = 0; positions && v < faces->positions.count; v++)
        for (int axis = 0; axis < 3; axis++)
            positions[v].raw[axis] = faces_float(given[v].raw[axis] - placement->m[axis][3]);
    return positions;
}

/* The document takes over an array's items. */
#define HAND_OVER(document, array, error)                                                                              \
    (ARRAY_PUSH((document)->blocks, (array).items, error) && ((array).items = NULL, true))

static bool add_shared_vertices(Document *document, Faces *faces, const vec3s *positions, bool has_alpha,
                                Error *error) {
    Primitive primitive = {.vertices = faces->positions.count,
                           .triangles = faces_triangles(faces),
                           .indices = faces->indices.items,
                           .positions = positions,
                           .normals = faces->normals.count ? faces->normals.items : NULL,
                           .colors = faces->colors.count ? faces->colors.items : NULL,
                           .uvs = faces->uvs.count ? faces->uvs.items : NULL,
                           .has_alpha = has_alpha};
    return HAND_OVER(document, faces->indices, error) && HAND_OVER(document, faces->normals, error) &&
           HAND_OVER(document, faces->colors, error) && HAND_OVER(document, faces->uvs, error) &&
           ARRAY_PUSH(document->primitives, primitive, error);
}

/* Gives each corner of the listed triangles a vertex of its own. `primitive` has its material and count. */
static bool add_corners(Document *document, const Faces *faces, const vec3s *given, const uint32_t *triangles,
                        Primitive primitive, Error *error) {
    size_t count = primitive.vertices = 3 * primitive.triangles;
    uint32_t *indices = document_allocate(document, count, sizeof *indices, error);
    vec3s *positions = document_allocate(document, count, sizeof *positions, error), *normals = NULL;
    vec2s *uvs = NULL;
    vec4s *colors = NULL;
    if (!indices || !positions ||
        (faces->colors.count && !(colors = document_allocate(document, count, sizeof *colors, error))))
        return false;
    for (uint32_t i = 0; i < count; i++) {
        Corner corner = faces->corners.items[3 * triangles[i / 3] + i % 3];
        indices[i] = i;
        positions[i] = given[corner.position];
        if (colors) colors[i] = corner.color == NO_INDEX ? VEC4(1, 1, 1, 1) : faces->colors.items[corner.color];
        if (corner.uv != NO_INDEX) {
            if (!uvs && !(uvs = document_allocate(document, count, sizeof *uvs, error))) return false;
            uvs[i] = faces->uvs.items[corner.uv];
        }
        if (corner.normal != NO_INDEX) {
            if (!normals && !(normals = document_allocate(document, count, sizeof *normals, error))) return false;
            normals[i] = faces->normals.items[corner.normal];
        }
    }
    primitive.indices = indices;
    primitive.positions = positions;
    primitive.normals = normals;
    primitive.uvs = uvs;
    primitive.colors = colors;
    return ARRAY_PUSH(document->primitives, primitive, error);
}

static bool add_by_material(Document *document, const Faces *faces, const vec3s *positions, bool has_alpha,
                            Error *error) {
    size_t materials = document->materials.count;
    uint32_t *ends = document_allocate(document, materials + 1, sizeof *ends, error);
    uint32_t *sorted = ends ? document_allocate(document, faces->styles.count, sizeof *sorted, error) : NULL;
    if (!sorted) return false;
    for (size_t t = 0; t < faces->styles.count; t++) ends[faces->styles.items[t].material + 1]++;
    for (size_t m = 1; m < materials; m++) ends[m] += ends[m - 1];
    for (uint32_t t = 0; t < faces->styles.count; t++) sorted[ends[faces->styles.items[t].material]++] = t;
    for (size_t m = 0, start = 0; m < materials; start = ends[m++]) {
        Primitive primitive = {.triangles = ends[m] - start, .material = m, .has_alpha = has_alpha};
        if (primitive.triangles && !add_corners(document, faces, positions, sorted + start, primitive, error))
            return false;
    }
    return true;
}

bool faces_finish(Import *import, Faces *faces, Error *error) {
    Document *document = &import->document;
    if (faces_triangles(faces) == 0) return FAIL(error, "the model has no triangles; points and lines are not drawn");
    if (faces->outline.crossed) model_warn_of_crossing(import);
    free(import->contents.items);
    import->contents = (Bytes){0};
    bool has_alpha = false; /* some exporters leave every alpha at 0 */
    for (size_t i = 0; i < faces->colors.count; i++) has_alpha |= faces->colors.items[i].w > 0;
    Placement placement = PLACEMENT_IDENTITY;
    const vec3s *positions = narrow_positions(document, faces, &placement, error);
    if (!positions || (faces->has_groups && !faces_smooth(faces, positions, error)) ||
        !(faces->by_vertex ? add_shared_vertices(document, faces, positions, has_alpha, error)
                           : add_by_material(document, faces, positions, has_alpha, error)))
        return false;
    ModelNode node = {.parent = NO_ITEM, .mesh = 0, .rest = placement_decompose(&placement)};
    return ARRAY_PUSH(document->meshes, ((Run){0, (uint32_t)document->primitives.count}), error) &&
           document_add_node(document, node, &placement, error);
}

void faces_free(Faces *faces) {
    free(faces->positions.items);
    free(faces->uvs.items);
    free(faces->normals.items);
    free(faces->colors.items);
    free(faces->face.items);
    free(faces->indices.items);
    free(faces->corners.items);
    free(faces->styles.items);
    outline_free(&faces->outline);
}

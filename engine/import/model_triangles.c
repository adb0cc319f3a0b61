#include "import/model_triangles.h"

#include "base/hash.h"

#include <meshoptimizer.h>

typedef struct {
    const Import *import;
    const Primitive *primitive;
    const Placement *placement;
    const double *origin;
    mat4s linear;
    bool mirrored;
} Source;

static uint16_t color_code(float value, bool srgb) {
    value = value > 0 ? MIN(value, 1) : 0;
    return (uint16_t)lrintf((srgb ? linear_from_srgb(value) : value) * UINT16_MAX);
}

static Vertex make_vertex(const Source *source, size_t v) {
    const Primitive *primitive = source->primitive;
    Vertex vertex = {.color = VERTEX_WHITE};
    double position[3];
    vec3s p = primitive->positions[v];
    placement_apply(source->placement, (double[]){p.x, p.y, p.z}, 1, position);
    for (int axis = 0; axis < 3; axis++) vertex.position.raw[axis] = (float)(position[axis] - source->origin[axis]);
    if (primitive->normals) {
        vertex.normal = transform_normal(&source->linear, primitive->normals[v]);
        if (source->mirrored) vertex.normal = glms_vec3_negate(vertex.normal); /* it followed the winding */
    }
    for (int axis = 0; primitive->uvs && axis < 2; axis++) {
        const float *row = source->import->document.materials.items[primitive->material].uv_transform[axis];
        vertex.uv.raw[axis] = row[0] * primitive->uvs[v].x + row[1] * primitive->uvs[v].y + row[2];
    }
    for (int c = 0; primitive->colors && c < 3 + primitive->has_alpha; c++)
        vertex.color[c] = color_code(primitive->colors[v].raw[c], c < 3 && source->import->srgb_colors);
    return vertex;
}

static vec4s make_tangent(const Source *source, size_t v) {
    if (!source->primitive->tangents) return VEC4(0, 0, 0, 0);
    vec4s tangent = source->primitive->tangents[v];
    return glms_vec4(transform_point(&source->linear, glms_vec3(tangent)), source->mirrored ? -tangent.w : tangent.w);
}

static vec3s delta_at(const vec3s *deltas, size_t v) {
    return deltas && glms_vec3_isvalid(deltas[v]) ? deltas[v] : VEC3(0, 0, 0);
}

static MorphDelta make_delta(const Primitive *primitive, size_t target, size_t v) {
    const MorphTarget *from = &primitive->targets[target];
    return (MorphDelta){(uint32_t)target, 0, delta_at(from->positions, v),
                        delta_at(primitive->normals ? from->normals : NULL, v), delta_at(from->tangents, v)};
}

/* Leaves out weights of 0, and makes the others sum to 1. A vertex without any follows the first joint. */
static void write_influences(const Primitive *primitive, size_t v, size_t stride, FILE *output) {
    const Influence *given = primitive->stride ? &primitive->influences[v * primitive->stride] : NULL;
    double sum = 0;
    size_t written = 0;
    for (size_t i = 0; given && i < primitive->stride; i++) sum += given[i].weight > 0 ? given[i].weight : 0;
    for (size_t i = 0; given && i < primitive->stride; i++) {
        Influence influence = {given[i].joint, given[i].weight > 0 ? (float)(given[i].weight / sum) : 0};
        if (influence.weight > 0) written += fwrite_unlocked(&influence, sizeof influence, 1, output);
    }
    for (; written < stride; written++) fwrite(&(Influence){0, written ? 0 : 1}, sizeof(Influence), 1, output);
}

/* Gives how many there are; without `output` it only counts them. */
static size_t write_deltas(const Primitive *primitive, const uint32_t *kept, size_t count, FILE *output) {
    size_t written = 0;
    for (size_t target = 0; target < primitive->target_count; target++) {
        for (size_t i = 0; i < count; i++) {
            MorphDelta delta = make_delta(primitive, target, kept[i]);
            if (glms_vec3_eq(delta.position, 0) && glms_vec3_eq(delta.normal, 0) && glms_vec3_eq(delta.tangent, 0))
                continue;
            delta.vertex = (uint32_t)i;
            if (output) fwrite_unlocked(&delta, sizeof delta, 1, output);
            written++;
        }
    }
    return written;
}

/* For each vertex, a hash of how it is deformed. */
static uint64_t *hash_deformations(const Primitive *primitive, Error *error) {
    uint64_t *hashes = allocate(primitive->vertices, sizeof *hashes, error);
    for (size_t v = 0; hashes && v < primitive->vertices; v++) {
        if (primitive->stride)
            hashes[v] =
                hash_bytes(0, &primitive->influences[v * primitive->stride], primitive->stride * sizeof(Influence));
        for (size_t target = 0; target < primitive->target_count; target++) {
            MorphDelta delta = make_delta(primitive, target, v);
            hashes[v] = HASH(hashes[v], delta);
        }
    }
    return hashes;
}

/* Many files give each corner a vertex of its own. Distinct ones are numbered as they are first used. */
static size_t weld(const Primitive *primitive, const uint64_t *deformations, const uint32_t *indices,
                   uint32_t *numbers) {
    const struct meshopt_Stream all[] = {
        {primitive->positions, sizeof(vec3s), sizeof(vec3s)}, {primitive->normals, sizeof(vec3s), sizeof(vec3s)},
        {primitive->uvs, sizeof(vec2s), sizeof(vec2s)},       {primitive->colors, sizeof(vec4s), sizeof(vec4s)},
        {primitive->tangents, sizeof(vec4s), sizeof(vec4s)},  {deformations, sizeof(uint64_t), sizeof(uint64_t)}};
    struct meshopt_Stream streams[COUNT_OF(all)];
    size_t count = 0;
    for (size_t i = 0; i < COUNT_OF(all); i++)
        if (all[i].data) streams[count++] = all[i];
    return meshopt_generateVertexRemapMulti(numbers, indices, 3 * primitive->triangles, primitive->vertices, streams,
                                            count);
}

/* `kept` has the primitive's number for each vertex of the record. */
static void write_record(const Source *source, ModelRecord record, const uint32_t *indices, const uint32_t *kept,
                         FILE *output) {
    const Primitive *primitive = source->primitive;
    record.deltas = write_deltas(primitive, kept, record.vertices, NULL);
    record.remake_normals = record.deltas && !primitive->normals;
    fwrite(&record, sizeof record, 1, output);
    for (size_t i = 0; i < record.vertices; i++) {
        Vertex vertex = make_vertex(source, kept[i]);
        fwrite_unlocked(&vertex, sizeof vertex, 1, output);
    }
    fwrite(indices, sizeof *indices, 3 * record.triangles, output);
    for (size_t i = 0; record.has_tangents && i < record.vertices; i++) {
        vec4s tangent = make_tangent(source, kept[i]);
        fwrite_unlocked(&tangent, sizeof tangent, 1, output);
    }
    for (size_t i = 0; record.stride && i < record.vertices; i++)
        write_influences(primitive, kept[i], record.stride, output);
    write_deltas(primitive, kept, record.vertices, output);
}

bool model_write_triangles(const Import *import, const PlacedPrimitive *placed, const ModelRecord *mesh, FILE *output,
                           Error *error) {
    const Primitive *primitive = placed->primitive;
    Source source = {import, primitive, &placed->mesh_from_primitive, mesh->origin,
                     .mirrored = placement_determinant(&placed->mesh_from_primitive) < 0};
    for (int i = 0; i < 9; i++) source.linear.raw[i / 3][i % 3] = (float)source.placement->m[i % 3][i / 3];
    size_t corners = 3 * primitive->triangles;
    uint32_t *indices = allocate(corners + 2 * primitive->vertices, sizeof *indices, error);
    uint64_t *deformations = indices && mesh->deformable ? hash_deformations(primitive, error) : NULL;
    bool ok = indices && (deformations || !mesh->deformable);
    if (ok) {
        uint32_t *numbers = indices + corners, *kept = numbers + primitive->vertices;
        for (size_t i = 0; i < corners; i++)
            indices[i] = primitive->indices[source.mirrored ? i - i % 3 + (3 - i % 3) % 3 : i];
        ModelRecord record = *mesh;
        record.kind = RECORD_TRIANGLES;
        record.triangles = primitive->triangles;
        record.vertices = weld(primitive, deformations, indices, numbers);
        for (size_t i = 0; i < corners; i++) {
            kept[numbers[indices[i]]] = indices[i];
            indices[i] = numbers[indices[i]];
        }
        write_record(&source, record, indices, kept, output);
    }
    free(indices);
    free(deformations);
    return ok;
}

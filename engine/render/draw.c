#include "render/draw.h"

#include "render/occlusion.h"
#include "scene/view.h"

#include <meshoptimizer.h>

enum {
    INSTANCE_VECTORS = MESH_ATTRIBUTES - FIRST_INSTANCE_ATTRIBUTE - 1,
    SMALL_RUN = 96,
    MOST_RUNS = 256,
    MOST_WELDED = 500000
};

typedef struct {
    GLuint array;
    Buffer vertices, indices, tangents;
    Buffer shape_indices; /* the same triangles with one vertex for each position, if that is far fewer */
    uint32_t *shape;      /* a copy of those */
} MeshBuffers;

typedef struct {
    Batches batches;
    Buffer instances;
    Inputs inputs;
} Drawing;

static void destroy_buffers(void *data) {
    MeshBuffers *buffers = data;
    glDeleteVertexArrays(1, &buffers->array);
    buffer_free(&buffers->vertices);
    buffer_free(&buffers->indices);
    buffer_free(&buffers->tangents);
    buffer_free(&buffers->shape_indices);
    free(buffers->shape);
    free(buffers);
}

/* A smooth mesh has about half a vertex for each triangle, and a faceted one up to three. */
static void upload_shape(const Mesh *mesh, MeshBuffers *buffers) {
    size_t count = mesh->indices.count;
    bool pays = mesh->vertices.count > mesh_triangles(mesh) && mesh_triangles(mesh) <= MOST_WELDED;
    uint32_t *indices = pays ? malloc(count * sizeof *indices) : NULL;
    if (!indices) return;
    meshopt_generateShadowIndexBuffer(indices, mesh->indices.items, count, mesh->vertices.items, mesh->vertices.count,
                                      sizeof(vec3s), sizeof(Vertex));
    buffer_upload(&buffers->shape_indices, GL_ELEMENT_ARRAY_BUFFER, indices, count * sizeof *indices, GL_STATIC_DRAW);
    buffers->shape = indices;
}

/* Gives the indices that are then bound. */
static const uint32_t *bind_shape(const Mesh *mesh) {
    const MeshBuffers *buffers = mesh->shared.attached[ATTACHED_GPU].data;
    if (!buffers->shape) return mesh->indices.items;
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, buffers->shape_indices.id);
    return buffers->shape;
}

static void point_at_rest(const Buffer *vertices) {
    glBindBuffer(GL_ARRAY_BUFFER, vertices->id);
    glVertexAttribPointer(REST_POSITION_ATTRIBUTE, 3, GL_FLOAT, GL_FALSE, sizeof(Vertex),
                          (void *)offsetof(Vertex, position));
    glVertexAttribPointer(REST_NORMAL_ATTRIBUTE, 3, GL_FLOAT, GL_FALSE, sizeof(Vertex),
                          (void *)offsetof(Vertex, normal));
    glEnableVertexAttribArray(REST_POSITION_ATTRIBUTE);
    glEnableVertexAttribArray(REST_NORMAL_ATTRIBUTE);
}

bool draw_bind_mesh(Mesh *mesh, Error *error) {
    MeshBuffers *buffers = mesh->shared.attached[ATTACHED_GPU].data;
    if (buffers) {
        glBindVertexArray(buffers->array);
        glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, buffers->indices.id);
        return true;
    }
    if (mesh->rest && !draw_bind_mesh(mesh->rest, error)) return false;
    if (!(buffers = allocate(1, sizeof *buffers, error))) return false;
    glGenVertexArrays(1, &buffers->array);
    glBindVertexArray(buffers->array);
    buffer_upload(&buffers->vertices, GL_ARRAY_BUFFER, mesh->vertices.items, mesh->vertices.count * sizeof(Vertex),
                  GL_STATIC_DRAW);
    upload_shape(mesh, buffers);
    buffer_upload(&buffers->indices, GL_ELEMENT_ARRAY_BUFFER, mesh->indices.items,
                  mesh->indices.count * sizeof(uint32_t), GL_STATIC_DRAW);
    glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, sizeof(Vertex), (void *)offsetof(Vertex, position));
    glVertexAttribPointer(1, 3, GL_FLOAT, GL_FALSE, sizeof(Vertex), (void *)offsetof(Vertex, normal));
    glVertexAttribPointer(2, 2, GL_FLOAT, GL_FALSE, sizeof(Vertex), (void *)offsetof(Vertex, uv));
    glVertexAttribPointer(3, 4, GL_UNSIGNED_SHORT, GL_TRUE, sizeof(Vertex), (void *)offsetof(Vertex, color));
    for (GLuint i = 0; i < MESH_ATTRIBUTES; i++) {
        glEnableVertexAttribArray(i);
        glVertexAttribDivisor(i, i >= FIRST_INSTANCE_ATTRIBUTE);
    }
    if (mesh->tangents.count) {
        buffer_upload(&buffers->tangents, GL_ARRAY_BUFFER, mesh->tangents.items, mesh->tangents.count * sizeof(vec4s),
                      GL_STATIC_DRAW);
        glVertexAttribPointer(TANGENT_ATTRIBUTE, 4, GL_FLOAT, GL_FALSE, 0, NULL);
        glEnableVertexAttribArray(TANGENT_ATTRIBUTE);
    }
    const MeshBuffers *rest = mesh->rest ? mesh->rest->shared.attached[ATTACHED_GPU].data : buffers;
    point_at_rest(&rest->vertices);
    bool ok = gpu_check("a mesh", error);
    if (ok) shared_attach(&mesh->shared, ATTACHED_GPU, buffers, destroy_buffers);
    else destroy_buffers(buffers);
    return ok;
}

static void point_at_instances(const Buffer *instances, size_t first) {
    size_t start = first * sizeof(InstanceData);
    glBindBuffer(GL_ARRAY_BUFFER, instances->id);
    for (GLuint i = 0; i < INSTANCE_VECTORS; i++)
        glVertexAttribPointer(FIRST_INSTANCE_ATTRIBUTE + i, 4, GL_FLOAT, GL_FALSE, sizeof(InstanceData),
                              (void *)(start + i * sizeof(vec4s)));
    glVertexAttribIPointer(FIRST_INSTANCE_ATTRIBUTE + INSTANCE_VECTORS, 2, GL_UNSIGNED_INT, sizeof(InstanceData),
                           (void *)(start + offsetof(InstanceData, unshadowed)));
}

typedef struct {
    const DrawPass *pass;
    const BatchKey *key;
    const Node *nodes;
    vec4s planes[6]; /* in the mesh's space */
    int plane_count, culled;
    uint32_t smallest, ordered; /* runs this short are not split: to cull them; to order them */
    GLsizei counts[MOST_RUNS], count;
    const void *starts[MOST_RUNS];
    uint64_t triangles;
} Runs;

static void draw_numbered(const Runs *runs, uint32_t first, uint32_t count) {
    const DrawPass *pass = runs->pass;
    uint32_t number = pass->number(pass->number_context, runs->key->alone, runs->key->part, first, count, runs->culled);
    uint32_t at_once = gpu_faults.no_primitive_id && number != UNNUMBERED ? 1 : count;
    for (uint32_t i = 0; i < count; i += at_once) {
        program_set_integer("first_triangle", (int)(number + i));
        glDrawElements(GL_TRIANGLES, (GLsizei)(3 * at_once), GL_UNSIGNED_INT,
                       (const void *)(3 * sizeof(uint32_t) * (first + i)));
    }
}

static void flush_runs(Runs *runs) {
    const DrawPass *pass = runs->pass;
    for (int i = 0; pass->number && i < runs->count; i++)
        draw_numbered(runs, (uint32_t)((uintptr_t)runs->starts[i] / (3 * sizeof(uint32_t))),
                      (uint32_t)runs->counts[i] / 3);
    if (runs->count && !pass->number)
        glMultiDrawElements(GL_TRIANGLES, runs->counts, GL_UNSIGNED_INT, runs->starts, runs->count);
    runs->count = 0;
}

static void add_runs(Runs *runs, uint32_t index) {
    const Node *node = &runs->nodes[index];
    Overlap overlap = box_overlap(node->bounds, runs->planes, runs->plane_count);
    if (overlap == OUTSIDE) return;
    if (node->count > (overlap == CROSSING ? runs->smallest : runs->ordered)) {
        /* The nearer first, so that what it hides is not shaded. */
        uint32_t children[] = {index + 1, node->second_child};
        bool swap =
            runs->ordered != UINT32_MAX && plane_at(runs->planes[4], box_center(runs->nodes[children[1]].bounds)) <
                                               plane_at(runs->planes[4], box_center(runs->nodes[children[0]].bounds));
        add_runs(runs, children[swap]);
        add_runs(runs, children[!swap]);
        return;
    }
    uintptr_t start = 3 * sizeof(uint32_t) * node->first;
    int last = runs->count - 1;
    runs->triangles += node->count;
    if (last >= 0 && (uintptr_t)runs->starts[last] + sizeof(uint32_t) * (size_t)runs->counts[last] == start) {
        runs->counts[last] += (GLsizei)(3 * node->count);
        return;
    }
    if (runs->count == MOST_RUNS) flush_runs(runs);
    runs->starts[runs->count] = (const void *)start;
    runs->counts[runs->count++] = (GLsizei)(3 * node->count);
}

/* Gives the number of triangles drawn. */
static uint64_t draw_batch(const DrawPass *pass, const Batches *all, const Batch *batch, bool clockwise) {
    const Part *part = batch->key.part;
    if (!batch->key.alone) {
        glDrawElementsInstanced(GL_TRIANGLES, (GLsizei)(3 * part->count), GL_UNSIGNED_INT,
                                (void *)(3 * sizeof(uint32_t) * part->first), (GLsizei)batch->count);
        return (uint64_t)part->count * batch->count;
    }
    Runs runs = {.pass = pass,
                 .key = &batch->key,
                 .nodes = batch->key.mesh->nodes.items,
                 .plane_count = all->plane_count,
                 .culled = !batch->key.cull_backs ? 0
                           : clockwise            ? 1
                                                  : -1,
                 .smallest = MAX(SMALL_RUN, part->count / 1024),
                 .ordered = pass->from_light ? UINT32_MAX : MAX(2 * SMALL_RUN, part->count / 32)};
    mat4s transposed = glms_mat4_transpose(batch->key.alone->world_from_mesh);
    for (int i = 0; i < all->plane_count; i++) runs.planes[i] = glms_mat4_mulv(transposed, all->planes[i]);
    add_runs(&runs, part->root);
    flush_runs(&runs);
    return runs.triangles;
}

static bool use_program(Frame *frame, const DrawPass *pass, Inputs *inputs, uint32_t uses, Error *error) {
#define FEATURE_DEFINE(name) "HAS_" #name,
    static const char *const names[] = {EACH_FEATURE(FEATURE_DEFINE)};
    inputs->base = pass->inputs;
    inputs->defines[0] = 0;
    for (unsigned i = 0; i < COUNT_OF(names); i++)
        if (uses >> i & 1U) input_define(inputs, "%s", names[i]);
    input_matrix(inputs, "clip_from_world", pass->clip_from_world);
    return program_use(&frame->programs, pass->vertex, pass->fragment, inputs, error);
}

static bool bind_maps(const BatchKey *key, Error *error) {
    static const char *const samplers[MAP_COUNT] = {"surface_texture", "surface_normal_map", "surface_emission_map",
                                                    "surface_roughness_map", "surface_occlusion_map"};
    const Surface *surface = &key->part->surface;
    for (int i = 0; i < MAP_COUNT; i++) {
        if (!key->maps[i]) continue;
        bool cutout = i == MAP_COLOR && (key->uses & USES_HOLES) && key->maps[i]->transparent;
        const Texture *texture = (cutout ? texture_of_cutout : texture_of_image)(key->maps[i], error);
        if (!texture) return false;
        program_set_texture(samplers[i], texture->id,
                            sampling_wrapped(surface->wrap) + (surface->blocky ? SAMPLING_BLOCKY : 0));
    }
    return true;
}

static void release_drawing(void *data) {
    Drawing *drawing = data;
    batches_free(&drawing->batches);
    buffer_free(&drawing->instances);
}

static Drawing *drawing_of(Frame *frame, Error *error) {
    return frame_keep(frame, "drawing", sizeof(Drawing), release_drawing, error);
}

bool draw_batches_by(Frame *frame, const DrawPass *pass, const Batches *all, BatchDrawer *drawer, void *context,
                     Error *error) {
    Drawing *drawing = drawing_of(frame, error);
    if (!drawing) return false;
    if (all->instances.count)
        buffer_upload(&drawing->instances, GL_ARRAY_BUFFER, all->instances.items,
                      all->instances.count * sizeof(InstanceData), GL_STREAM_DRAW);
    /* A usual projection turns right-handed space into left-handed, and so has a negative determinant. */
    bool flipped = glms_mat4_det(pass->clip_from_world) > 0;
    for (size_t i = 0; i < all->batches.count; i++) {
        const Batch *batch = &all->batches.items[i];
        const BatchKey *key = &batch->key;
        if ((i == 0 || key->uses != batch[-1].key.uses) &&
            !use_program(frame, pass, &drawing->inputs, key->uses, error))
            return false;
        if (!bind_maps(key, error)) return false;
        if (!draw_bind_mesh(key->mesh, error)) return false;
        const uint32_t *indices = pass->shape_only && key->uses == 0 ? bind_shape(key->mesh) : key->mesh->indices.items;
        point_at_instances(&drawing->instances, batch->first);
        (key->cull_backs ? glEnable : glDisable)(GL_CULL_FACE);
        glFrontFace(key->mirrored != flipped ? GL_CW : GL_CCW);
        frame_count(frame,
                    drawer ? drawer(context, i, indices) : draw_batch(pass, all, batch, key->mirrored != flipped),
                    pass->from_light);
    }
    glDisable(GL_CULL_FACE);
    return true;
}

bool draw_batches(Frame *frame, const DrawPass *pass, const Batches *all, Error *error) {
    return draw_batches_by(frame, pass, all, NULL, NULL, error);
}

bool draw_scene(Frame *frame, const DrawPass *pass, Error *error) {
    Drawing *drawing = drawing_of(frame, error);
    if (!drawing || !batches_fill(&drawing->batches, frame, pass, error)) return false;
    return pass->view_name ? occlusion_draw(frame, pass, &drawing->batches, error)
                           : draw_batches(frame, pass, &drawing->batches, error);
}

Box draw_eye_box(const Frame *frame) { return view_near_box(&frame->scene->view); }

DrawPass draw_camera_pass(const Frame *frame, const char *vertex, const char *fragment) {
    return (DrawPass){.scene = frame->seen,
                      .vertex = vertex,
                      .fragment = fragment,
                      .inputs = &frame->inputs,
                      .clip_from_world = frame->scene->view.clip_from_world,
                      .eye = draw_eye_box(frame)};
}

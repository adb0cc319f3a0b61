/* Visibility by drawing (Cohen and Greenberg, "The Hemi-Cube"). A hemicube is a strip one side wide and three high: its
 * top, then its four half faces. A batch of them is drawn with one instanced call for each piece of a caster,
 * projected onto harmonics in each point's own frame, and turned into the world's, all on the GPU. */
#include "techniques/sky/hemicube.h"

#include "render/draw.h"
#include "techniques/sky/texel_table.h"

enum {
    FACES = 5,
    TARGET_SIDE = 1024,
    MOST_POINTS = 1024,
    PIECE_TRIANGLES = 64,
    BATCH_TRIANGLES = 1000000,
    PIXELS_A_PASS = 16384, /* drivers cut long loops short */
};

/* The attributes of shaders/techniques/sky/hemicube.vert. */
typedef struct {
    vec4s origin, up, forward;
} Face;

typedef struct {
    const Instance *instance;
    const Part *part;
    uint32_t first, count;
    Box bounds;
    ARRAY(Face) faces; /* of this batch, that may see it */
} Piece;

typedef struct {
    BakeState *state;
    const HemicubeJob *job;
    int side, columns, capacity, quads; /* the last counts fours of harmonics */
    ARRAY(Piece) pieces;
    Texture target, weights, nodes, frames, sums;
    Buffer faces;
} Hemicubes;

static mat3s frame_of(vec3s normal) {
    mat3s frame = {.col = {[2] = normal}};
    basis_around(normal, &frame.col[0], &frame.col[1]);
    return frame;
}

/* In the point's frame, with its bottom row within the strip. */
static Face local_face(int index, int side) {
    static const float outward[FACES][2] = {{0, 0}, {1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    if (index == 0) return (Face){VEC4(0, 0, 0, -1), VEC4(0, 1, 0, 0), VEC4(0, 0, 1, 0)};
    return (Face){VEC4(0, 0, 0, 0), VEC4(0, 0, 1, 0),
                  VEC4(outward[index][0], outward[index][1], 0, side * (index + 1) / 2.0)};
}

static bool make_weights(Hemicubes *h, Error *error) {
    int side = h->side, width = side * h->quads;
    vec4s *weights = allocate((size_t)width * 3 * side, sizeof *weights, error);
    if (!weights) return false;
    double total = 0;
    for (int pixel = 0; pixel < 3 * side * side; pixel++) {
        int x = pixel % side, y = pixel / side;
        Face face = local_face(MAX(2 * y / side - 1, 0), side);
        vec3s up = glms_vec3(face.up), forward = glms_vec3(face.forward);
        vec3s at = along(along(forward, glms_vec3_cross(up, forward), (2 * (float)x + 1) / (float)side - 1), up,
                         (2 * ((float)y - face.forward.w) + 1) / (float)side + face.origin.w);
        float basis[MOST_HARMONICS] = {0}, share = at.z / (glms_vec3_norm2(at) * glms_vec3_norm2(at));
        harmonics_basis(h->job->bands, unit(at), basis);
        for (int i = 0; i < 4 * h->quads; i++) weights[y * width + i / 4 * side + x].raw[i % 4] = share * basis[i];
        total += share;
    }
    for (int i = 0; i < width * 3 * side; i++) weights[i] = glms_vec4_divs(weights[i], (float)total);
    bool ok = texture_resize(&h->weights, width, 3 * side, GL_RGBA32F, error);
    if (ok) texture_upload(&h->weights, 0, weights);
    free(weights);
    return ok;
}

/* The quadrature by which harmonics_rotate turns a function, with the harmonics at each node. */
static bool make_nodes(Hemicubes *h, Error *error) {
    int bands = h->job->bands, count = 2 * bands * bands, width = 1 + h->quads;
    vec4s *rows = allocate((size_t)count * (size_t)width, sizeof *rows, error);
    bool ok = rows && texture_resize(&h->nodes, width, count, GL_RGBA32F, error);
    for (int i = 0; ok && i < count; i++) {
        vec4s *row = rows + (size_t)i * (size_t)width;
        row[0] = sphere_node(bands, i);
        harmonics_basis(bands, glms_vec3(row[0]), (float *)(row + 1));
    }
    if (ok) texture_upload(&h->nodes, 0, rows);
    free(rows);
    return ok;
}

static bool add_pieces(Hemicubes *h, const Instance *instance, const Part *part, uint32_t index, Error *error) {
    const Node *node = &instance->mesh->nodes.items[index];
    if (node->count > PIECE_TRIANGLES && node->second_child)
        return add_pieces(h, instance, part, index + 1, error) &&
               add_pieces(h, instance, part, node->second_child, error);
    Piece piece = {instance, part, node->first, node->count, box_transform(&instance->world_from_mesh, node->bounds),
                   {0}};
    return ARRAY_PUSH(h->pieces, piece, error);
}

static bool start(Hemicubes *h, Error *error) {
    const HemicubeJob *job = h->job;
    h->side = 2 * (int)ceil(sqrt(job->samples / 24.0)); /* 3 side^2 pixels for half of the directions */
    int most = (int)MIN(MAX(job->count, 1), MOST_POINTS);
    h->columns = MIN(TARGET_SIDE / h->side, most);
    int rows = MAX(MIN(TARGET_SIDE / (3 * h->side), most / h->columns), 1);
    h->capacity = h->columns * rows;
    h->quads = coefficient_quads(job->bands);
    for (size_t i = 0; i < h->state->group->instances.count; i++) {
        const Instance *instance = &h->state->group->instances.items[i];
        for (size_t p = 0; instance->object->casts_shadow && p < instance->mesh->parts.count; p++)
            if (!add_pieces(h, instance, &instance->mesh->parts.items[p], instance->mesh->parts.items[p].root, error))
                return false;
    }
    return make_weights(h, error) && make_nodes(h, error) &&
           texture_resize(&h->frames, 3, h->capacity, GL_RGBA32F, error) &&
           texture_resize(&h->target, h->columns * h->side, rows * 3 * h->side, GL_RG32F, error) &&
           texture_resize(&h->sums, h->capacity, h->quads, GL_RGBA32F, error);
}

/* Lists the point's faces with the pieces that they may see, and adds up those triangles. */
static bool add_point(Hemicubes *h, SamplePoint sample, int slot, size_t *triangles, Error *error) {
    mat3s frame = frame_of(sample.normal);
    Face faces[FACES];
    vec4s planes[FACES][4], horizon = plane_through(sample.normal, sample.origin);
    for (int f = 0, row = slot / h->columns; f < FACES; f++) {
        Face local = local_face(f, h->side);
        vec3s up = glms_mat3_mulv(frame, glms_vec3(local.up)),
              forward = glms_mat3_mulv(frame, glms_vec3(local.forward));
        faces[f] = (Face){glms_vec4(sample.origin, local.origin.w), glms_vec4(up, (float)(slot % h->columns * h->side)),
                          glms_vec4(forward, (float)(row * 3 * h->side) + local.forward.w)};
        for (int k = 0; k < 4; k++)
            planes[f][k] =
                plane_through(along(forward, k < 2 ? up : glms_vec3_cross(up, forward), k % 2 ? 1 : -1), sample.origin);
    }
    for (Piece *piece = h->pieces.items; piece < h->pieces.items + h->pieces.count; piece++) {
        if (box_range(piece->bounds, horizon).y <= 0) continue;
        for (int f = 0; f < FACES; f++) {
            if (box_overlap(piece->bounds, planes[f], 4) == OUTSIDE) continue;
            if (!ARRAY_PUSH(piece->faces, faces[f], error)) return false;
            *triangles += piece->count;
        }
    }
    return true;
}

static bool use_part(Hemicubes *h, const Piece *piece, Error *error) {
    Mesh *mesh = piece->instance->mesh;
    Surface surface = instance_surface(piece->instance, piece->part);
    bool cut = surface_is_cut(&surface, mesh);
    Inputs inputs = {0};
    if (cut) input_define(&inputs, "HAS_HOLES");
    if (cut) input_define(&inputs, "HAS_COLORS");
    if (cut && surface.texture) {
        const Texture *texture = texture_of_image(surface.texture, error);
        if (!texture) return false;
        input_define(&inputs, "HAS_TEXTURE");
        input_texture(&inputs, "surface_texture", texture->id, sampling_wrapped(surface.wrap));
    }
    input_matrix(&inputs, "world_from_mesh", piece->instance->world_from_mesh);
    input_vec2(&inputs, "target_size", VEC2(h->target.width, h->target.height));
    input_float(&inputs, "mirrored", piece->instance->mirrored);
    input_float(&inputs, "half_side", h->side / 2.0);
    input_vec2(&inputs, "alpha", VEC2(surface.alpha, surface.alpha_cutoff));
    return program_use(&h->state->frame->programs, "techniques/sky/hemicube.vert", "techniques/sky/hemicube.frag",
                       &inputs, error) &&
           draw_bind_mesh(mesh, error);
}

static bool draw_pieces(Hemicubes *h, Error *error) {
    if (!target_bind(COLORS(&h->target), NULL, error)) return false;
    target_clear(VEC4(0, 0, 0, 0));
    glEnable(GL_BLEND);
    glBlendEquation(GL_MAX);
    for (GLenum i = 0; i < 4; i++) glEnable(GL_CLIP_DISTANCE0 + i);
    bool ok = true;
    for (Piece *piece = h->pieces.items, *last = NULL; ok && piece < h->pieces.items + h->pieces.count; piece++) {
        if (piece->faces.count == 0) continue;
        if (!last || last->instance != piece->instance || last->part != piece->part) ok = use_part(h, piece, error);
        if (!ok) break;
        buffer_upload(&h->faces, GL_ARRAY_BUFFER, piece->faces.items, piece->faces.count * sizeof(Face),
                      GL_STREAM_DRAW);
        /* A mesh's array has more attributes enabled than the shader reads, and each needs a buffer. */
        for (GLuint i = 0; i < MESH_ATTRIBUTES - FIRST_INSTANCE_ATTRIBUTE; i++)
            glVertexAttribPointer(FIRST_INSTANCE_ATTRIBUTE + i, 4, GL_FLOAT, GL_FALSE, sizeof(Face),
                                  (void *)(i % 3 * sizeof(vec4s)));
        glDrawElementsInstanced(GL_TRIANGLES, (GLsizei)(3 * piece->count), GL_UNSIGNED_INT,
                                (void *)(3 * sizeof(uint32_t) * piece->first), (GLsizei)piece->faces.count);
        frame_count(h->state->frame, (uint64_t)piece->count * piece->faces.count, false);
        piece->faces.count = 0;
        last = piece;
    }
    for (GLenum i = 0; i < 4; i++) glDisable(GL_CLIP_DISTANCE0 + i);
    glBlendEquation(GL_FUNC_ADD);
    return ok;
}

/* Binds a target, and one of the two programs that work on a drawn batch. */
static bool use_on_batch(Hemicubes *h, const char *fragment, const Texture *target, Error *error) {
    float cosine_factors[MOST_BANDS];
    for (int band = 0; band < MOST_BANDS; band++) cosine_factors[band] = harmonics_cosine(band);
    Inputs inputs = {0};
    input_texture(&inputs, "hemicubes", h->target.id, SAMPLE_NEAREST);
    input_texture(&inputs, "weights", h->weights.id, SAMPLE_NEAREST);
    input_texture(&inputs, "frames", h->frames.id, SAMPLE_NEAREST);
    input_texture(&inputs, "nodes", h->nodes.id, SAMPLE_NEAREST);
    input_texture(&inputs, "sums", h->sums.id, SAMPLE_NEAREST);
    input_floats(&inputs, "cosine_factors", cosine_factors, MOST_BANDS);
    input_float(&inputs, "side", h->side);
    input_float(&inputs, "columns", h->columns);
    input_float(&inputs, "bands", h->job->bands);
    return target_bind(COLORS(target), NULL, error) &&
           program_use(&h->state->frame->programs, "render/screen.vert", fragment, &inputs, error);
}

static bool project(Hemicubes *h, size_t count, Error *error) {
    if (!use_on_batch(h, "techniques/sky/hemicube_project.frag", &h->sums, error)) return false;
    target_clear(VEC4(0, 0, 0, 0));
    glViewport(0, 0, (GLsizei)count, h->quads);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    for (int row = 0, rows = PIXELS_A_PASS / h->side; row < 3 * h->side; row += rows) {
        program_set_integer("first_row", row);
        program_set_integer("end_row", MIN(row + rows, 3 * h->side));
        target_cover();
    }
    return true;
}

/* Takes as many points from `first` on as fit in a batch, and counts them. */
static bool fill_batch(Hemicubes *h, size_t first, size_t *count, Error *error) {
    vec4s frames[MOST_POINTS][3] = {0};
    size_t triangles = 0, most = MIN(h->job->count - first, (size_t)h->capacity);
    for (*count = 0; *count < most && triangles < BATCH_TRIANGLES; ++*count) {
        SamplePoint point = h->job->points[first + *count];
        size_t before = triangles;
        if (!add_point(h, point, (int)*count, &triangles, error)) return false;
        mat3s frame = frame_of(point.normal);
        for (int axis = 0; axis < 3; axis++) frames[*count][axis] = glms_vec4(frame.col[axis], triangles > before);
    }
    texture_upload(&h->frames, 0, frames);
    return true;
}

static bool read_batch(const Hemicubes *h, const Texture *table, size_t count, float *transfer, Error *error) {
    size_t n = (size_t)h->job->bands * (size_t)h->job->bands;
    vec4s *texels = table_read(table, error);
    if (!texels) return false;
    for (size_t i = 0; i < count; i++) memcpy(transfer + i * n, texels + i * (size_t)(h->quads + 1), n * sizeof(float));
    free(texels);
    return true;
}

/* With `transfer`, the table holds one batch at a time. */
static bool draw_batches(Hemicubes *h, Texture *table, float *transfer, Error *error) {
    const HemicubeJob *job = h->job;
    size_t stride = (size_t)h->quads + 1, n = (size_t)job->bands * (size_t)job->bands;
    if (!table_resize(table, stride * (transfer ? (size_t)h->capacity : job->count), GL_RGBA32F, error)) return false;
    for (size_t first = 0, count = 0; first < job->count; first += count) {
        if (!bake_progress(h->state, job->share, (double)first / (double)job->count, error) ||
            !fill_batch(h, first, &count, error) || !draw_pieces(h, error) || !project(h, count, error) ||
            !use_on_batch(h, "techniques/sky/hemicube_turn.frag", table, error))
            return false;
        size_t at = transfer ? 0 : first;
        table_draw(table, at * stride, (at + count) * stride);
        if (transfer && !read_batch(h, table, count, transfer + first * n, error)) return false;
        glFinish(); /* so that the progress shown is real, and a bake that is stopped leaves no work queued */
    }
    return gpu_check("drawing hemicubes", error);
}

static bool run(BakeState *state, const HemicubeJob *job, Texture *table, float *transfer, Error *error) {
    Hemicubes h = {.state = state, .job = job};
    bool ok = start(&h, error) && draw_batches(&h, table, transfer, error);
    state->done += job->share;
    for (size_t i = 0; i < h.pieces.count; i++) free(h.pieces.items[i].faces.items);
    free(h.pieces.items);
    Texture *textures[] = {&h.target, &h.weights, &h.nodes, &h.frames, &h.sums};
    for (size_t i = 0; i < COUNT_OF(textures); i++) texture_free(textures[i]);
    buffer_free(&h.faces);
    return ok;
}

bool hemicube_to_table(BakeState *state, const HemicubeJob *job, Texture *table, Error *error) {
    return run(state, job, table, NULL, error);
}

bool hemicube_to_memory(BakeState *state, const HemicubeJob *job, float *transfer, Error *error) {
    Texture batch = {0};
    bool ok = job->count == 0 || run(state, job, &batch, transfer, error);
    texture_free(&batch);
    return ok;
}

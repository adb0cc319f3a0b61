/* Visibility by drawing (Cohen and Greenberg, "The Hemi-Cube"). A hemicube is a strip one side wide and three high: its
 * top, then its four half faces. A batch of them is drawn with one instanced call for each piece of a caster, and
 * projected on the GPU in each point's own frame; only the coefficients come back. */
#include "techniques/sky/hemicube.h"

#include "render/draw.h"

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
    Frame *frame;
    int side, columns, capacity, quads; /* the last counts fours of harmonics */
    ARRAY(Piece) pieces;
    Texture target, weights, sums;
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
        harmonics_basis(h->state->settings->bands, unit(at), basis);
        for (int i = 0; i < 4 * h->quads; i++) weights[y * width + i / 4 * side + x].raw[i % 4] = share * basis[i];
        total += share;
    }
    for (int i = 0; i < width * 3 * side; i++) weights[i] = glms_vec4_divs(weights[i], (float)total);
    bool ok = texture_resize(&h->weights, width, 3 * side, GL_RGBA32F, error);
    if (ok) texture_upload(&h->weights, 0, weights);
    free(weights);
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
    const Transfer *settings = h->state->settings;
    h->side = 2 * (int)ceil(sqrt(settings->samples / 24.0)); /* 3 side^2 pixels for half of the directions */
    h->columns = TARGET_SIDE / h->side;
    int rows = MAX(MIN(TARGET_SIDE / (3 * h->side), MOST_POINTS / h->columns), 1);
    h->capacity = h->columns * rows;
    h->quads = (settings->bands * settings->bands + 3) / 4;
    for (size_t i = 0; i < h->state->group->instances.count; i++) {
        const Instance *instance = &h->state->group->instances.items[i];
        for (size_t p = 0; instance->object->casts_shadow && p < instance->mesh->parts.count; p++)
            if (!add_pieces(h, instance, &instance->mesh->parts.items[p], instance->mesh->parts.items[p].root, error))
                return false;
    }
    return make_weights(h, error) &&
           texture_resize(&h->target, h->columns * h->side, rows * 3 * h->side, GL_R8, error) &&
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
    input_float(&inputs, "half_side", h->side / 2.0);
    input_vec2(&inputs, "alpha", VEC2(surface.alpha, surface.alpha_cutoff));
    return program_use(&h->frame->programs, "techniques/sky/hemicube.vert", "techniques/sky/hemicube.frag", &inputs,
                       error) &&
           draw_bind_mesh(mesh, error);
}

static bool draw_pieces(Hemicubes *h, Error *error) {
    if (!target_bind(COLORS(&h->target), NULL, error)) return false;
    target_clear(VEC4(1, 1, 1, 1));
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
        frame_count(h->frame, (uint64_t)piece->count * piece->faces.count, false);
        piece->faces.count = 0;
        last = piece;
    }
    for (GLenum i = 0; i < 4; i++) glDisable(GL_CLIP_DISTANCE0 + i);
    return ok;
}

static Image *project(Hemicubes *h, int count, Error *error) {
    Inputs inputs = {0};
    input_texture(&inputs, "hemicubes", h->target.id, SAMPLE_NEAREST);
    input_texture(&inputs, "weights", h->weights.id, SAMPLE_NEAREST);
    input_float(&inputs, "side", h->side);
    input_float(&inputs, "columns", h->columns);
    if (!target_bind(COLORS(&h->sums), NULL, error) ||
        !program_use(&h->frame->programs, "render/screen.vert", "techniques/sky/hemicube_project.frag", &inputs, error))
        return NULL;
    target_clear(VEC4(0, 0, 0, 0));
    glViewport(0, 0, count, h->quads);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    for (int row = 0, rows = PIXELS_A_PASS / h->side; row < 3 * h->side; row += rows) {
        program_set_integer("first_row", row);
        program_set_integer("end_row", MIN(row + rows, 3 * h->side));
        target_cover();
    }
    return texture_read(&h->sums, IMAGE_DATA, error);
}

static bool bake_batch(Hemicubes *h, size_t *next, Error *error) {
    const BakeState *state = h->state;
    int bands = state->settings->bands, n = bands * bands, count = 0;
    size_t points[MOST_POINTS], triangles = 0;
    for (; *next < state->points.count && count < h->capacity && triangles < BATCH_TRIANGLES; ++*next) {
        size_t before = triangles;
        if (!add_point(h, state->points.items[*next], count, &triangles, error)) return false;
        if (triangles > before) points[count++] = *next;
        else transfer_open(bands, state->points.items[*next].normal, state->transfer + *next * n);
    }
    if (count == 0) return true;
    Image *sums = draw_pieces(h, error) ? project(h, count, error) : NULL;
    if (!sums) return false;
    for (int slot = 0; slot < count; slot++) {
        Harmonics local = {0};
        for (int i = 0; i < n; i++)
            local.at[i].x = sums->floats[image_index(sums, slot, h->quads - 1 - i / 4)].raw[i % 4];
        Harmonics turned = harmonics_rotate(&local, bands, frame_of(state->points.items[points[slot]].normal));
        for (int i = 0; i < n; i++) state->transfer[points[slot] * n + i] = turned.at[i].x;
    }
    shared_release(sums);
    return true;
}

bool bake_by_hemicube(BakeState *state, Frame *frame, double share, Error *error) {
    Hemicubes h = {.state = state, .frame = frame};
    bool ok = start(&h, error);
    for (size_t next = 0; ok && next < state->points.count;)
        ok = bake_progress(state, share, (double)next / (double)state->points.count, error) &&
             bake_batch(&h, &next, error);
    state->done += share;
    for (size_t i = 0; i < h.pieces.count; i++) free(h.pieces.items[i].faces.items);
    free(h.pieces.items);
    texture_free(&h.target);
    texture_free(&h.weights);
    texture_free(&h.sums);
    buffer_free(&h.faces);
    return ok;
}

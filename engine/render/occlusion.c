#include "render/occlusion.h"

#include "base/hash.h"
#include "base/parallel.h"
#include "render/depth_grid.h"

enum { FEWEST_TRIANGLES = 8192, MOST_TRIANGLES = 1000000, MOST_PARTS = 512, RUN_TRIANGLES = 96, RUNS_A_TASK = 16 };

/* Costs, in pixels drawn: of drawing a triangle, of testing one, and of reading a pixel's depth. Where the test saves
 * less than it costs, it rests for so many draws. */
enum { DRAWN_TRIANGLE = 60, TESTED_TRIANGLE = 12, REST = 100 };
#define READ_PIXEL 0.25

/* A triangle that shows is drawn whatever a test would say, so it is tested only once in so many draws. */
enum { RETEST = 4 };

enum { SHOWS, HIDDEN, UNCOVERED };

/* One part of one instance, which is one batch. */
typedef struct {
    uint64_t key;
    size_t first_state, first_run, end_run;
    mat4s clip_from_mesh;
} Piece;

typedef struct {
    const Node *node;
    uint32_t piece, hidden, uncovered;
    double hidden_area;
} Run;

typedef struct {
    ARRAY(Piece) pieces;
    ARRAY(uint8_t) states; /* of each piece's triangles */
} History;

typedef struct {
    History now, before;
    ARRAY(Run) runs; /* in the frustum, and for each piece from near to far */
    ARRAY(uint32_t) indices;
    Buffer buffer;
    DepthGrid grid;
    const Batches *all;
    uint64_t tested; /* a hash of the view and the scene for which the states are exact */
    int rest;
    size_t draws; /* since it last rested */
    bool started;
    uint8_t phase; /* the state of the triangles that are being drawn */
} Occlusion;

static void release(void *data) {
    Occlusion *occlusion = data;
    free(occlusion->now.pieces.items);
    free(occlusion->now.states.items);
    free(occlusion->before.pieces.items);
    free(occlusion->before.states.items);
    free(occlusion->runs.items);
    free(occlusion->indices.items);
    buffer_free(&occlusion->buffer);
    depth_grid_free(&occlusion->grid);
}

static bool find_runs(Occlusion *occlusion, const Node *nodes, uint32_t index, const vec4s planes[6], Error *error) {
    const Node *node = &nodes[index];
    if (box_overlap(node->bounds, planes, occlusion->all->plane_count) == OUTSIDE) return true;
    if (node->count <= RUN_TRIANGLES || !node->second_child)
        return ARRAY_PUSH(occlusion->runs, ((Run){.node = node, .piece = (uint32_t)occlusion->now.pieces.count}),
                          error);
    uint32_t children[] = {index + 1, node->second_child};
    bool swap = plane_at(planes[4], box_center(nodes[children[1]].bounds)) <
                plane_at(planes[4], box_center(nodes[children[0]].bounds));
    return find_runs(occlusion, nodes, children[swap], planes, error) &&
           find_runs(occlusion, nodes, children[!swap], planes, error);
}

/* Its triangles keep the states that they had; those of a new piece are taken to show. */
static bool add_piece(Occlusion *occlusion, const DrawPass *pass, const BatchKey *key, Error *error) {
    History *now = &occlusion->now;
    const History *before = &occlusion->before;
    size_t count = key->part->count;
    Piece piece = {.key = hash_word(hash_word(key->mesh->shared.id, key->part->first), (uintptr_t)key->alone->object),
                   .first_state = now->states.count,
                   .first_run = occlusion->runs.count,
                   .clip_from_mesh = glms_mat4_mul(pass->clip_from_world, key->alone->world_from_mesh)};
    vec4s planes[6];
    frustum_planes(&piece.clip_from_mesh, planes);
    if (!ARRAY_RESERVE(now->states, now->states.count + count, error) ||
        !find_runs(occlusion, key->mesh->nodes.items, key->part->root, planes, error))
        return false;
    piece.end_run = occlusion->runs.count;
    uint8_t *states = memset(now->states.items + piece.first_state, SHOWS, count);
    now->states.count += count;
    for (size_t i = 0; i < before->pieces.count; i++) {
        const Piece *old = &before->pieces.items[i];
        for (size_t t = 0; old->key == piece.key && t < count; t++)
            states[t] = before->states.items[old->first_state + t] == HIDDEN ? HIDDEN : SHOWS;
    }
    return ARRAY_PUSH(now->pieces, piece, error);
}

static uint8_t *states_of(const Occlusion *occlusion, const Run *run) {
    const Part *part = occlusion->all->batches.items[run->piece].key.part;
    return occlusion->now.states.items + occlusion->now.pieces.items[run->piece].first_state +
           (run->node->first - part->first);
}

static uint64_t draw_piece(void *context, size_t batch, const uint32_t *indices) {
    Occlusion *occlusion = context;
    const Piece *piece = &occlusion->now.pieces.items[batch];
    size_t count = 0;
    for (size_t r = piece->first_run; r < piece->end_run; r++) {
        const Run *run = &occlusion->runs.items[r];
        const uint8_t *states = states_of(occlusion, run);
        if (occlusion->phase == UNCOVERED && !run->uncovered) continue;
        for (size_t t = 0; t < run->node->count; t++) {
            memcpy(&occlusion->indices.items[3 * count], &indices[3 * (run->node->first + t)], 3 * sizeof *indices);
            count += states[t] == occlusion->phase;
        }
    }
    if (count == 0) return 0;
    buffer_upload(&occlusion->buffer, GL_ELEMENT_ARRAY_BUFFER, occlusion->indices.items, 3 * count * sizeof *indices,
                  GL_STREAM_DRAW);
    glDrawElements(GL_TRIANGLES, (GLsizei)(3 * count), GL_UNSIGNED_INT, NULL);
    return count;
}

static void test_run(const Occlusion *occlusion, Run *run) {
    const BatchKey *key = &occlusion->all->batches.items[run->piece].key;
    mat4s clip_from_mesh = occlusion->now.pieces.items[run->piece].clip_from_mesh;
    uint8_t *states = states_of(occlusion, run);
    vec4s corners[8];
    for (int c = 0; c < 8; c++)
        corners[c] = glms_mat4_mulv(clip_from_mesh, glms_vec4(box_corner(run->node->bounds, c), 1));
    bool all_hidden = depth_grid_hides_box(&occlusion->grid, corners);
    bool retest = occlusion->draws < 2 || (occlusion->draws + run->node->first / RUN_TRIANGLES) % RETEST == 0;
    for (uint32_t t = 0; t < run->node->count; t++) {
        if (states[t] == SHOWS && !all_hidden && !retest) continue;
        for (int c = 0; !all_hidden && c < 3; c++)
            corners[c] =
                glms_mat4_mulv(clip_from_mesh, glms_vec4(mesh_corner(key->mesh, run->node->first + t, c)->position, 1));
        bool hidden = all_hidden || depth_grid_hides_triangle(&occlusion->grid, corners, &run->hidden_area);
        states[t] = hidden ? HIDDEN : states[t] == HIDDEN ? UNCOVERED : SHOWS;
        run->hidden += hidden;
        run->uncovered += states[t] == UNCOVERED;
    }
    if (key->cull_backs) run->hidden_area = run->hidden = 0; /* most are backs, which cost the driver little */
}

static void test_runs(void *context, size_t task) {
    const Occlusion *occlusion = context;
    for (size_t i = task * RUNS_A_TASK; i < MIN((task + 1) * RUNS_A_TASK, occlusion->runs.count); i++)
        test_run(occlusion, &occlusion->runs.items[i]);
}

/* Gives whether any triangle has been uncovered. */
static bool test_all(Occlusion *occlusion) {
    parallel_for((occlusion->runs.count + RUNS_A_TASK - 1) / RUNS_A_TASK, test_runs, occlusion);
    double gain = -READ_PIXEL * occlusion->grid.width * occlusion->grid.height;
    bool uncovered = false;
    for (size_t i = 0; i < occlusion->runs.count; i++) {
        const Run *run = &occlusion->runs.items[i];
        gain += run->hidden_area + (double)DRAWN_TRIANGLE * run->hidden - (double)TESTED_TRIANGLE * run->node->count;
        uncovered |= run->uncovered > 0;
    }
    occlusion->draws++;
    /* After a cut, much is uncovered and little is known to be hidden yet. */
    if (gain < 0 && !uncovered) occlusion->rest = REST, occlusion->draws = 0;
    return uncovered;
}

static bool draw_in_phases(Frame *frame, const DrawPass *pass, Occlusion *occlusion, Error *error) {
    const Batches *all = occlusion->all;
    History spare = occlusion->before;
    occlusion->before = occlusion->now;
    occlusion->now = spare;
    occlusion->now.pieces.count = occlusion->now.states.count = occlusion->runs.count = 0;
    int viewport[4];
    glGetIntegerv(GL_VIEWPORT, viewport);
    uint64_t view = HASH(HASH(0, viewport), pass->clip_from_world), tested = occlusion->tested;
    occlusion->tested = 0;
    for (size_t i = 0; i < all->batches.count; i++) {
        const BatchKey *key = &all->batches.items[i].key;
        if (!add_piece(occlusion, pass, key, error)) return false;
        view += hash_word(hash_word(occlusion->now.pieces.items[i].key, key->alone->hash), key->cull_backs);
    }
    occlusion->phase = SHOWS;
    if (!ARRAY_RESERVE(occlusion->indices, 3 * occlusion->now.states.count + 3, error) ||
        !draw_batches_by(frame, pass, all, draw_piece, occlusion, error))
        return false;
    /* A light's depths also depend on its bias, which the hash leaves out. */
    if (view == tested && !pass->from_light) {
        occlusion->tested = view;
        frame_note_cached(frame, "hidden triangles");
        return true;
    }
    if (!depth_grid_read(&occlusion->grid, viewport, error)) return false;
    occlusion->phase = UNCOVERED;
    if (test_all(occlusion)) return draw_batches_by(frame, pass, all, draw_piece, occlusion, error);
    occlusion->tested = view;
    return true;
}

bool occlusion_draw(Frame *frame, const DrawPass *pass, Batches *all, Error *error) {
    size_t triangles = 0;
    for (size_t i = 0; i < all->batches.count; i++)
        triangles += (size_t)all->batches.items[i].count * all->batches.items[i].key.part->count;
    if (triangles < FEWEST_TRIANGLES || triangles > MOST_TRIANGLES || all->placed.count > MOST_PARTS ||
        frame->requests.redraws || !gpu_is_software())
        return draw_batches(frame, pass, all, error);
    Occlusion *occlusion = frame_keep(frame, pass->view_name, sizeof *occlusion, release, error);
    if (!occlusion) return false;
    /* A single picture would gain nothing. */
    if (!occlusion->started || occlusion->rest > 0) {
        occlusion->rest -= occlusion->started;
        occlusion->started = true;
        return draw_batches(frame, pass, all, error);
    }
    DrawPass apart = *pass;
    apart.apart = true;
    occlusion->all = all;
    return batches_fill(all, frame, &apart, error) && draw_in_phases(frame, &apart, occlusion, error);
}

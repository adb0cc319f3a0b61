/* Chooses where to subdivide. A few rays, or a small hemicube, probe the ends and the middle of each long edge, and the
 * edges whose middle is furthest from the mean of their ends are halved, round after round. A triangle that has any
 * edge halved has its longest halved first, which keeps it in shape (Rivara's bisection). */
#include "techniques/sky/refine.h"

#include "scene/topology.h"
#include "techniques/sky/hemicube.h"

enum { PROBE_DIRECTIONS = 384, PROBE_BANDS = 2, MOST_ROUNDS = 60, MOST_DETAILS = 4096, LENGTH_SAMPLES = 20000 };

#define TOLERANCE 0.04f     /* of an even sky, on the shortest edges; it falls as the root of the length */
#define ASSUMED_ERROR 0.1f  /* the error assumed where the probes are too far apart to be trusted */
#define NORM_TO_ERROR 1.5f  /* the distance between two probes' coefficients, over this, is taken as the error */
#define BOUNCED_LIGHT 0.05f /* of an even sky: what bounces are assumed to bring to any place */
#define BOUNCED_ERROR 0.03f /* the error assumed of them where all the sky is hidden */

enum {
    EDGES_ACROSS_SMALLEST = 40, /* edges are halved down to the smallest object's radius over this */
    PROBES_A_VERTEX = 4,        /* edges that may be probed for each vertex of the budget, */
    SPARE_PROBES = 1000,        /* and beyond those */
    RESERVE_DIVISOR = 16, /* rounds stop at this part of the budget, since keeping triangles in shape adds splits */
    ROUND_DIVISOR = 6,    /* one round chooses at most this part of the budget that is left */
    PRIORITY_SPAN = 4,    /* and only edges whose priority is within this factor of the highest */
};

/* The transfer of both sides. */
typedef struct {
    vec4s sides[2];
    bool known;
} Probe;

typedef struct {
    Instance instance; /* with the mesh as it stands */
    Mesh *original;
    BakedObject *object;
    ARRAY(Probe) probes; /* for each vertex */
    PairTable seen;      /* edges that have been listed */
    PairTable halved;
    uint32_t *places; /* for each vertex, the index of its position, from topology_weld */
    PairTable marked; /* the edges to halve in this round, as pairs of places */
    bool changed;
} Receiver;

typedef struct {
    Receiver *receiver;
    uint32_t a, b, triangle; /* a vertex to probe is an edge from itself to itself */
    float priority;
    uint32_t samples[2]; /* in the round that probes it: where each side of its middle is in the list, or NO_POINT */
} Edge;

typedef ARRAY(Edge) Edges;

typedef struct {
    BakeState *state;
    ARRAY(Receiver) receivers;
    ARRAY(Box) details; /* things that may be small enough to fall between probes */
    Edges edges, vertices;
    size_t first_new;           /* of the edges */
    ARRAY(SamplePoint) samples; /* to probe in this round */
    ARRAY(vec4s) probed;        /* the transfer of each */
    Directions directions;
    float shortest;
    long budget;
} Refining;

static float edge_length(const Instance *instance, uint32_t a, uint32_t b) {
    const Vertex *vertices = instance->mesh->vertices.items;
    vec3s span = glms_vec3_sub(vertices[a].position, vertices[b].position);
    return glms_vec3_norm(glms_mat4_mulv3(instance->world_from_mesh, span, 0));
}

static float corner_length(const Instance *instance, uint32_t corner) {
    return edge_length(instance, instance->mesh->indices.items[corner],
                       instance->mesh->indices.items[next_corner(corner)]);
}

static int by_value(const void *left, const void *right) {
    float a = *(const float *)left, b = *(const float *)right;
    return (a > b) - (a < b);
}

/* Chooses the length below which edges are not split: the median length, or less if the smallest object needs it. It is
 * raised if the longer edges would be too many to probe. */
static bool choose_shortest(Refining *refining, Error *error) {
    const Snapshot *group = refining->state->group;
    size_t corners = 0;
    float smallest = FLT_MAX;
    for (size_t i = 0; i < group->instances.count; i++)
        if (box_radius(group->instances.items[i].bounds) > 0)
            smallest = MIN(smallest, box_radius(group->instances.items[i].bounds));
    for (size_t i = 0; i < refining->receivers.count; i++)
        corners += refining->receivers.items[i].original->indices.count;
    size_t stride = 3 * (corners / 3 / LENGTH_SAMPLES) + 1, count = 0, at = 0;
    float *lengths = allocate(corners / stride + 1, sizeof *lengths, error);
    if (!lengths) return false;
    for (size_t i = 0; i < refining->receivers.count; i++) {
        const Instance *instance = &refining->receivers.items[i].instance;
        for (; at < instance->mesh->indices.count; at += stride)
            lengths[count++] = corner_length(instance, (uint32_t)at);
        at -= instance->mesh->indices.count;
    }
    qsort(lengths, count, sizeof *lengths, by_value);
    size_t affordable = (PROBES_A_VERTEX * (size_t)refining->budget + SPARE_PROBES) / stride;
    float common = lengths[count / 2] * (count > affordable ? 3 : 1);
    refining->shortest = MAX(MIN(smallest / EDGES_ACROSS_SMALLEST, common), 1e-5f * lengths[count ? count - 1 : 0]);
    if (count > affordable) refining->shortest = MAX(refining->shortest, lengths[count - 1 - affordable]);
    free(lengths);
    return true;
}

static bool list_details(Refining *refining, Error *error) {
    const Snapshot *group = refining->state->group;
    for (size_t i = 0; i < group->instances.count; i++) {
        const Instance *instance = &group->instances.items[i];
        const Mesh *mesh = instance->mesh;
        size_t count = MIN(mesh->parts.count + mesh->solids.count, MOST_DETAILS / group->instances.count + 1);
        for (size_t k = 0; instance->object->casts_shadow && k < count; k++) {
            Box box = k < mesh->parts.count ? mesh->nodes.items[mesh->parts.items[k].root].bounds
                                            : mesh->solids.items[k - mesh->parts.count];
            if (!ARRAY_PUSH(refining->details, box_transform(&instance->world_from_mesh, box), error)) return false;
        }
    }
    return true;
}

static bool list_vertex(Refining *refining, Edge edge, uint32_t vertex, Error *error) {
    Probe *probe = &edge.receiver->probes.items[vertex];
    if (probe->known) return true;
    probe->known = true;
    edge.a = edge.b = vertex;
    return ARRAY_PUSH(refining->vertices, edge, error);
}

static bool list_new_edges(Refining *refining, Receiver *receiver, Error *error) {
    const Mesh *mesh = receiver->instance.mesh;
    while (receiver->probes.count < mesh->vertices.count)
        if (!ARRAY_PUSH(receiver->probes, (Probe){0}, error)) return false;
    for (uint32_t corner = 0; corner < mesh->indices.count; corner++) {
        Edge edge = {receiver, mesh->indices.items[corner], mesh->indices.items[next_corner(corner)], corner / 3, 0,
                     {0}};
        if (corner_length(&receiver->instance, corner) <= refining->shortest ||
            pair_find(&receiver->seen, edge.a, edge.b))
            continue;
        if (!pair_add(&receiver->seen, edge.a, edge.b, 1, error) || !ARRAY_PUSH(refining->edges, edge, error) ||
            !list_vertex(refining, edge, edge.a, error) || !list_vertex(refining, edge, edge.b, error))
            return false;
    }
    return true;
}

static SamplePoint middle_sample(const Edge *edge, bool back) {
    const Instance *instance = &edge->receiver->instance;
    const Vertex *a = &instance->mesh->vertices.items[edge->a], *b = &instance->mesh->vertices.items[edge->b];
    return sample_point_on(instance, edge->triangle, glms_vec3_center(a->position, b->position),
                           glms_vec3_center(a->normal, b->normal), back);
}

static bool has_sealed_back(const Edge *edge) {
    const Instance *instance = &edge->receiver->instance;
    const Mesh *mesh = instance->mesh;
    const Part *part = mesh->parts.items;
    while (edge->triangle < part->first || edge->triangle >= part->first + part->count) part++;
    vec3s normal = glms_vec3_center(mesh->vertices.items[edge->a].normal, mesh->vertices.items[edge->b].normal);
    return back_is_sealed(instance, part, edge->triangle, normal);
}

/* A hemicube inside a solid would draw all of that solid only to see nothing, so it is left out. */
static bool list_samples(Refining *refining, const Edges *edges, size_t first, Error *error) {
    bool by_hemicube = transfer_by_hemicube(refining->state->settings);
    for (size_t i = first; i < edges->count; i++) {
        Edge *edge = &edges->items[i];
        for (int back = 0; back < 2; back++) {
            bool dark = back && by_hemicube && has_sealed_back(edge);
            edge->samples[back] = dark ? NO_POINT : (uint32_t)refining->samples.count;
            if (!dark && !ARRAY_PUSH(refining->samples, middle_sample(edge, back), error)) return false;
        }
    }
    return true;
}

static Probe probe_of(const Refining *refining, const Edge *edge) {
    Probe probe = {.known = true};
    for (int back = 0; back < 2; back++)
        if (edge->samples[back] != NO_POINT) probe.sides[back] = refining->probed.items[edge->samples[back]];
    return probe;
}

static void trace_sample(void *context, size_t index) {
    const Refining *refining = context;
    transfer_by_rays(&refining->state->occluders, &refining->directions, refining->samples.items[index],
                     refining->probed.items[index].raw);
}

/* Probes the new vertices and the middles of the new edges. */
static bool probe_all(Refining *refining, double share, Error *error) {
    BakeState *state = refining->state;
    refining->samples.count = 0;
    if (!list_samples(refining, &refining->vertices, 0, error) ||
        !list_samples(refining, &refining->edges, refining->first_new, error) ||
        !ARRAY_RESERVE(refining->probed, refining->samples.count, error))
        return false;
    HemicubeJob job = {refining->samples.items, refining->samples.count, PROBE_DIRECTIONS, PROBE_BANDS, share};
    bool ok = transfer_by_hemicube(state->settings)
                  ? hemicube_to_memory(state, &job, (float *)refining->probed.items, error)
                  : bake_loop(state, share, job.count, PROBE_DIRECTIONS, trace_sample, refining, error);
    for (size_t i = 0; ok && i < refining->vertices.count; i++) {
        const Edge *vertex = &refining->vertices.items[i];
        vertex->receiver->probes.items[vertex->a] = probe_of(refining, vertex);
    }
    return ok;
}

static bool may_hide_detail(const Refining *refining, const Edge *edge, float length) {
    const Occluders *occluders = &refining->state->occluders;
    SamplePoint sample = middle_sample(edge, false);
    if (occluders_are_behind(occluders, sample) && occluders_are_behind(occluders, middle_sample(edge, true)))
        return false;
    if (length > box_radius(occluders->bounds) / 3) return true;
    for (size_t i = 0; i < refining->details.count; i++) {
        Box detail = refining->details.items[i];
        float radius = box_radius(detail);
        if (radius < length && radius > refining->shortest && box_distance(detail, sample.origin) < length) return true;
    }
    return false;
}

/* Bounces light the places that see little sky, and there a small error shows. The probes do not see bounced light, so
 * some error is assumed wherever the sky is hidden, except on backs that see none, most of which are inside solids. */
static float deviation_with_bounces(vec4s mean, vec4s middle, bool back) {
    float open = MAX(mean.x, middle.x) / HARMONIC_0;
    if (back && open == 0) return 0;
    float seen = glms_vec4_distance(mean, middle) / HARMONIC_0 / NORM_TO_ERROR;
    return seen / sqrtf(MIN(open + BOUNCED_LIGHT, 1)) + BOUNCED_ERROR * (1 - open);
}

/* The root of an edge's length times its triangle's height, so that long thin mouldings do not use up the budget. */
static float triangle_width(const Edge *edge, float length) {
    vec3s p[3];
    instance_corners(&edge->receiver->instance, edge->triangle, p);
    return MIN(sqrtf(glms_vec3_norm(triangle_cross(p[0], p[1], p[2]))), length);
}

static void rate_edge(void *context, size_t index) {
    const Refining *refining = context;
    Edge *edge = &refining->edges.items[refining->first_new + index];
    const Probe middle = probe_of(refining, edge), *probes = edge->receiver->probes.items;
    float length = edge_length(&edge->receiver->instance, edge->a, edge->b);
    float deviation = may_hide_detail(refining, edge, length) ? ASSUMED_ERROR : 0;
    for (int back = 0; back < 2; back++) {
        vec4s mean = glms_vec4_mix(probes[edge->a].sides[back], probes[edge->b].sides[back], 0.5f);
        deviation = MAX(deviation, glms_vec4_distance(mean, middle.sides[back]) / HARMONIC_0 / NORM_TO_ERROR);
        if (refining->state->settings->bounces > 0)
            deviation = MAX(deviation, deviation_with_bounces(mean, middle.sides[back], back));
    }
    float size = refining->state->settings->bounces > 0 ? triangle_width(edge, length) : length;
    edge->priority = deviation * sqrtf(length / refining->shortest) > TOLERANCE ? deviation * size : 0;
}

static int by_priority(const void *left, const void *right) {
    const Edge *a = left, *b = right;
    if (a->priority != b->priority) return a->priority > b->priority ? -1 : 1;
    if (a->receiver != b->receiver) return a->receiver < b->receiver ? -1 : 1;
    return a->a != b->a ? (a->a > b->a) - (a->a < b->a) : (a->b > b->b) - (a->b < b->b);
}

/* Leaves the edges that are worth halving, best first. */
static bool rate_edges(Refining *refining, double share, Error *error) {
    Edges *edges = &refining->edges;
    refining->first_new = edges->count;
    refining->vertices.count = 0;
    for (size_t i = 0; i < refining->receivers.count; i++) {
        Receiver *receiver = &refining->receivers.items[i];
        if (receiver->changed && !list_new_edges(refining, receiver, error)) return false;
        receiver->changed = false;
    }
    if (!probe_all(refining, share, error) ||
        !bake_loop(refining->state, 0, edges->count - refining->first_new, 0, rate_edge, refining, error))
        return false;
    size_t kept = 0;
    for (size_t i = 0; i < edges->count; i++) {
        Edge edge = edges->items[i];
        if (edge.priority > 0 && !pair_find(&edge.receiver->halved, edge.a, edge.b)) edges->items[kept++] = edge;
    }
    edges->count = kept;
    if (kept) qsort(edges->items, kept, sizeof *edges->items, by_priority);
    return true;
}

/* Marks go by position, so that both sides of a seam are split and no crack opens. */
static bool mark(Receiver *receiver, uint32_t a, uint32_t b, Error *error) {
    if (!receiver->places && !(receiver->places = topology_weld(receiver->instance.mesh, error))) return false;
    return pair_add(&receiver->marked, receiver->places[a], receiver->places[b], 1, error);
}

static bool is_marked(const Receiver *receiver, uint32_t corner) {
    const uint32_t *indices = receiver->instance.mesh->indices.items;
    return pair_find(&receiver->marked, receiver->places[indices[corner]],
                     receiver->places[indices[next_corner(corner)]]);
}

static bool mark_longest_edges(Receiver *receiver, Error *error) {
    const Instance *instance = &receiver->instance;
    const uint32_t *indices = instance->mesh->indices.items;
    for (size_t before = 0; before < receiver->marked.count;) {
        before = receiver->marked.count;
        for (uint32_t first = 0; first < instance->mesh->indices.count; first += 3) {
            if (!is_marked(receiver, first) && !is_marked(receiver, first + 1) && !is_marked(receiver, first + 2))
                continue;
            uint32_t longest = first;
            for (uint32_t corner = first + 1; corner < first + 3; corner++)
                if (corner_length(instance, corner) > corner_length(instance, longest)) longest = corner;
            if (!mark(receiver, indices[longest], indices[next_corner(longest)], error)) return false;
        }
    }
    return true;
}

static bool halve_marked(Refining *refining, Receiver *receiver, Error *error) {
    const Mesh *mesh = receiver->instance.mesh;
    Edges chosen = {0};
    bool ok = mark_longest_edges(receiver, error);
    for (uint32_t corner = 0; ok && corner < mesh->indices.count; corner++) {
        Edge edge = {receiver, mesh->indices.items[corner], mesh->indices.items[next_corner(corner)], 0, 0, {0}};
        if (!is_marked(receiver, corner) || pair_find(&receiver->halved, edge.a, edge.b)) continue;
        edge.priority = corner_length(&receiver->instance, corner);
        ok = pair_add(&receiver->halved, edge.a, edge.b, 1, error) && ARRAY_PUSH(chosen, edge, error);
    }
    if (chosen.count) qsort(chosen.items, chosen.count, sizeof *chosen.items, by_priority);
    BakedObject *object = receiver->object;
    for (size_t i = 0; ok && i < chosen.count; i++)
        ok = ARRAY_PUSH(object->splits, ((Split){chosen.items[i].a, chosen.items[i].b}), error);
    refining->budget -= (long)chosen.count;
    free(chosen.items);
    free(receiver->places);
    free(receiver->marked.slots);
    receiver->places = NULL;
    receiver->marked = (PairTable){0};
    Mesh *fine = ok ? mesh_subdivided(receiver->original, &object->splits, error) : NULL;
    if (!fine) return false;
    shared_release(object->mesh);
    receiver->instance.mesh = object->mesh = fine;
    receiver->changed = true;
    return true;
}

static bool run_rounds(Refining *refining, double share, Error *error) {
    long reserve = refining->budget / RESERVE_DIVISOR;
    for (int round = 0; round < MOST_ROUNDS && refining->budget > reserve; round++) {
        if (!rate_edges(refining, share / MOST_ROUNDS, error)) return false;
        size_t count = MIN(refining->edges.count, (size_t)refining->budget / ROUND_DIVISOR + 1);
        if (count == 0) break;
        /* Edges of low priority wait, or they would use up the budget before a large floor is fine enough. */
        while (refining->edges.items[count - 1].priority < refining->edges.items[0].priority / PRIORITY_SPAN) count--;
        for (const Edge *edge = refining->edges.items; edge < refining->edges.items + count; edge++)
            if (!mark(edge->receiver, edge->a, edge->b, error)) return false;
        for (size_t i = 0; i < refining->receivers.count; i++) {
            Receiver *receiver = &refining->receivers.items[i];
            if (receiver->marked.count && !halve_marked(refining, receiver, error)) return false;
        }
    }
    return true;
}

bool bake_refine(BakeState *state, Bake *bake, double share, Error *error) {
    Refining refining = {.state = state, .budget = transfer_extra_vertices(state->settings)};
    double done = state->done + share;
    bool ok = true;
    for (size_t i = 0; ok && refining.budget > 0 && i < state->group->instances.count; i++) {
        const Instance *instance = &state->group->instances.items[i];
        if (!instance->baked) continue;
        Receiver receiver = {.instance = *instance,
                             .original = instance->mesh,
                             .changed = true,
                             .object = &bake->objects.items[refining.receivers.count]};
        ok = ARRAY_PUSH(refining.receivers, receiver, error);
    }
    if (refining.receivers.count)
        ok = ok && choose_shortest(&refining, error) && list_details(&refining, error) &&
             directions_make(&refining.directions, PROBE_DIRECTIONS, PROBE_BANDS, false, error) &&
             run_rounds(&refining, share, error);
    for (size_t i = 0; i < refining.receivers.count; i++) {
        Receiver *receiver = &refining.receivers.items[i];
        free(receiver->probes.items);
        free(receiver->seen.slots);
        free(receiver->halved.slots);
        free(receiver->places);
        free(receiver->marked.slots);
    }
    free(refining.receivers.items);
    free(refining.details.items);
    free(refining.edges.items);
    free(refining.vertices.items);
    free(refining.samples.items);
    free(refining.probed.items);
    directions_free(&refining.directions);
    state->done = done;
    return ok;
}

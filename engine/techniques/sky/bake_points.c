#include "techniques/sky/bake_points.h"

#include "scene/topology.h"

#include <meshoptimizer.h>

enum { PROBE_DIRECTIONS = 128, MARGIN_RINGS = 2 };
enum { MOST_NORMALS = 32 }; /* at one position, that a vertex is compared with */

#define SAME_NORMAL 0.999f /* the cosine of 2.5 degrees */
#define EXPOSED 0.04f      /* of an even sky: a back that gets less, and has no neighbour that gets more, stays black */
#define DIM 0.25f          /* a back that gets less is baked with fewer directions */

/* The back of a vertex, and of all that have the same position and normal. */
typedef struct {
    SamplePoint back;
    bool exposed; /* light may reach it, so it is baked */
    bool reached; /* it shares a triangle with one that is exposed */
    bool dim;
} BackSide;

typedef struct {
    BakeState *state;
    ARRAY(BackSide) back_sides; /* in step with the points of the fronts */
    Directions directions;
} Placing;

static bool add_fronts(Placing *placing, size_t index, uint32_t *alike, Error *error) {
    BakeState *state = placing->state;
    const Instance *instance = &state->fine.instances.items[index];
    const Mesh *mesh = instance->mesh;
    const struct meshopt_Stream shapes = {mesh->vertices.items, offsetof(Vertex, uv), sizeof(Vertex)};
    size_t first = state->points.count;
    meshopt_generateVertexRemapMulti(alike, mesh->indices.items, mesh->indices.count, mesh->vertices.count, &shapes, 1);
    /* The remap numbers vertices in the order in which the indices first name them. */
    for (uint32_t corner = 0; corner < mesh->indices.count; corner++) {
        uint32_t v = mesh->indices.items[corner];
        const Vertex *vertex = &mesh->vertices.items[v];
        *bake_point(state, index, v, false) = (uint32_t)first + alike[v];
        if (first + alike[v] < state->points.count) continue;
        BackSide side = {.back = sample_point_on(instance, corner / 3, vertex->position, vertex->normal, true)};
        if (!ARRAY_PUSH(state->points, sample_point_on(instance, corner / 3, vertex->position, vertex->normal, false),
                        error) ||
            !ARRAY_PUSH(placing->back_sides, side, error))
            return false;
    }
    return true;
}

static void probe_back(void *context, size_t index) {
    const Placing *placing = context;
    BackSide *side = &placing->back_sides.items[index];
    float transfer;
    transfer_by_rays(&placing->state->occluders, &placing->directions, side->back, &transfer);
    side->dim = transfer / HARMONIC_0 < DIM;
    side->exposed = transfer / HARMONIC_0 > EXPOSED;
}

/* Calls `visit` with the points of one side of each baked triangle. */
static void each_triangle(const BakeState *state, bool back, void (*visit)(void *, const uint32_t points[3]),
                          void *context) {
    for (size_t i = 0; i < state->fine.instances.count; i++) {
        const Instance *instance = &state->fine.instances.items[i];
        for (size_t t = 0; instance->baked && t < mesh_triangles(instance->mesh); t++) {
            uint32_t points[3];
            for (int c = 0; c < 3; c++)
                points[c] = *bake_point(state, i, instance->mesh->indices.items[3 * t + c], back);
            visit(context, points);
        }
    }
}

static void reach_neighbours(void *context, const uint32_t points[3]) {
    BackSide *back_sides = context;
    if (back_sides[points[0]].exposed || back_sides[points[1]].exposed || back_sides[points[2]].exposed)
        back_sides[points[0]].reached = back_sides[points[1]].reached = back_sides[points[2]].reached = true;
}

/* Marks the neighbours of exposed backs as exposed too, since a few rays can miss an opening. */
static void widen_exposure(Placing *placing) {
    bool grown = true;
    for (int ring = 0; grown && ring < MARGIN_RINGS; ring++) {
        each_triangle(placing->state, false, reach_neighbours, placing->back_sides.items);
        grown = false;
        for (size_t i = 0; i < placing->back_sides.count; i++) {
            BackSide *side = &placing->back_sides.items[i];
            grown |= side->reached && !side->exposed;
            side->exposed |= side->reached;
        }
    }
}

static bool probe_backs(Placing *placing, double share, Error *error) {
    bool ok =
        directions_make(&placing->directions, PROBE_DIRECTIONS, 1, false, error) &&
        bake_loop(placing->state, share, placing->back_sides.count, 4 * PROBE_DIRECTIONS, probe_back, placing, error);
    directions_free(&placing->directions);
    if (ok && placing->back_sides.count) widen_exposure(placing);
    return ok;
}

/* Marks every back of a part as exposed, except those that face the inside of a solid. */
static void expose_part(Placing *placing, size_t index, const Part *part) {
    const Instance *instance = &placing->state->fine.instances.items[index];
    const Mesh *mesh = instance->mesh;
    for (size_t corner = 3 * (size_t)part->first; corner < 3 * ((size_t)part->first + part->count); corner++) {
        uint32_t vertex = mesh->indices.items[corner];
        if (!back_is_sealed(instance, part, (uint32_t)(corner / 3), mesh->vertices.items[vertex].normal))
            placing->back_sides.items[*bake_point(placing->state, index, vertex, false)].exposed = true;
    }
}

static bool choose_backs(Placing *placing, double share, Error *error) {
    BakeState *state = placing->state;
    if (transfer_probes_backs(state->settings)) return probe_backs(placing, share, error);
    for (size_t i = 0; placing->back_sides.count && i < state->fine.instances.count; i++) {
        const Instance *instance = &state->fine.instances.items[i];
        for (size_t p = 0; instance->baked && p < instance->mesh->parts.count; p++)
            expose_part(placing, i, &instance->mesh->parts.items[p]);
    }
    state->done += share;
    return true;
}

static bool add_backs(Placing *placing, size_t sides, Error *error) {
    BakeState *state = placing->state;
    uint32_t *backs = allocate(placing->back_sides.count, sizeof *backs, error);
    bool ok = backs != NULL;
    for (int dim = 0; dim < 2; dim++) {
        state->first_minor = state->points.count;
        for (size_t i = 0; ok && i < placing->back_sides.count; i++) {
            const BackSide *side = &placing->back_sides.items[i];
            if (side->dim != dim) continue;
            backs[i] = side->exposed ? (uint32_t)state->points.count : NO_POINT;
            ok = !side->exposed || ARRAY_PUSH(state->points, side->back, error);
        }
    }
    for (size_t side = 0; ok && side < sides; side += 2)
        if (state->point_of[side] != NO_POINT) state->point_of[side + 1] = backs[state->point_of[side]];
    free(backs);
    return ok;
}

/* Makes `point_of`, with no points yet, and counts the sides of all vertices. */
static bool start_sides(BakeState *state, size_t *side_count, Error *error) {
    const Instance *instances = state->fine.instances.items;
    size_t count = state->fine.instances.count, sides = 0;
    if (!(state->first_sides = allocate(count, sizeof *state->first_sides, error))) return false;
    for (size_t i = 0; i < count; i++) {
        state->first_sides[i] = sides;
        if (instances[i].baked) sides += 2 * instances[i].mesh->vertices.count;
    }
    if (!(state->point_of = allocate(sides, sizeof *state->point_of, error))) return false;
    for (size_t side = 0; side < sides; side++) state->point_of[side] = NO_POINT;
    *side_count = sides;
    return true;
}

/* Numbers an instance's vertices from `*count` on. Those at one position share a number if their normals nearly agree,
 * as on a flat wall whose triangles have each computed their own. */
static bool number_vertices(BakeState *state, size_t index, uint32_t *count, Error *error) {
    const Mesh *mesh = state->fine.instances.items[index].mesh;
    const Vertex *vertices = mesh->vertices.items;
    size_t total = mesh->vertices.count;
    uint32_t *places = topology_weld(mesh, error);
    /* Each place has a list of the vertices that were given a new number there, by their indices plus 1. */
    uint32_t *heads = places ? allocate(2 * total, sizeof *heads, error) : NULL;
    for (uint32_t v = 0; heads && v < total; v++) {
        uint32_t *next = heads + total, other = heads[places[v]];
        vec3s normal = unit(vertices[v].normal);
        for (int tried = 1; other && glms_vec3_dot(normal, unit(vertices[other - 1].normal)) < SAME_NORMAL; tried++)
            other = tried < MOST_NORMALS ? next[other - 1] : 0;
        uint32_t point = other ? *bake_point(state, index, other - 1, false) : *count;
        *bake_point(state, index, v, false) = point;
        *bake_point(state, index, v, true) = point + 1;
        if (other) continue;
        *count += 2;
        next[v] = heads[places[v]];
        heads[places[v]] = v + 1;
    }
    bool ok = heads != NULL;
    free(places);
    free(heads);
    return ok;
}

bool bake_number_all_sides(BakeState *state, size_t *count, Error *error) {
    size_t sides = 0;
    uint32_t points = 0;
    bool ok = start_sides(state, &sides, error);
    for (size_t i = 0; ok && i < state->fine.instances.count; i++)
        ok = !state->fine.instances.items[i].baked || number_vertices(state, i, &points, error);
    *count = points;
    return ok;
}

bool bake_place_points(BakeState *state, double share, Error *error) {
    Placing placing = {.state = state};
    size_t sides = 0;
    uint32_t *alike = start_sides(state, &sides, error) ? allocate(sides / 2, sizeof *alike, error) : NULL;
    bool ok = alike != NULL;
    for (size_t i = 0; ok && i < state->fine.instances.count; i++)
        ok = !state->fine.instances.items[i].baked || add_fronts(&placing, i, alike, error);
    free(alike);
    ok = ok && choose_backs(&placing, share, error) && add_backs(&placing, sides, error);
    free(placing.back_sides.items);
    return ok;
}

typedef struct {
    const BakeState *state;
    int size;
    uint32_t *shares; /* 0 for a point in the open; else 1, and 1 more for each neighbour whose transfer it has */
} Filling;

/* Whether the ray along the normal hits the back of a surface. That need not be closed: solids often lack a bottom. */
static bool is_inside_solid(const BakeState *state, SamplePoint sample) {
    Hit hit;
    if (!rays_hit(state->occluders.rays, RAY_LIGHT, sample.origin, sample.normal, 0, INFINITY, &hit)) return false;
    vec3s outward =
        transform_normal(&hit.instance->world_from_mesh, unit(mesh_cross(hit.instance->mesh, hit.triangle)));
    return (glms_vec3_dot(outward, sample.normal) > 0) != hit.instance->mirrored;
}

static void take_from_neighbours(void *context, const uint32_t points[3]) {
    const Filling *filling = context;
    for (int pair = 0; pair < 6; pair++) {
        uint32_t to = points[pair % 3], from = points[(pair + 1 + pair / 3) % 3];
        if (to == NO_POINT || from == NO_POINT || !filling->shares[to] || filling->shares[from]) continue;
        float *mean = filling->state->transfer + (size_t)to * filling->size, share = 1 / (float)filling->shares[to]++;
        const float *given = filling->state->transfer + (size_t)from * filling->size;
        for (int k = 0; k < filling->size; k++) mean[k] += (given[k] - mean[k]) * share;
    }
}

bool bake_fill_buried(BakeState *state, int size, Error *error) {
    Filling filling = {state, size, allocate(state->points.count, sizeof(uint32_t), error)};
    if (!filling.shares) return false;
    for (size_t i = 0; i < state->points.count; i++)
        filling.shares[i] =
            state->transfer[i * size] < BURIED * HARMONIC_0 && is_inside_solid(state, state->points.items[i]);
    each_triangle(state, false, take_from_neighbours, &filling);
    each_triangle(state, true, take_from_neighbours, &filling);
    free(filling.shares);
    return true;
}

typedef struct {
    uint32_t *starts; /* for each point, where its list starts; at first, the count of its neighbours */
    uint32_t *words;  /* NULL while they are being counted */
} Listing;

static void list_neighbours(void *context, const uint32_t points[3]) {
    const Listing *listing = context;
    for (int pair = 0; pair < 6; pair++) {
        uint32_t to = points[pair % 3], from = points[(pair + 1 + pair / 3) % 3];
        if (to == NO_POINT || from == NO_POINT) continue;
        if (!listing->words) {
            listing->starts[to]++;
        } else {
            uint32_t *list = listing->words + listing->starts[to];
            list[2 + list[1]++] = from;
        }
    }
}

static void list_all_neighbours(const BakeState *state, Listing *listing) {
    if (!state->variant.fills_buried) return;
    each_triangle(state, false, list_neighbours, listing);
    each_triangle(state, true, list_neighbours, listing);
}

bool bake_list_sides(const BakeState *state, size_t sides, SideLists *lists, Error *error) {
    Listing listing = {allocate(state->points.count, sizeof(uint32_t), error), NULL};
    if (!listing.starts) return false;
    list_all_neighbours(state, &listing);
    size_t total = sides;
    for (size_t i = 0; i < state->points.count; i++) {
        size_t neighbours = listing.starts[i];
        listing.starts[i] = (uint32_t)total;
        total += 2 + neighbours;
    }
    bool ok = (total <= INT32_MAX || FAIL(error, "scene.transfer has too many triangles for method = \"hemicube\"")) &&
              (listing.words = allocate(total, sizeof(uint32_t), error));
    if (ok) {
        for (size_t side = 0; side < sides; side++)
            if (state->point_of[side] != NO_POINT) listing.words[side] = listing.starts[state->point_of[side]];
        for (size_t i = 0; i < state->points.count; i++) listing.words[listing.starts[i]] = (uint32_t)i;
        list_all_neighbours(state, &listing);
        *lists = (SideLists){listing.words, total, total};
    }
    free(listing.starts);
    return ok;
}

/* Which sides of which vertices are baked. */
#include "techniques/sky/bake_work.h"

#include <meshoptimizer.h>

enum { PROBE_DIRECTIONS = 128, MARGIN_RINGS = 2 };

#define EXPOSED 0.04f /* of an even sky: a back that gets less, and has no neighbour that gets more, stays black */
#define DIM 0.25f
#define BURIED 0.002f

/* A vertex, with all that are alike in position and normal. */
typedef struct {
    Site back;
    bool exposed, reached, dim;
} Spot;

typedef struct {
    Work *work;
    ARRAY(Spot) spots; /* in step with the points of the fronts */
    Directions directions;
} Placing;

static bool add_fronts(Placing *placing, size_t index, uint32_t *alike, Error *error) {
    Work *work = placing->work;
    const Instance *instance = &work->fine.instances.items[index];
    const Mesh *mesh = instance->mesh;
    const struct meshopt_Stream shapes = {mesh->vertices.items, offsetof(Vertex, uv), sizeof(Vertex)};
    size_t first = work->points.count;
    meshopt_generateVertexRemapMulti(alike, mesh->indices.items, mesh->indices.count, mesh->vertices.count, &shapes, 1);
    /* The remap numbers vertices in the order in which the indices first name them. */
    for (uint32_t corner = 0; corner < mesh->indices.count; corner++) {
        uint32_t v = mesh->indices.items[corner];
        const Vertex *vertex = &mesh->vertices.items[v];
        *work_point(work, index, v, false) = (uint32_t)first + alike[v];
        if (first + alike[v] < work->points.count) continue;
        Spot spot = {.back = site_on(instance, corner / 3, vertex->position, vertex->normal, true)};
        if (!ARRAY_PUSH(work->points, site_on(instance, corner / 3, vertex->position, vertex->normal, false), error) ||
            !ARRAY_PUSH(placing->spots, spot, error))
            return false;
    }
    return true;
}

static void probe_back(void *context, size_t index) {
    const Placing *placing = context;
    Spot *spot = &placing->spots.items[index];
    float transfer;
    transfer_by_rays(&placing->work->casters, &placing->directions, spot->back, &transfer);
    spot->dim = transfer / HARMONIC_0 < DIM;
    spot->exposed = transfer / HARMONIC_0 > (placing->work->settings->bounces > 0 ? 0 : EXPOSED);
}

/* Calls `visit` with the points of one side of each baked triangle. */
static void each_triangle(const Work *work, bool back, void (*visit)(void *, const uint32_t points[3]), void *context) {
    for (size_t i = 0; i < work->fine.instances.count; i++) {
        const Instance *instance = &work->fine.instances.items[i];
        for (size_t t = 0; instance->object->baked && t < mesh_triangles(instance->mesh); t++) {
            uint32_t points[3];
            for (int c = 0; c < 3; c++)
                points[c] = *work_point(work, i, instance->mesh->indices.items[3 * t + c], back);
            visit(context, points);
        }
    }
}

static void reach_neighbours(void *context, const uint32_t points[3]) {
    Spot *spots = context;
    if (spots[points[0]].exposed || spots[points[1]].exposed || spots[points[2]].exposed)
        spots[points[0]].reached = spots[points[1]].reached = spots[points[2]].reached = true;
}

/* The probe can miss an opening that a neighbour found. Bounces carry light all over a surface that it gets into. */
static void widen_exposure(Placing *placing) {
    bool grown = true;
    for (int ring = 0; grown && (ring < MARGIN_RINGS || placing->work->settings->bounces > 0); ring++) {
        each_triangle(placing->work, false, reach_neighbours, placing->spots.items);
        grown = false;
        for (size_t i = 0; i < placing->spots.count; i++) {
            Spot *spot = &placing->spots.items[i];
            grown |= spot->reached && !spot->exposed;
            spot->exposed |= spot->reached;
        }
    }
}

static bool add_backs(Placing *placing, size_t sides, Error *error) {
    Work *work = placing->work;
    uint32_t *backs = allocate(placing->spots.count, sizeof *backs, error);
    bool ok = backs != NULL;
    for (int dim = 0; dim < 2; dim++) {
        work->first_dim = work->points.count;
        for (size_t i = 0; ok && i < placing->spots.count; i++) {
            const Spot *spot = &placing->spots.items[i];
            if (spot->dim != dim) continue;
            backs[i] = spot->exposed ? (uint32_t)work->points.count : NO_POINT;
            ok = !spot->exposed || ARRAY_PUSH(work->points, spot->back, error);
        }
    }
    for (size_t side = 0; ok && side < sides; side += 2)
        if (work->point_of[side] != NO_POINT) work->point_of[side + 1] = backs[work->point_of[side]];
    free(backs);
    return ok;
}

bool bake_place_points(Work *work, double share, Error *error) {
    const Instance *instances = work->fine.instances.items;
    size_t count = work->fine.instances.count, sides = 0;
    if (!(work->first_sides = allocate(count, sizeof *work->first_sides, error))) return false;
    for (size_t i = 0; i < count; i++) {
        work->first_sides[i] = sides;
        if (instances[i].object->baked) sides += 2 * instances[i].mesh->vertices.count;
    }
    Placing placing = {.work = work};
    uint32_t *alike = allocate(sides / 2, sizeof *alike, error);
    bool ok = alike && (work->point_of = allocate(sides, sizeof *work->point_of, error));
    for (size_t side = 0; ok && side < sides; side++) work->point_of[side] = NO_POINT;
    for (size_t i = 0; ok && i < count; i++) ok = !instances[i].object->baked || add_fronts(&placing, i, alike, error);
    ok = ok && directions_make(&placing.directions, PROBE_DIRECTIONS, 1, false, error) &&
         work_loop(work, share, placing.spots.count, 4 * PROBE_DIRECTIONS, probe_back, &placing, error);
    if (ok && placing.spots.count) widen_exposure(&placing);
    ok = ok && add_backs(&placing, sides, error);
    directions_free(&placing.directions);
    free(placing.spots.items);
    free(alike);
    return ok;
}

typedef struct {
    const Work *work;
    int size;
    uint32_t *shares; /* 0 for a point in the open; else 1, and 1 more for each neighbour whose transfer it has */
} Filling;

/* Solids often lack the side that they stand on, so the back of any surface counts. */
static bool is_inside_solid(const Work *work, Site site) {
    Hit hit;
    if (!rays_hit(work->casters.rays, RAY_LIGHT, site.origin, site.normal, 0, INFINITY, &hit)) return false;
    vec3s outward =
        transform_normal(&hit.instance->world_from_mesh, unit(mesh_cross(hit.instance->mesh, hit.triangle)));
    return (glms_vec3_dot(outward, site.normal) > 0) != hit.instance->mirrored;
}

static void take_from_neighbours(void *context, const uint32_t points[3]) {
    const Filling *filling = context;
    for (int pair = 0; pair < 6; pair++) {
        uint32_t to = points[pair % 3], from = points[(pair + 1 + pair / 3) % 3];
        if (to == NO_POINT || from == NO_POINT || !filling->shares[to] || filling->shares[from]) continue;
        float *mean = filling->work->transfer + (size_t)to * filling->size, share = 1 / (float)filling->shares[to]++;
        const float *given = filling->work->transfer + (size_t)from * filling->size;
        for (int k = 0; k < filling->size; k++) mean[k] += (given[k] - mean[k]) * share;
    }
}

bool bake_fill_buried(Work *work, int size, Error *error) {
    Filling filling = {work, size, allocate(work->points.count, sizeof(uint32_t), error)};
    if (!filling.shares) return false;
    for (size_t i = 0; i < work->points.count; i++)
        filling.shares[i] =
            work->transfer[i * size] < BURIED * HARMONIC_0 && is_inside_solid(work, work->points.items[i]);
    each_triangle(work, false, take_from_neighbours, &filling);
    each_triangle(work, true, take_from_neighbours, &filling);
    free(filling.shares);
    return true;
}

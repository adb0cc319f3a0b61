#include "techniques/indirect/probes/probe_visibility.h"

#include "base/random.h"
#include "base/sampler.h"
#include "scene/view.h"

/* In spacings: the room that a probe wants, how far it may move, and the thickest solid that counts as a wall. A wider
 * one may be a room that is seen from inside, and keeps its probes. */
#define CLEARANCE 0.2f
#define FARTHEST_MOVE 0.7f
#define THICKEST_WALL 1.5f

enum { MOST_MOVES = 3 };

static bool is_back(const Hit *hit) {
    vec3s corners[3];
    instance_corners(hit->instance, hit->triangle, corners);
    return (glms_vec3_dot(triangle_cross(corners[0], corners[1], corners[2]), hit->face) < 0) !=
           hit->instance->mirrored;
}

typedef struct {
    bool in_wall;
    float distance; /* to the nearest surface; in a wall, to the nearest that has room beyond it */
    vec3s toward;
} Surroundings;

static Surroundings look_around(const Rays *rays, vec3s from, float spacing) {
    Surroundings nearest = {.distance = INFINITY}, way_out = {.in_wall = true, .distance = INFINITY};
    int backs = 0;
    bool thin = false;
    for (int i = 0; i < PROBE_NORMALS; i++) {
        Hit hit;
        vec3s direction = probe_normal(i);
        if (!rays_hit(rays, RAY_LIGHT, from, direction, 0, INFINITY, &hit)) continue;
        if (hit.distance < nearest.distance) nearest = (Surroundings){false, hit.distance, glms_vec3_negate(hit.face)};
        if (!is_back(&hit)) continue;
        backs++;
        float rest = THICKEST_WALL * spacing + hit.distance * glms_vec3_dot(direction, hit.face);
        thin = thin || (rest > 0 && rays_blocked(rays, from, hit.face, rest));
        if (hit.distance < MIN(way_out.distance, FARTHEST_MOVE * spacing) &&
            !rays_blocked(rays, along(hit.position, hit.face, -hit.slack), direction, CLEARANCE * spacing))
            way_out.distance = hit.distance, way_out.toward = direction;
    }
    return thin && 2 * backs > PROBE_NORMALS ? way_out : nearest;
}

static void set_offset(Probe *probe, vec3s home, vec3s offset, float spacing) {
    for (int axis = 0; axis < 3; axis++) {
        probe->offset[axis] = (int16_t)roundf(offset.raw[axis] / spacing * OFFSET_STEPS);
        probe->position.raw[axis] = home.raw[axis] + (float)probe->offset[axis] * (spacing / OFFSET_STEPS);
    }
}

void probe_place(const ProbeVolume *volume, const Rays *rays, size_t index) {
    Probe *probe = &volume->probes[index];
    float spacing = volume->grid.spacing;
    /* It starts a little off the grid, which in a symmetric scene may lie exactly in a surface. */
    vec3s home = grid_point(&volume->grid, index), offset = glms_vec3_scale(VEC3(0.006, 0.014, 0.01), spacing);
    for (int moves = 0;; moves++) {
        set_offset(probe, home, offset, spacing);
        Surroundings around = look_around(rays, probe->position, spacing);
        probe->stuck = around.in_wall;
        if (moves == MOST_MOVES || isinf(around.distance)) return;
        float step =
            around.in_wall ? around.distance + 0.9f * CLEARANCE * spacing : around.distance - CLEARANCE * spacing;
        if (!around.in_wall && (step > -0.2f * CLEARANCE * spacing ||
                                rays_blocked(rays, probe->position, glms_vec3_negate(around.toward), -2 * step)))
            return;
        offset = along(offset, around.toward, step);
        if (glms_vec3_max(glms_vec3_abs(offset)) > (FARTHEST_MOVE + CLEARANCE) * spacing) return;
    }
}

/* Blending would cut off an edge that lies between two rays, so each surface is carried on by one texel. A plane that
 * already goes on stays as it is. */
static void widen_edges(uint16_t (*face)[DEPTH_SIDE + 1]) {
    uint16_t traced[DEPTH_SIDE + 1][DEPTH_SIDE + 1];
    memcpy(traced, face, sizeof traced);
    for (int v = 0; v <= DEPTH_SIDE; v++) {
        for (int u = 0; u <= DEPTH_SIDE; u++) {
            for (int way = 0; way < 9; way++) {
                int du = way % 3 - 1, dv = way / 3 - 1;
                if (MIN(u + 2 * du, v + 2 * dv) < 0 || MAX(u + 2 * du, v + 2 * dv) > DEPTH_SIDE) continue;
                int next = traced[v + dv][u + du], carried = MIN(2 * next - traced[v + 2 * dv][u + 2 * du], next);
                face[v][u] = (uint16_t)MAX(face[v][u], carried);
            }
        }
    }
}

/* Gives the two faces at each edge of the cube the nearer of their depths, so that no seam shows. A corner has three
 * faces, and takes a second pass. */
static void join_faces(Probe *probe) {
    for (int i = 0; i < 2 * 6 * 2; i++) {
        int face = i / 2 % 6, side = i % 2, other = (face + 1) % 3 + (side ? 0 : 3);
        for (int along_edge = 0; along_edge <= DEPTH_SIDE; along_edge++) {
            uint16_t *here = &probe->nearness[face][along_edge][side ? DEPTH_SIDE : 0];
            uint16_t *there = &probe->nearness[other][face < 3 ? DEPTH_SIDE : 0][along_edge];
            *here = *there = MAX(*here, *there);
        }
    }
}

void probe_find_visibility(const ProbeVolume *volume, const Rays *rays, size_t index) {
    const ProbeGrid *grid = &volume->grid;
    Probe *probe = &volume->probes[index];
    if (probe->stuck) {
        memset(probe->nearness, 0xFF, sizeof probe->nearness);
        return;
    }
    for (int face = 0; face < 6; face++) {
        for (int v = 0; v <= DEPTH_SIDE; v++) {
            for (int u = 0; u <= DEPTH_SIDE; u++) {
                vec3s way = cube_direction(face, 2.0f * (float)u / DEPTH_SIDE - 1, 2.0f * (float)v / DEPTH_SIDE - 1);
                float nearness = DEPTH_NEAR * grid->spacing / MAX(rays_distance(rays, probe->position, way), FLT_MIN);
                probe->nearness[face][v][u] = (uint16_t)roundf(MIN(nearness, 1) * UINT16_MAX);
            }
        }
        widen_edges(probe->nearness[face]);
    }
    join_faces(probe);
    for (int axis = 0; axis < 3; axis++) {
        if (grid_plane(grid, index, axis) + 1 == grid->size[axis]) continue;
        const Probe *next = probe + grid_stride(grid, axis);
        if (!next->stuck && !rays_blocked_between(rays, probe->position, next->position))
            probe->sees |= 1U << (unsigned)axis;
    }
}

bool probe_for_hit(const ProbeVolume *volume, const Rays *rays, const Hit *hit, float random, size_t *chosen) {
    const ProbeGrid *grid = &volume->grid;
    int cell[3];
    vec3s share, start = hit_exit(hit);
    grid_locate(grid, along(start, hit->face, 0.1f * grid->spacing), cell, &share);
    size_t indices[8] = {0};
    double weights[8], sums[8];
    for (unsigned corner = 0; corner < 8; corner++) {
        weights[corner] = 1;
        for (int axis = 0; axis < 3; axis++) {
            unsigned far = corner >> (unsigned)axis & 1U;
            indices[corner] += ((size_t)cell[axis] + far) * grid_stride(grid, axis);
            weights[corner] *= (far ? share.raw[axis] : 1 - share.raw[axis]) + 1e-3f;
        }
        const Probe *probe = &volume->probes[indices[corner]];
        if (probe->stuck || glms_vec3_dot(glms_vec3_sub(probe->position, start), hit->face) <= 0) weights[corner] = 0;
    }
    for (;;) {
        for (int corner = 0; corner < 8; corner++) sums[corner] = weights[corner] + (corner ? sums[corner - 1] : 0);
        if (!(sums[7] > 0)) return false;
        size_t corner = sample_sums(sums, 8, &random);
        if (!rays_blocked_between(rays, start, volume->probes[indices[corner]].position)) {
            *chosen = indices[corner];
            return true;
        }
        weights[corner] = 0;
    }
}

bool probes_miss_view(const ProbeVolume *volume, const Rays *rays, const View *view) {
    enum { POINTS = 64 };
    int seen = 0, missed = 0;
    for (int i = 0; i < POINTS; i++) {
        vec3s origin, direction;
        Hit hit;
        size_t probe;
        view_ray(view, glms_vec2_subs(glms_vec2_scale(lattice_point(i, POINTS, VEC2(0.5, 0.5)), 2), 1), &origin,
                 &direction);
        if (!rays_hit(rays, RAY_CAMERA, origin, direction, view->near, view->far, &hit)) continue;
        seen++;
        missed += !probe_for_hit(volume, rays, &hit, 0.5f, &probe);
    }
    return missed > 2 && 5 * missed > seen;
}

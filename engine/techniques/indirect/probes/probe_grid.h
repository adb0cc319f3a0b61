/* Where the probes stand: at the crossings of three sets of planes. The planes are evenly spaced where the scene has
 * detail, and thin out across empty stretches, such as the ground around a building. */
#pragma once

#include "scene/snapshot.h"

enum { GRID_MOST_SPANS = 4, GRID_MOST_PLANES = 256 };

/* The stretches of one axis that hold detail. */
typedef struct {
    float low[GRID_MOST_SPANS], high[GRID_MOST_SPANS];
    int count;
} Spans;

typedef struct {
    Spans spans[3];
    float spacing; /* of the planes within a span, roughly */
    float tail;    /* how far beyond a span they begin to thin out */
    vec3s scale, shift;
    int size[3];
    float planes[3][GRID_MOST_PLANES];
} ProbeGrid;

/* A grid of at most `count` probes, which is at least 8, around a scene that is not empty. */
bool grid_fit(ProbeGrid *grid, const Snapshot *scene, int count, Error *error);

/* The cell that holds a point, by its lowest corner, and the place within it. Mirrored by lookup.glsl. */
void grid_locate(const ProbeGrid *grid, vec3s point, int cell[3], vec3s *share);

static inline size_t grid_count(const ProbeGrid *grid) {
    return (size_t)grid->size[0] * (size_t)grid->size[1] * (size_t)grid->size[2];
}

/* From a probe's index to that of its neighbour along an axis. */
static inline size_t grid_stride(const ProbeGrid *grid, int axis) {
    return (axis > 0 ? (size_t)grid->size[0] : 1) * (axis > 1 ? (size_t)grid->size[1] : 1);
}

static inline int grid_plane(const ProbeGrid *grid, size_t probe, int axis) {
    return (int)(probe / grid_stride(grid, axis) % (size_t)grid->size[axis]);
}

static inline vec3s grid_point(const ProbeGrid *grid, size_t probe) {
    return VEC3(grid->planes[0][grid_plane(grid, probe, 0)], grid->planes[1][grid_plane(grid, probe, 1)],
                grid->planes[2][grid_plane(grid, probe, 2)]);
}

/* What a point on a surface sees of the sky, by rays. */
#pragma once

#include "rays/rays.h"

/* Where rays leave one side of a surface, and its normal on that side. */
typedef struct {
    vec3s origin, normal;
} SamplePoint;

/* For a point of a triangle's rim. The origin is drawn in toward the triangle's middle, so that it does not lie in a
 * wall that meets the triangle there, and lifted off it. */
SamplePoint sample_point_on(const Instance *instance, uint32_t triangle, vec3s position, vec3s normal, bool back);

/* For a point inside a triangle. The origin is lifted along the triangle's own normal too, which may be far from
 * the smooth one. */
SamplePoint sample_point_inside(const Instance *instance, uint32_t triangle, vec3s position, vec3s normal, bool back);

/* Whether the back of a point on this triangle of a part, with this normal in the mesh, faces the inside of a solid
 * that no light can enter: one that is closed, casts shadows, has no holes, and is neither flattened nor mirrored. */
bool back_is_sealed(const Instance *instance, const Part *part, uint32_t triangle, vec3s normal);

typedef struct {
    Rays *rays; /* NULL if hemicubes stand in for them */
    Box bounds;
} Occluders;

/* The bounds of the objects that cast shadows. */
Box casters_bounds(const Snapshot *group);

static inline bool occluders_are_behind(const Occluders *occluders, SamplePoint sample) {
    return box_is_empty(occluders->bounds) ||
           box_range(occluders->bounds, plane_through(sample.normal, sample.origin)).y <= 0;
}

/* Directions spread over the sphere, with their harmonics. */
typedef struct {
    int bands, packet_count;
    Packet *packets; /* the last is padded with zero vectors */
    float *basis;    /* by packet, then ray, then harmonic */
    float *moments;  /* by packet, then axis, then harmonic: the sum over its rays of direction times basis */
} Directions;

/* A spiral lattice, or else the paper's jittered grid, whose count is the nearest square. */
bool directions_make(Directions *directions, int count, int bands, bool jittered, Error *error);
void directions_free(Directions *directions);

/* The transfer of a surface that nothing shades. */
void transfer_open(int bands, vec3s normal, float *transfer);

void transfer_by_rays(const Occluders *occluders, const Directions *directions, SamplePoint sample, float *transfer);

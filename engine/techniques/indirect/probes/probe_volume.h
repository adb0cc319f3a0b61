/* A grid of probes, and what each of them holds. */
#pragma once

#include "techniques/indirect/probes/probe_grid.h"

/* The constants of this file are mirrored by shaders/techniques/indirect/probes/lookup.glsl. */
enum {
    PROBE_NORMALS = 18, /* along the axes, and halfway between each two */
    DEPTH_SIDE = 6,     /* texels along a face of a probe's cube of depths */
    OFFSET_STEPS = 512, /* to a spacing */
};

/* In spacings: the least depth that a probe can store. */
#define DEPTH_NEAR 0.03f

typedef enum { TERM_BOUNCE, TERM_SKY, TERM_COUNT } Term;

/* For each of the normals, what a white matte surface would show. */
typedef struct {
    float at[TERM_COUNT][3][PROBE_NORMALS];
} Irradiance;

typedef struct {
    vec3s position;
    int16_t offset[3]; /* from its place in the grid, in steps */
    bool stuck;        /* in a wall that it could not leave, so that it takes no part */
    uint8_t sees;      /* a bit for each axis along which it sees the next probe */
    /* At the corners of the texels of each face: DEPTH_NEAR over the depth along the face's axis, as a 16-bit fraction.
     * Across a flat surface that is linear, so blending the corners gives the surface exactly. */
    uint16_t nearness[6][DEPTH_SIDE + 1][DEPTH_SIDE + 1];
} Probe;

typedef struct {
    ProbeGrid grid;
    Probe *probes;
    Irradiance *light;
} ProbeVolume;

/* The first three and the next three are the axes and their opposites. */
static inline vec3s probe_normal(int index) {
    vec3s normal = VEC3(0, 0, 0);
    if (index < 6) {
        normal.raw[index % 3] = index < 3 ? 1 : -1;
        return normal;
    }
    int axis = (index - 6) / 4, signs = (index - 6) % 4;
    normal.raw[(axis + 1) % 3] = signs % 2 ? -GLM_SQRT1_2f : GLM_SQRT1_2f;
    normal.raw[(axis + 2) % 3] = signs / 2 ? -GLM_SQRT1_2f : GLM_SQRT1_2f;
    return normal;
}

/* The index of the normal along an axis, and of the one at right angles to an axis, in an octant. That has a bit for
 * each axis that is negative. */
static inline int normal_along(int axis, unsigned octant) { return axis + 3 * (int)(octant >> (unsigned)axis & 1U); }
static inline int normal_across(int axis, unsigned octant) {
    return 6 + 4 * axis + (int)((octant | octant << 3U) >> (unsigned)(axis + 1) & 3U);
}

/* The normals cut each octant into four triangles: one at each axis, and number 3 between them. */
static inline int triangle_normal(unsigned octant, int triangle, int corner) {
    if (triangle == 3) return normal_across(corner, octant);
    return corner == triangle ? normal_along(corner, octant) : normal_across(3 - corner - triangle, octant);
}

/* The way to a point of a face of a cube, whose other two coordinates span -1..1. */
static inline vec3s cube_direction(int face, float u, float v) {
    vec3s way;
    way.raw[face % 3] = face < 3 ? 1 : -1;
    way.raw[(face + 1) % 3] = u;
    way.raw[(face + 2) % 3] = v;
    return way;
}

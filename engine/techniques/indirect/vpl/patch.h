/* A patch is a run of texels that one VPL may stand for. These are its statistics, and a way to cut it. */
#pragma once

#include "techniques/indirect/vpl/vpl_data.h"

/* Weighted sums over texels. Positions are taken from a point nearby, so that squares keep their precision. */
typedef struct {
    double weight, depth, depth_squared;
    double position[3], normal[3];
    double products[6]; /* xx, yy, zz, xy, yz, zx */
} Moments;

typedef struct {
    vec3s centre, normal;
    float spread, thickness; /* the variance of position: in all, and along the normal */
    float normal_variance;   /* 0 if the normals agree, and 1 if they cancel */
    float variance;          /* of normal and depth together, which `threshold` is compared with */
    double weight;
} PatchShape;

#define NEVER_SPLIT (-1.0)

typedef struct {
    uint32_t first, count; /* of its texels */
    int x, y, side;        /* its square in the reflective map, if it is a node of a quadtree */
    PatchShape shape;
    double priority; /* the patch with the highest is split next; or NEVER_SPLIT */
} Patch;

/* The coordinates of a texel. Position and normal have three each. */
enum { BY_POSITION = 0, BY_NORMAL = 3, BY_COLUMN = 6, BY_ROW };

static inline float texel_coordinate(const Texel *texel, int by) {
    if (by >= BY_COLUMN) return by == BY_ROW ? texel->y : texel->x;
    return by < BY_NORMAL ? texel->position.raw[by] : texel->normal.raw[by - BY_NORMAL];
}

static inline void moments_add(Moments *m, const Texel *texel, vec3s origin, double weight) {
    vec3s p = glms_vec3_sub(texel->position, origin);
    m->weight += weight;
    m->depth += weight * texel->depth;
    m->depth_squared += weight * texel->depth * texel->depth;
    for (int i = 0; i < 3; i++) {
        double weighted = weight * p.raw[i];
        m->position[i] += weighted;
        m->normal[i] += weight * texel->normal.raw[i];
        m->products[i] += weighted * p.raw[i];
        m->products[3 + i] += weighted * p.raw[i == 2 ? 0 : i + 1];
    }
}

PatchShape moments_shape(const Moments *m, vec3s origin);

/* False for a single texel, and for a patch whose variance is below the threshold. */
static inline bool patch_may_split(const Patch *patch, double threshold) {
    return patch->count >= 2 && !(patch->shape.variance < threshold);
}

/* Reorders a patch's texels. Those whose coordinate is below the limit stay in it, and the rest are returned. */
Patch patch_partition(Texel *all, Patch *patch, int by, float limit);

/* A VPL at one of a patch's texels, with the flux of them all. Its radius is that of a disc of their `area`. */
Vpl patch_vpl(const Texel *all, const Patch *patch, uint32_t centre, double *area);

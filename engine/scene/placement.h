/* Affine transforms in doubles, so that things far from the origin keep their precision. */
#pragma once

#include <stdbool.h>

/* Three rows of an affine matrix. */
typedef struct {
    double m[3][4];
} Placement;

#define PLACEMENT_IDENTITY ((Placement){{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}})

/* A placement as its steps: shear, then scale, rotation and position. */
typedef struct {
    double position[3];
    double rotation[4]; /* a quaternion: x, y, z, w */
    double scale[3];
    double shear[3]; /* what y adds to x, z to x, and z to y */
} Transform;

#define TRANSFORM_IDENTITY ((Transform){.rotation = {0, 0, 0, 1}, .scale = {1, 1, 1}})

Placement placement_compose(const Placement *outer, const Placement *inner);
double placement_determinant(const Placement *placement);

/* `w` is 1 for a point, and 0 for a direction. */
static inline void placement_apply(const Placement *placement, const double v[3], double w, double result[3]) {
    for (int row = 0; row < 3; row++) {
        const double *a = placement->m[row];
        result[row] = a[0] * v[0] + a[1] * v[1] + a[2] * v[2] + a[3] * w;
    }
}

/* A mirror becomes a negative scale. */
Transform placement_decompose(const Placement *placement);

/* The turns about the fixed axes x, then y, then z. The quaternion may have any length. */
void degrees_from_quaternion(const double quaternion[4], double degrees[3]);

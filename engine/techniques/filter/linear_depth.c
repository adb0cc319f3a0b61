#include "techniques/filter/linear_depth.h"

/* The plane whose value at a point of the world is its linear depth. */
static vec4s depth_plane(const Snapshot *scene, const Lamp *lamp, const Tile *tile) {
    vec4s axis = tile->axis;
    vec2s range = tile->depths;
    if (glms_vec4_eq(axis, 0)) { /* a projection of the user's, of which only the matrix is known */
        vec4s z = matrix_row(&tile->clip_from_world, 2), w = matrix_row(&tile->clip_from_world, 3);
        if (glms_vec3_eq(glms_vec3(w), 0)) return glms_vec4_divs(glms_vec4_add(z, w), 2 * w.w);
        axis = lamp->kind == LIGHT_DIRECTIONAL ? glms_vec4(lamp->direction, 0) : w;
        range = box_is_empty(scene->bounds) ? VEC2(0, 1) : box_range(scene->bounds, axis);
    }
    if (lamp->kind != LIGHT_DIRECTIONAL) range.x = MAX(range.x, 0);
    /* A little to spare keeps rounding from putting a receiver outside, and gives a flat scene a range. */
    float spare = 0.005f * (range.y - range.x) + 1e-4f * MAX(fabsf(range.x), fabsf(range.y)) + 1e-20f;
    axis.w -= range.x - spare;
    return glms_vec4_divs(axis, range.y - range.x + 2 * spare);
}

/* Gauss-Jordan elimination on four equations with two right-hand sides. A warp's matrix is too ill-conditioned to be
 * inverted in floats. */
static void solve(double system[4][6]) {
    for (int column = 0; column < 4; column++) {
        int pivot = column;
        for (int row = column + 1; row < 4; row++)
            if (fabs(system[row][column]) > fabs(system[pivot][column])) pivot = row;
        double scaled[6];
        for (int k = 0; k < 6; k++) scaled[k] = system[pivot][k] / system[pivot][column];
        memmove(system[pivot], system[column], sizeof scaled);
        for (int row = 0; row < 4; row++) {
            double factor = system[row][column];
            for (int k = 0; k < 6; k++)
                system[row][k] = row == column ? scaled[k] : system[row][k] - factor * scaled[k];
        }
    }
}

void linear_depth_rows(const Snapshot *scene, const ShadowMap *map, const Tile *tile, vec4s rows[2]) {
    /* Each row, times map_from_world, is to give a plane of the world: that of the depth, and the constant 1. */
    const int *r = tile->rectangle;
    const double half[3] = {r[2] / 2.0, r[3] / 2.0, 0.5}, corner[3] = {r[0], r[1], 0};
    vec4s plane = depth_plane(scene, map->lamp, tile);
    double system[4][6];
    for (int i = 0; i < 4; i++) {
        const float *clip = tile->clip_from_world.raw[i];
        for (int k = 0; k < 3; k++) system[i][k] = half[k] * clip[k] + (half[k] + corner[k]) * clip[3];
        system[i][3] = clip[3];
        system[i][4] = plane.raw[i];
        system[i][5] = i == 3;
    }
    solve(system);
    for (int i = 0; i < 2; i++) rows[i] = VEC4(system[0][4 + i], system[1][4 + i], system[2][4 + i], system[3][4 + i]);
}

#include "scene/placement.h"

#include "base/maths.h"

Placement placement_compose(const Placement *outer, const Placement *inner) {
    Placement result;
    for (int row = 0; row < 3; row++) {
        const double *a = outer->m[row];
        for (int column = 0; column < 4; column++)
            result.m[row][column] = a[0] * inner->m[0][column] + a[1] * inner->m[1][column] +
                                    a[2] * inner->m[2][column] + (column == 3 ? a[3] : 0);
    }
    return result;
}

double placement_determinant(const Placement *placement) {
    const double(*m)[4] = placement->m;
    double sum = 0;
    for (int i = 0; i < 3; i++)
        sum += m[0][i] * (m[1][(i + 1) % 3] * m[2][(i + 2) % 3] - m[1][(i + 2) % 3] * m[2][(i + 1) % 3]);
    return sum;
}

static double dot(const double a[3], const double b[3]) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

/* Sets axes[i] to the unit part of `wanted` that is square to the axes before it. Fails if there is next to none. */
static bool take_axis(double axes[3][3], int i, const double wanted[3]) {
    double *axis = memcpy(axes[i], wanted, sizeof axes[i]);
    for (int before = 0; before < i; before++) {
        double share = dot(axis, axes[before]);
        for (int k = 0; k < 3; k++) axis[k] -= share * axes[before][k];
    }
    double length = sqrt(dot(axis, axis));
    if (!(length > 1e-9 * sqrt(dot(wanted, wanted)))) return false;
    for (int k = 0; k < 3; k++) axis[k] /= length;
    return true;
}

/* Each row of this table is the quaternion times one of its own components; the longest is the most precise. */
static void quaternion_of_axes(double a[3][3], double quaternion[4]) {
    double xy = a[0][1] + a[1][0], xz = a[0][2] + a[2][0], yz = a[1][2] + a[2][1];
    double xw = a[1][2] - a[2][1], yw = a[2][0] - a[0][2], zw = a[0][1] - a[1][0];
    const double rows[4][4] = {{1 + a[0][0] - a[1][1] - a[2][2], xy, xz, xw},
                               {xy, 1 - a[0][0] + a[1][1] - a[2][2], yz, yw},
                               {xz, yz, 1 - a[0][0] - a[1][1] + a[2][2], zw},
                               {xw, yw, zw, 1 + a[0][0] + a[1][1] + a[2][2]}};
    int best = 0;
    for (int i = 1; i < 4; i++)
        if (rows[i][i] > rows[best][best]) best = i;
    for (int i = 0; i < 4; i++) quaternion[i] = rows[best][i] / (2 * sqrt(rows[best][best]));
}

/* By Gram and Schmidt. */
Transform placement_decompose(const Placement *placement) {
    static const double spare[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    double columns[3][3], axes[3][3];
    Transform result;
    for (int i = 0; i < 3; i++) {
        for (int row = 0; row < 3; row++) columns[i][row] = placement->m[row][i];
        result.position[i] = placement->m[i][3];
    }
    for (int i = 0; i < 2; i++) {
        bool taken = take_axis(axes, i, columns[i]);
        /* A flattened axis is chosen square to the columns that follow, so that they need no shear along it. */
        const double *a = i == 0 ? columns[1] : columns[2], *b = i == 0 ? columns[2] : axes[0];
        const double square[3] = {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
        taken = taken || take_axis(axes, i, square);
        for (int k = 0; !taken && k < 3; k++) taken = take_axis(axes, i, spare[(i + k) % 3]);
    }
    for (int k = 0; k < 3; k++)
        axes[2][k] = axes[0][(k + 1) % 3] * axes[1][(k + 2) % 3] - axes[0][(k + 2) % 3] * axes[1][(k + 1) % 3];
    for (int i = 0; i < 3; i++) result.scale[i] = dot(axes[i], columns[i]);
    for (int i = 0; i < 3; i++) {
        int onto = i / 2, from = i == 0 ? 1 : 2;
        result.shear[i] = result.scale[onto] != 0 ? dot(axes[onto], columns[from]) / result.scale[onto] : 0;
    }
    quaternion_of_axes(axes, result.rotation);
    return result;
}

void degrees_from_quaternion(const double quaternion[4], double degrees[3]) {
    double x = quaternion[0], y = quaternion[1], z = quaternion[2], w = quaternion[3];
    /* Entries of the rotation's matrix, by row and column, times the squared length. */
    double m00 = w * w + x * x - y * y - z * z, m10 = 2 * (x * y + z * w), m20 = 2 * (x * z - y * w);
    double level = sqrt(m00 * m00 + m10 * m10);
    /* At a quarter turn about y, the turns about x and z are one and the same. */
    bool locked = level <= 1e-8 * fabs(m20);
    degrees[0] = locked ? atan2(2 * (x * w - y * z), w * w - x * x + y * y - z * z)
                        : atan2(2 * (y * z + x * w), w * w - x * x - y * y + z * z);
    degrees[1] = atan2(-m20, level);
    degrees[2] = locked ? 0 : atan2(m10, m00);
    for (int i = 0; i < 3; i++) degrees[i] = degrees[i] * (180 / GLM_PI) + 0.0;
}

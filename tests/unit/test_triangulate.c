/* Random faces. Triangles that all run the face's way round, and whose areas sum to its own, cover it exactly. */
#include "import/triangulate.h"
#include "unit.h"

#include "base/random.h"

enum { SIDE = 9 };

static int pick(uint64_t *seed, int count) { return (int)(random_next(seed) * (float)count); }

static void add(Outline *outline, double x, double y) {
    Error error;
    assert_ok(ARRAY_PUSH(outline->corners, ((Position){{x, y, 0}}), &error), error);
}

static double area_of_ring(const Position *corners, const uint32_t *places, size_t count) {
    double area = 0;
    for (size_t i = 0; i < count; i++) {
        const double *p = corners[places ? places[i] : i].raw;
        const double *q = corners[places ? places[(i + 1) % count] : (i + 1) % count].raw;
        area += (p[0] * q[1] - p[1] * q[0]) / 2;
    }
    return area;
}

/* Cuts the face after it has been mirrored, tilted and stood along some axis, and judges the triangles in its plane. */
static void assert_covered(Outline *outline, double area, uint64_t *seed) {
    Position flat[256];
    size_t count = outline->corners.count;
    assert_true(count <= COUNT_OF(flat));
    memcpy(flat, outline->corners.items, count * sizeof *flat);
    int axis = pick(seed, 3);
    double sign = pick(seed, 2) ? 1 : -1, angle = pick(seed, 2) ? 0 : 6 * random_next(seed), tilt = pick(seed, 3);
    for (size_t i = 0; i < count; i++) {
        double x = sign * flat[i].raw[0], y = flat[i].raw[1], *corner = outline->corners.items[i].raw;
        corner[axis] = (float)(x * cos(angle) - y * sin(angle));
        corner[(axis + 1) % 3] = (float)(x * sin(angle) + y * cos(angle));
        corner[(axis + 2) % 3] = (float)(tilt * x);
    }
    Error error;
    assert_ok(outline_triangulate(outline, &error), error);
    double covered = 0;
    for (size_t i = 0; i < outline->triangles.count; i += 3)
        covered += fabs(area_of_ring(flat, &outline->triangles.items[i], 3));
    if (fabs(covered - area) > 1e-6 * area || outline->crossed)
        fail_msg("%zu corners and %zu holes: an area of %g, not %g", count, outline->holes.count, covered, area);
    outline->corners.count = outline->holes.count = 0;
}

static void assert_ring_covered(Outline *outline, uint64_t *seed) {
    assert_covered(outline, area_of_ring(outline->corners.items, NULL, outline->corners.count), seed);
}

TEST(stars_of_any_number_of_corners_are_covered) {
    Outline outline = {0};
    for (uint64_t round = 0, seed = 1; round < 1000; round++) {
        int count = 4 + pick(&seed, round % 2 ? 3 : 60);
        for (int i = 0; i < count; i++) {
            double angle = 2 * GLM_PI * (i + 0.9 * random_next(&seed)) / count, radius = 0.05 + random_next(&seed);
            add(&outline, radius * cos(angle), radius * sin(angle));
        }
        assert_ring_covered(&outline, &seed);
    }
    outline_free(&outline);
}

/* Columns of random heights above and below a line have many corners in line, and many that are given twice. */
TEST(floor_plans_with_corners_in_line_or_repeated_are_covered) {
    Outline outline = {0};
    for (uint64_t round = 0, seed = 2; round < 2000; round++) {
        int columns = 1 + pick(&seed, SIDE);
        for (int i = 0; i < 2 * columns; i++) {
            bool below = i < columns;
            int x = below ? i : 2 * columns - i, y = below ? -pick(&seed, 3) : 1 + pick(&seed, 3);
            add(&outline, x, y);
            add(&outline, below ? x + 1 : x - 1, y);
        }
        assert_ring_covered(&outline, &seed);
    }
    outline_free(&outline);
}

static void add_square(Outline *outline, double x, double y, double side, bool clockwise) {
    for (int i = 0; i < 4; i++) {
        int corner = clockwise ? (4 - i) % 4 : i;
        add(outline, x + side * (corner == 1 || corner == 2), y + side * (corner >= 2));
    }
}

TEST(walls_with_rows_of_windows_are_covered) {
    Outline outline = {0};
    for (uint64_t round = 0, seed = 3; round < 1000; round++) {
        add_square(&outline, 0, 0, SIDE, false);
        Error error;
        for (int row = 1; row < SIDE; row += 2) {
            for (int column = 1; column < SIDE; column += 2) {
                if (pick(&seed, 3)) continue;
                assert_ok(ARRAY_PUSH(outline.holes, (uint32_t)outline.corners.count, &error), error);
                add_square(&outline, column, row, 1, pick(&seed, 2));
            }
        }
        assert_covered(&outline, SIDE * SIDE - (double)outline.holes.count, &seed);
    }
    outline_free(&outline);
}

TEST(a_hole_that_a_bridge_joins_to_the_outline_stays_open) {
    Outline outline = {0};
    for (uint64_t round = 0, seed = 4; round < 300; round++) {
        double x = 1 + pick(&seed, 4), y = 1 + pick(&seed, 4), side = 1 + pick(&seed, 3);
        add_square(&outline, 0, 0, SIDE, false);
        add(&outline, 0, 0);
        add_square(&outline, x, y, side, true);
        add(&outline, x, y);
        assert_covered(&outline, SIDE * SIDE - side * side, &seed);
    }
    outline_free(&outline);
}

SUITE(cmocka_unit_test(stars_of_any_number_of_corners_are_covered),
      cmocka_unit_test(floor_plans_with_corners_in_line_or_repeated_are_covered),
      cmocka_unit_test(walls_with_rows_of_windows_are_covered),
      cmocka_unit_test(a_hole_that_a_bridge_joins_to_the_outline_stays_open))

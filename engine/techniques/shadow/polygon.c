#include "techniques/shadow/polygon.h"

/* By x, then y. Shell's sort, since these short lists are sorted many times a frame, and qsort's calls would dominate.
 */
static void sort_points(vec2s *points, int count) {
    for (int gap = count / 5 + 1; gap > 0; gap = gap == 2 ? 1 : gap / 3) {
        for (int i = gap; i < count; i++) {
            vec2s p = points[i];
            int at = i;
            for (; at >= gap && (points[at - gap].x > p.x || (points[at - gap].x == p.x && points[at - gap].y > p.y));
                 at -= gap)
                points[at] = points[at - gap];
            points[at] = p;
        }
    }
}

static bool turns_left(vec2s a, vec2s b, vec2s c) {
    return ((double)b.x - a.x) * ((double)c.y - a.y) > ((double)b.y - a.y) * ((double)c.x - a.x);
}

Polygon polygon_rectangle(vec2s low, vec2s high) {
    return (Polygon){{low, VEC2(high.x, low.y), high, VEC2(low.x, high.y)}, 4};
}

static vec4s bounds_of(const vec2s *points, int count, const mat3s *warp) {
    vec4s bounds = VEC4(FLT_MAX, FLT_MAX, -FLT_MAX, -FLT_MAX);
    for (int i = 0; i < count; i++) {
        vec2s p = warp ? warp_point(warp, points[i]) : points[i];
        bounds = VEC4(MIN(bounds.x, p.x), MIN(bounds.y, p.y), MAX(bounds.z, p.x), MAX(bounds.w, p.y));
    }
    return bounds;
}

vec4s polygon_bounds(const Polygon *polygon, const mat3s *warp) {
    return bounds_of(polygon->points, polygon->count, warp);
}

/* Andrew's monotone chain. Half the room is kept free for cuts, each of which may add a point. */
Polygon polygon_around(vec2s *points, int count) {
    Polygon hull;
    hull.count = 0;
    sort_points(points, count);
    for (int side = 0; side < 2 && count > 1; side++) {
        int start = hull.count;
        for (int i = 0; i < count; i++) {
            vec2s p = points[side ? count - 1 - i : i];
            while (hull.count >= start + 2 && !turns_left(hull.points[hull.count - 2], hull.points[hull.count - 1], p))
                hull.count--;
            if (hull.count == MOST_POINTS / 2) {
                vec4s bounds = bounds_of(points, count, NULL);
                return polygon_rectangle(VEC2(bounds.x, bounds.y), VEC2(bounds.z, bounds.w));
            }
            hull.points[hull.count++] = p;
        }
        hull.count--;
    }
    return hull;
}

/* Keeps the part where line.x * x + line.y * y + line.z is not negative. */
static void polygon_cut(Polygon *polygon, vec3s line) {
    const Polygon before = *polygon;
    polygon->count = 0;
    for (int i = 0; i < before.count && polygon->count + 2 <= MOST_POINTS; i++) {
        vec2s a = before.points[i], b = before.points[(i + 1) % before.count];
        float at_a = line.x * a.x + line.y * a.y + line.z, at_b = line.x * b.x + line.y * b.y + line.z;
        if (at_a >= 0) polygon->points[polygon->count++] = a;
        if ((at_a > 0 && at_b < 0) || (at_a < 0 && at_b > 0))
            polygon->points[polygon->count++] = glms_vec2_lerp(a, b, at_a / (at_a - at_b));
    }
}

void polygon_grow(Polygon *polygon, float distance) {
    static const vec2s octagon[] = {{{1, 0.4143f}}, {{0.4143f, 1}}, {{-0.4143f, 1}}, {{-1, 0.4143f}}};
    vec2s points[8 * MOST_POINTS];
    int count = 8 * polygon->count;
    if (count < 8 * 3) return;
    for (int i = 0; i < count; i++)
        points[i] = glms_vec2_muladds(octagon[i % 4], i % 8 < 4 ? distance : -distance, polygon->points[i / 8]);
    *polygon = polygon_around(points, count);
}

vec2s polygon_range(const Polygon *polygon, vec3s line) {
    vec2s range = VEC2(FLT_MAX, -FLT_MAX);
    for (int i = 0; i < polygon->count; i++) {
        float value = line.x * polygon->points[i].x + line.y * polygon->points[i].y + line.z;
        range = VEC2(MIN(range.x, value), MAX(range.y, value));
    }
    return range;
}

vec3s polygon_edge(const Polygon *polygon, int index) {
    vec2s a = polygon->points[index], b = polygon->points[(index + 1) % polygon->count];
    vec3s normal = unit_of((double)a.y - b.y, (double)b.x - a.x, 0);
    return VEC3(normal.x, normal.y, -(normal.x * a.x + normal.y * a.y));
}

void polygon_intersect(Polygon *polygon, const Polygon *other) {
    if (other->count < 3) polygon->count = 0;
    for (int i = 0; i < other->count; i++) {
        /* Rounding can tilt a very short edge, so each cut is moved out until it touches the other polygon. */
        vec3s line = polygon_edge(other, i);
        line.z -= polygon_range(other, line).x;
        polygon_cut(polygon, line);
    }
}

mat3s polygon_upright(const Polygon *polygon) {
    mat3s best = GLMS_MAT3_IDENTITY_INIT;
    float least = FLT_MAX;
    for (int i = 0; i < polygon->count; i++) {
        vec3s n = polygon_edge(polygon, i);
        if (n.x == 0 && n.y == 0) continue;
        mat3s turn = {.col = {VEC3(n.x, -n.y, 0), VEC3(n.y, n.x, 0), VEC3(0, 0, 1)}};
        vec4s bounds = polygon_bounds(polygon, &turn);
        float width = bounds.z - bounds.x, height = bounds.w - bounds.y;
        if (width + height >= least * 0.999f) continue;
        least = width + height;
        best =
            width <= height * 1.001f ? turn : (mat3s){.col = {VEC3(-n.y, -n.x, 0), VEC3(n.x, -n.y, 0), VEC3(0, 0, 1)}};
    }
    return best;
}

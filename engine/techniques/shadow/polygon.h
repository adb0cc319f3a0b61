/* Convex polygons in a light's image plane. */
#pragma once

#include "base/maths.h"

enum { MOST_POINTS = 160 };

/* Anticlockwise. With fewer than three points it is empty. */
typedef struct {
    vec2s points[MOST_POINTS];
    int count;
} Polygon;

/* Reorders the points. */
Polygon polygon_around(vec2s *points, int count);
Polygon polygon_rectangle(vec2s low, vec2s high);

void polygon_intersect(Polygon *polygon, const Polygon *other);

/* Moves its outline out by at least this much. */
void polygon_grow(Polygon *polygon, float distance);

/* The least (x) and greatest (y) value over it of line.x * x + line.y * y + line.z. */
vec2s polygon_range(const Polygon *polygon, vec3s line);

/* The line along an edge: line.x * x + line.y * y + line.z is not negative on its inner side. */
vec3s polygon_edge(const Polygon *polygon, int index);

static inline vec2s warp_point(const mat3s *warp, vec2s p) {
    vec3s q = glms_mat3_mulv(*warp, VEC3(p.x, p.y, 1));
    return VEC2(q.x / q.z, q.y / q.z);
}

/* The bounds of its image under a homography: low x, low y, high x, high y. */
vec4s polygon_bounds(const Polygon *polygon, const mat3s *warp);

/* The rotation that gives it the bounding rectangle of least perimeter, with the longer side along y. */
mat3s polygon_upright(const Polygon *polygon);

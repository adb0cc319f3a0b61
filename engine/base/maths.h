/* Vectors, matrices and boxes: cglm's, and the little that it lacks. */
#pragma once

#define CGLM_ALL_UNALIGNED
/* With AVX, cglm would align matrices to 32 bytes, which neither malloc nor GLSL's std140 layout does. */
#pragma push_macro("__AVX__")
#undef __AVX__
#include <cglm/types.h>
#pragma pop_macro("__AVX__")

#include <cglm/struct.h>
#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

#define VEC2(x, y) ((vec2s){{(float)(x), (float)(y)}})
#define VEC3(x, y, z) ((vec3s){{(float)(x), (float)(y), (float)(z)}})
#define VEC4(x, y, z, w) ((vec4s){{(float)(x), (float)(y), (float)(z), (float)(w)}})
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

static inline double radians(double degrees) { return degrees * (GLM_PI / 180); }
static inline int clamp_int(int value, int low, int high) { return MAX(low, MIN(value, high)); }
static inline vec3s vec3_from(const double *v) { return VEC3(v[0], v[1], v[2]); }
static inline float luminance(vec3s color) { return 0.2126f * color.x + 0.7152f * color.y + 0.0722f * color.z; }

/* a + b * t */
static inline vec3s along(vec3s a, vec3s b, float t) { return VEC3(a.x + b.x * t, a.y + b.y * t, a.z + b.z * t); }

/* Normalises in doubles, so that no length is too small; zero stays zero. */
static inline vec3s unit_of(double x, double y, double z) {
    double length = sqrt(x * x + y * y + z * z);
    return length > 0 ? VEC3(x / length, y / length, z / length) : VEC3(0, 0, 0);
}
static inline vec3s unit(vec3s v) { return unit_of(v.x, v.y, v.z); }

/* Twice the area, along the normal. */
static inline vec3s triangle_cross(vec3s a, vec3s b, vec3s c) {
    return glms_vec3_cross(glms_vec3_sub(b, a), glms_vec3_sub(c, a));
}

/* A plane, or a row of a matrix, applied to a point. */
static inline float plane_at(vec4s plane, vec3s p) { return plane.x * p.x + plane.y * p.y + plane.z * p.z + plane.w; }
static inline vec4s plane_through(vec3s normal, vec3s p) { return glms_vec4(normal, -glms_vec3_dot(normal, p)); }

static inline vec3s transform_point(const mat4s *m, vec3s p) {
    return along(along(along(glms_vec3(m->col[3]), glms_vec3(m->col[0]), p.x), glms_vec3(m->col[1]), p.y),
                 glms_vec3(m->col[2]), p.z);
}
static inline vec4s matrix_row(const mat4s *m, int row) {
    return VEC4(m->raw[0][row], m->raw[1][row], m->raw[2][row], m->raw[3][row]);
}
static inline mat4s matrix_of_rows(vec4s x, vec4s y, vec4s z, vec4s w) {
    return glms_mat4_transpose((mat4s){.col = {x, y, z, w}});
}

/* By the cofactors, which need no inverse and so survive a scale of zero. The result is a unit vector or zero. */
vec3s transform_normal(const mat4s *m, vec3s normal);

/* Two unit vectors that make (tangent, bitangent, normal) right-handed. */
void basis_around(vec3s normal, vec3s *tangent, vec3s *bitangent);

/* Turns about the fixed axes x, then y, then z; result[row][column]. */
void rotation_from_degrees(const double degrees[3], double result[3][3]);

/* The planes of a projection, facing inward: left, right, bottom, top, near, far. */
void frustum_planes(const mat4s *clip_from_space, vec4s planes[6]);

typedef struct {
    vec3s low, high;
} Box;

#define BOX_EMPTY ((Box){VEC3(FLT_MAX, FLT_MAX, FLT_MAX), VEC3(-FLT_MAX, -FLT_MAX, -FLT_MAX)})

static inline bool box_is_empty(Box box) { return box.low.x > box.high.x; }
static inline Box box_union(Box a, Box b) {
    return (Box){glms_vec3_minv(a.low, b.low), glms_vec3_maxv(a.high, b.high)};
}
static inline Box box_with(Box box, vec3s p) { return box_union(box, (Box){p, p}); }
static inline vec3s box_center(Box box) { return glms_vec3_center(box.low, box.high); }
static inline vec3s box_size(Box box) { return glms_vec3_sub(box.high, box.low); }
static inline float box_radius(Box box) { return box_is_empty(box) ? 0 : glms_vec3_norm(box_size(box)) / 2; }
static inline vec3s box_corner(Box box, int i) {
    return VEC3(i & 1 ? box.high.x : box.low.x, i & 2 ? box.high.y : box.low.y, i & 4 ? box.high.z : box.low.z);
}
static inline float box_distance(Box box, vec3s p) {
    return glms_vec3_distance(p, glms_vec3_maxv(box.low, glms_vec3_minv(p, box.high)));
}

/* The least (x) and greatest (y) value of a plane over a box. */
static inline vec2s box_range(Box box, vec4s plane) {
    vec3s size = box_size(box);
    float middle = plane_at(plane, box_center(box));
    float reach = (fabsf(plane.x) * size.x + fabsf(plane.y) * size.y + fabsf(plane.z) * size.z) / 2;
    return VEC2(middle - reach, middle + reach);
}

Box box_transform(const mat4s *m, Box box);

typedef enum { OUTSIDE, CROSSING, INSIDE } Overlap;

Overlap box_overlap(Box box, const vec4s *planes, int count);

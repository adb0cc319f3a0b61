#include "base/maths.h"

vec3s transform_normal(const mat4s *m, vec3s normal) {
    vec3s x = glms_vec3(m->col[0]), y = glms_vec3(m->col[1]), z = glms_vec3(m->col[2]);
    vec3s sum = glms_vec3_scale(glms_vec3_cross(y, z), normal.x);
    return unit(along(along(sum, glms_vec3_cross(z, x), normal.y), glms_vec3_cross(x, y), normal.z));
}

void basis_around(vec3s normal, vec3s *tangent, vec3s *bitangent) {
    vec3s up = fabsf(normal.y) < 0.999f ? VEC3(0, 1, 0) : VEC3(0, 0, -1);
    *tangent = unit(glms_vec3_cross(up, normal));
    *bitangent = glms_vec3_cross(normal, *tangent);
}

void rotation_from_degrees(const double degrees[3], double result[3][3]) {
    double s[3], c[3];
    for (int i = 0; i < 3; i++) {
        s[i] = degrees[i] == 0 ? 0 : sin(radians(degrees[i]));
        c[i] = degrees[i] == 0 ? 1 : cos(radians(degrees[i]));
    }
    result[0][0] = c[2] * c[1];
    result[0][1] = c[2] * s[1] * s[0] - s[2] * c[0];
    result[0][2] = c[2] * s[1] * c[0] + s[2] * s[0];
    result[1][0] = s[2] * c[1];
    result[1][1] = s[2] * s[1] * s[0] + c[2] * c[0];
    result[1][2] = s[2] * s[1] * c[0] - c[2] * s[0];
    result[2][0] = -s[1];
    result[2][1] = c[1] * s[0];
    result[2][2] = c[1] * c[0];
}

void frustum_planes(const mat4s *clip_from_space, vec4s planes[6]) {
    vec4s w = matrix_row(clip_from_space, 3);
    for (int i = 0; i < 6; i++) {
        vec4s row = matrix_row(clip_from_space, i / 2);
        planes[i] = i % 2 ? glms_vec4_sub(w, row) : glms_vec4_add(w, row);
    }
}

Box box_transform(const mat4s *m, Box box) {
    if (box_is_empty(box)) return box;
    Box result;
    for (int axis = 0; axis < 3; axis++) {
        vec2s range = box_range(box, matrix_row(m, axis));
        result.low.raw[axis] = range.x;
        result.high.raw[axis] = range.y;
    }
    return result;
}

Overlap box_overlap(Box box, const vec4s *planes, int count) {
    Overlap overlap = INSIDE;
    for (int i = 0; i < count; i++) {
        vec2s range = box_range(box, planes[i]);
        if (range.y < 0) return OUTSIDE;
        if (range.x < 0) overlap = CROSSING;
    }
    return overlap;
}

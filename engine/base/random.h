/* Seeded random numbers, and evenly spread samples. */
#pragma once

#include "base/hash.h"
#include "base/maths.h"

/* In 0..1, never 1. The state may start as any seed. */
static inline float random_next(uint64_t *state) {
    return (float)(hash_word(0, *state += 0x9E3779B97F4A7C15ULL) >> 40U) * 0x1p-24f;
}

/* One of `count` points of a golden-ratio lattice on the unit square. A random shift makes it unbiased. */
static inline vec2s lattice_point(int index, int count, vec2s shift) {
    double turn = index * 0.6180339887498949 + shift.y;
    return VEC2((index + (double)shift.x) / count, turn - floor(turn));
}

/* From the unit square to the unit disc, keeping areas. */
static inline vec2s disc_point(vec2s square) {
    float radius = sqrtf(square.x), angle = 2 * GLM_PIf * square.y;
    return VEC2(radius * cosf(angle), radius * sinf(angle));
}

static inline vec2s random_pair(uint64_t *state) {
    float first = random_next(state);
    return VEC2(first, random_next(state));
}

/* From the unit square to the unit sphere, keeping areas. */
static inline vec3s even_direction(vec2s square) {
    float z = 1 - 2 * square.x, radius = sqrtf(MAX(1 - z * z, 0)), angle = 2 * GLM_PIf * square.y;
    return VEC3(radius * cosf(angle), radius * sinf(angle), z);
}

/* The same to a cone, as densely as the cosine to its axis. `reach` is the sine of its half-angle. */
static inline vec3s lambert_direction(vec3s axis, float reach, vec2s square) {
    vec3s across, up;
    basis_around(axis, &across, &up);
    vec2s at = glms_vec2_scale(disc_point(square), reach);
    return along(along(glms_vec3_scale(axis, sqrtf(MAX(1 - glms_vec2_norm2(at), 0))), across, at.x), up, at.y);
}

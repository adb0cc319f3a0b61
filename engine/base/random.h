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

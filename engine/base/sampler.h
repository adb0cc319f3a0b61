/* Low-discrepancy samples: the first two dimensions of Sobol's sequence, shuffled and Owen-scrambled afresh for each
 * pair of numbers that a path needs. After Burley, "Practical Hash-based Owen Scrambling". */
#pragma once

#include "base/hash.h"
#include "base/maths.h"

typedef struct {
    uint64_t seed;           /* the same for all samples that are to be spread evenly against each other */
    uint32_t reversed_index; /* of this one among them */
} Sampler;

static inline uint32_t reverse_bits(uint32_t x) {
    x = __builtin_bswap32(x);
    x = (x & 0x0F0F0F0FU) << 4U | (x >> 4U & 0x0F0F0F0FU);
    x = (x & 0x33333333U) << 2U | (x >> 2U & 0x33333333U);
    return (x & 0x55555555U) << 1U | (x >> 1U & 0x55555555U);
}

/* Flips each bit by a hash of the bits below it. A sum, a product with an odd number and an exclusive or with an even
 * multiple all carry upward only. */
static inline uint32_t scramble_upward(uint32_t x, uint32_t seed) {
    x ^= x * 0x9E3779BAU;
    x = (x + seed) * (seed >> 15U | 1U);
    x ^= x * 0x6A09E666U;
    return x ^ (x * 0xBB67AE86U);
}

static inline Sampler sampler_of(uint64_t seed, uint32_t index) { return (Sampler){seed, reverse_bits(index)}; }

static inline float unit_from_reversed(uint32_t digits) { return (float)(reverse_bits(digits) >> 8U) * 0x1p-24f; }

/* A point of the unit square. Each `dimension` is independent of the others. */
static inline vec2s sampler_pair(Sampler sampler, uint32_t dimension) {
    uint64_t seeds = hash_word(sampler.seed, dimension);
    uint32_t first = reverse_bits(scramble_upward(sampler.reversed_index, (uint32_t)seeds)), second = first;
    /* The second dimension multiplies the index's bits by Pascal's triangle, modulo 2. */
    second ^= second >> 1U & 0x55555555U;
    second ^= second >> 2U & 0x33333333U;
    second ^= second >> 4U & 0x0F0F0F0FU;
    second ^= second >> 8U & 0x00FF00FFU;
    second ^= second >> 16U;
    uint32_t third_seed = (uint32_t)(seeds * 0x9E3779B97F4A7C15ULL >> 32U);
    return VEC2(unit_from_reversed(scramble_upward(first, (uint32_t)(seeds >> 32U))),
                unit_from_reversed(scramble_upward(second, third_seed)));
}

/* The index in which a fraction of the total of some running sums falls. The fraction becomes the place within it. */
static inline size_t sample_sums(const double *sums, size_t count, float *fraction) {
    double wanted = *fraction * sums[count - 1];
    size_t low = 0, high = count - 1;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (sums[middle] > wanted) high = middle;
        else low = middle + 1;
    }
    double before = low ? sums[low - 1] : 0;
    *fraction = MIN((float)((wanted - before) / MAX(sums[low] - before, DBL_MIN)), 1 - FLT_EPSILON / 2);
    return low;
}

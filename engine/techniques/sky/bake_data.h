/* What a bake of transfer holds. */
#pragma once

#include "techniques/sky/subdivide.h"

/* Coefficients are stored as integers, with this for 1. Those of a transfer are all smaller. */
#define COEFFICIENT_UNIT 32767

/* The dot product of a vertex's coefficients with the sky's harmonics is the radiance of a white surface there. */
typedef struct {
    Splits splits;
    Mesh *mesh;            /* the object's mesh, after the splits */
    int16_t *coefficients; /* by vertex, then side (that of the normal first), then channel, then harmonic */
} BakedObject;

typedef struct {
    uint64_t key;
    int bands, channels;        /* one channel, or three once bounces have coloured it */
    ARRAY(BakedObject) objects; /* the group's instances that are `baked`, in order */
} Bake;

static inline size_t bake_side_size(const Bake *bake) { return (size_t)bake->channels * bake->bands * bake->bands; }

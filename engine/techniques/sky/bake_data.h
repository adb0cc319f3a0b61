/* What a bake of transfer holds. */
#pragma once

#include "gpu/texture.h"
#include "techniques/sky/subdivide.h"

/* Coefficients are stored as integers, with this for 1. Those of a transfer are all smaller. */
#define COEFFICIENT_UNIT 32767

/* The dot product of a vertex's coefficients with the sky's harmonics is the radiance of a white surface there. */
typedef struct {
    Splits splits;
    Mesh *mesh;            /* the object's mesh, after the splits */
    int16_t *coefficients; /* by vertex, then side (that of the normal first), then channel, then harmonic */
    size_t first_side;     /* in a bake that is on the GPU, which has no `coefficients`: where its sides start there */
} BakedObject;

typedef struct {
    uint64_t key;
    int bands, channels;        /* one channel, or three once bounces have coloured it */
    ARRAY(BakedObject) objects; /* the group's instances that are `baked`, in order */
    Texture on_gpu;             /* if it has an id, a table with the coefficients of all objects */
} Bake;

/* The texels that one channel of coefficients takes on the GPU, at four to a texel. */
static inline int coefficient_quads(int bands) { return (bands * bands + 3) / 4; }

static inline size_t bake_side_size(const Bake *bake) { return (size_t)bake->channels * bake->bands * bake->bands; }

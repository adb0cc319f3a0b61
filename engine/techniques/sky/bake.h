/* Baking the transfer of a group of objects that shade one another. */
#pragma once

#include "render/frame.h"
#include "scene/environment.h"
#include "techniques/sky/subdivide.h"

/* A stored coefficient of 1. A transfer has none that large. */
#define COEFFICIENT_UNIT 32767

/* Its dot product with the sky's harmonics is what a white surface shows. */
typedef struct {
    Splits splits;
    Mesh *mesh;            /* the object's own, after them */
    int16_t *coefficients; /* by vertex, then side (that of the normal first), then channel, then harmonic */
} BakedObject;

typedef struct {
    uint64_t key;
    int bands, channels;        /* one channel, or three once bounces have coloured it */
    ARRAY(BakedObject) objects; /* the group's instances that are `baked`, in order */
} Bake;

static inline size_t bake_side_size(const Bake *bake) { return (size_t)bake->channels * bake->bands * bake->bands; }

/* The most numbers that a bake may hold, counting the two sides of every vertex. */
#define MOST_COEFFICIENTS 500000000

/* Makes a bake whose objects have their own meshes and no coefficients. Of a group, only the instances are read. */
bool bake_start(Bake *bake, uint64_t key, const Snapshot *group, const Transfer *settings, Error *error);

/* Fills it. Free it after a failure of either. */
bool bake_run(Bake *bake, Frame *frame, const Snapshot *group, const Transfer *settings, Error *error);
void bake_free(Bake *bake);

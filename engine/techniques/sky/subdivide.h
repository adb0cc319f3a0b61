/* Finer meshes of the same shape, for light that is kept at the vertices. */
#pragma once

#include "scene/mesh.h"

/* The ends of an edge. Split number k halves it in every triangle that has it, and adds vertex `vertices.count + k`. */
typedef struct {
    uint32_t a, b;
} Split;

typedef ARRAY(Split) Splits;

/* A new reference to the mesh after these splits, in order. Its first vertices are those of `mesh`. */
Mesh *mesh_subdivided(Mesh *mesh, const Splits *splits, Error *error);

/* From pairs of numbers, in either order, to numbers above 0. Starts zeroed; free `slots`. */
typedef struct {
    struct PairSlot {
        uint32_t low, high, value;
    } * slots;
    size_t count, size;
} PairTable;

/* 0 if it is absent. */
uint32_t pair_find(const PairTable *table, uint32_t a, uint32_t b);

/* A pair that is there already keeps its value. */
bool pair_add(PairTable *table, uint32_t a, uint32_t b, uint32_t value, Error *error);

/* How the triangles of a mesh join, judged by position alone so that seams in UVs or normals do not count. */
#pragma once

#include "scene/mesh.h"

#define NO_TWIN UINT32_MAX

static inline uint32_t next_corner(uint32_t corner) { return corner % 3 == 2 ? corner - 2 : corner + 1; }

/* For each vertex in use, a number that it shares with all at its position. The caller frees this and the next. */
uint32_t *topology_weld(const Mesh *mesh, Error *error);

/* The edge of a corner runs to the next corner. This gives for each the corner whose edge runs back, or NO_TWIN. */
uint32_t *topology_twins(const Mesh *mesh, Error *error);

/* The same, and it says whether some edge belongs to more than two triangles. */
uint32_t *topology_twins_and_branches(const Mesh *mesh, bool *branches, Error *error);

/* Gives a normal to each vertex that has none, and copies those on sharp edges. Some of the copies may be alike. */
bool topology_smooth(Mesh *mesh, const uint32_t *twins, double degrees, Error *error);

/* Fills `mesh->solids`, and marks each triangle that belongs to one. */
bool topology_find_solids(Mesh *mesh, const uint32_t *twins, bool *closed, Error *error);

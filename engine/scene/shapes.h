/* Meshes made from formulas. */
#pragma once

#include "base/field.h"
#include "scene/mesh.h"

/* The hooks of the family "shape". */
typedef struct {
    bool (*draft)(const Thing *options, Mesh *draft, Error *error);
} ShapeHooks;

extern const Type plane_type, box_type, sphere_type, cylinder_type, torus_type;

enum { MOST_SEGMENTS = 3000 };

/* Gives the position at a node of a grid, and its normal or zero. */
typedef Vertex GridPoint(const void *context, int column, int row);

/* Adds a sheet of `columns` by `rows` quads to a draft, with UVs from 0 to 1. Its front is where u turns left to v.
 * Positions are rounded by a hair, so that edges which meet are welded. */
bool shape_grid(Mesh *draft, int columns, int rows, GridPoint *point, const void *context, Error *error);

/* Turns a profile of (radius, height) about the y axis. Its front is outside where the profile rises. */
bool shape_lathe(Mesh *draft, const vec2s *profile, int count, int segments, Error *error);

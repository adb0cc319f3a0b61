/* Orders a mesh's triangles so that each node of a tree of boxes is one run of them, which one call can draw. */
#pragma once

#include "scene/mesh.h"

/* Splits each part into its closed and its open triangles, and fills `mesh->nodes`. */
bool mesh_tree_build(Mesh *mesh, const bool *closed, Error *error);

/* Faces that lie back to back on the same corners, as SketchUp and others export a surface with two materials. Each
 * must show only its front, or rounding would choose between them. */
#pragma once

#include "scene/mesh.h"

/* Moves such triangles into parts of their own, marked `doubled`, and says whether there were any. They are found by
 * where they overlap at their corners, so the two sides may be cut into triangles differently. */
bool doubled_faces_split(Mesh *draft, bool *found, Error *error);

/* Whether some edge joins two triangles that face opposite ways, as every open sheet of doubled faces has. */
bool doubled_faces_have_fold(const Mesh *draft, const uint32_t *twins);

/* Hashes of what meshes and images hold. Unlike their ids, these are the same from run to run. Each is worked out once.
 */
#pragma once

#include "scene/mesh.h"

/* Of its vertices and triangles. */
uint64_t mesh_digest(Mesh *mesh);

/* 0 for NULL. */
uint64_t image_digest(Image *image);

/* Of all that it says about how a surface looks. */
uint64_t surface_digest(const Surface *surface);
